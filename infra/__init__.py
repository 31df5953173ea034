"""Adapters for the database, the object store, the broker and model providers."""
