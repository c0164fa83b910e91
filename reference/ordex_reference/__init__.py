"""Exact and high-precision mathematics, with no I/O. Private: use `ordex`."""
