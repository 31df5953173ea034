"""Deletes the records of past work once they are old."""
