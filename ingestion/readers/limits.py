"""How much one document may hold."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from ingestion.extraction import ReadError

FILE_BYTES = 1024**3
TEXT_BYTES = 50 * 1024**2
TEXT_CHARACTERS = TEXT_BYTES
PAGES = 10_000

ARCHIVE_MEMBERS = 50_000
EXPANDED_BYTES = 2 * 1024**3
EXPANSION_RATIO = 200
# A small file may exceed the ratio: empty cells and blank images compress very well.
EXPANSION_FREE_BYTES = 32 * 1024**2
# A part is parsed whole, and its tree takes about ten times its size.
PART_BYTES = 128 * 1024**2
TABLE_CELLS = 5_000_000

# Markup is walked recursively, so this must stay well under Python's recursion limit.
MARKUP_DEPTH = 256
ATTACHMENT_DEPTH = 5
MESSAGE_DEPTH = 30
MESSAGE_PARTS = 1_000
MESSAGE_BYTES = 256 * 1024**2


class WholeDocumentError(ReadError):
    """A limit on a document with all its attachments: leaving one out does not meet it."""


@dataclass(slots=True)
class _Spent:
    depth: int = 0
    expanded: int = 0


_spent: ContextVar[_Spent | None] = ContextVar("spent", default=None)


def check(amount: int, limit: int, unit: str, error: type[ReadError] = ReadError) -> None:
    if amount > limit:
        raise error(
            f"The document has more than the limit of {limit:,} {unit}. "
            "Split it and send the parts.",
            code=ReadError.TOO_LARGE,
        )


@contextmanager
def document() -> Iterator[None]:
    """Enclose the reading of a file. Files read within it are attachments, and share its limits."""
    spent = _spent.get() or _Spent()
    check(
        spent.depth,
        ATTACHMENT_DEPTH,
        "levels of attachments within attachments",
        WholeDocumentError,
    )
    token = _spent.set(spent)
    spent.depth += 1
    try:
        yield
    finally:
        spent.depth -= 1
        _spent.reset(token)


def spend(expanded: int) -> None:
    """Count unpacked bytes, so that a part which is named many times counts each time."""
    if spent := _spent.get():
        spent.expanded += expanded
        check(
            spent.expanded, EXPANDED_BYTES, "bytes when its parts are expanded", WholeDocumentError
        )
