"""Checks that hold the reference, the port and other programs together. Private: use `ordex`."""
