"""Interval-ordinal association (Schollenberger, Agresti and Wackerly)."""
