"""Background work. Rows in `jobs` are the truth; broker messages only wake workers."""
