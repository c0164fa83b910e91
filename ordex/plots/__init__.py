"""Plots of results. Shape, fill and hatching carry the meaning, so all are in greyscale."""
