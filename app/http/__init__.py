"""The mechanisms that every route shares."""
