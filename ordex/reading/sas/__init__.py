"""Readers for what a user of the SAS macros holds: data lines, programs, logs and data sets."""
