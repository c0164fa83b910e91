"""Symbolic proofs about the engine's own functions, and refutations of false printed statements."""
