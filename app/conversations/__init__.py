"""Conversations, the runs that answer their questions, and their event logs."""
