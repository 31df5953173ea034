"""Models that run in this process: how they are described, fetched, converted and loaded."""
