"""Memories: short notes that are recalled only once a person has approved them."""
