"""Text, JSON and HTML views of results."""
