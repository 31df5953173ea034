"""Files that are private to a conversation."""
