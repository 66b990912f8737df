"""The whale-by-whale analysis of Ward et al. (2013)."""
