"""Runs the readers in subprocesses, so that a file can only hang, fill or crash its own."""

from typing import TYPE_CHECKING

__all__ = ["Parsers"]

if TYPE_CHECKING:
    from ingestion.parsing.pool import Parsers
else:
    # Every parser imports this package as it starts, and needs nothing of the worker's side.
    def __getattr__(name: str) -> type:
        if name != "Parsers":
            raise AttributeError(name)
        from ingestion.parsing.pool import Parsers

        return Parsers
