"""Saved searches: conversations of one question, which keep their results."""
