"""From files, data frames and typed counts to validated, labelled tables."""
