"""Chinook interactions and fishing scenarios (Vélez-Espino et al. 2013)."""
