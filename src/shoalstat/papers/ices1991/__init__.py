"""The 1991 ICES workshop on spatial statistics for acoustic surveys."""
