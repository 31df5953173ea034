"""One process of many, on external services."""
