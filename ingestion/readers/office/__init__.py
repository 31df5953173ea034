"""Word processors' and presentation programs' files."""
