"""Golden test vectors: inputs, their exact answers, and the faults that they catch."""
