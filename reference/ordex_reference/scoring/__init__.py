"""Min and max scorings (Kimeldorf, Sampson and Whitaker 1992)."""
