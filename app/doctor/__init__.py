"""Checks each setting and service, and says how to mend it."""
