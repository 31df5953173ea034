"""Runs the readers in subprocesses, so that a file can only hang, fill or crash its own."""

from ingestion.parsing.pool import Parsers

__all__ = ["Parsers"]
