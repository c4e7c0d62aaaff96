"""Bouleau and Bez (2004): cokriging Barents Sea trawl catches with underway acoustics."""
