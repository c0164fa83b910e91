"""The public functions: each validates its arguments and returns a frozen result."""
