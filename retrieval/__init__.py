"""The corpus, its indexes and the search over them."""
