"""Runs another implementation on golden vectors, and says what it gets wrong."""
