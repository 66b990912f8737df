"""Demography and viability of resident killer whales."""

__version__ = "1.0.0"
