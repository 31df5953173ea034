"""Evaluation runs: cases put through the same search and answering as real requests."""
