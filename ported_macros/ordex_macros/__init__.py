"""The 1996 SAS macros of Whitaker and Whitaker, in Python. Private: use `ordex`."""
