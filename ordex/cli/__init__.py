"""The command line: a thin layer over `ordex.api`."""
