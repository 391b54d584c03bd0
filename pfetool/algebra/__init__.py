"""Exact numbers, coefficient rings, and the arithmetic of truncated series over them."""
