"""Petitgas (2003): clusters of schools along transects in the Bay of Biscay."""
