"""Simard, Marcotte and Bourgault (1993): pelagic fish in the Gulf of St Lawrence."""
