"""What a reader makes of a document: its text, and the structure of that text as offsets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from infra.errors import CitewellError


class BlockKind(StrEnum):
    """The values are stored with each version, so they never change."""

    PARAGRAPH = "p"
    HEADING = "h"
    LIST_ITEM = "li"
    TABLE_HEADER = "th"
    TABLE_ROW = "tr"
    CODE = "code"
    # Text about the document rather than of it: front matter, running headers, page numbers.
    MARGIN = "margin"


@dataclass(frozen=True, slots=True)
class Block:
    """`text[start:end]`, in code points. Blocks are in order and do not overlap."""

    start: int
    end: int
    kind: BlockKind = BlockKind.PARAGRAPH
    page: int | None = None
    heading_path: tuple[str, ...] = ()
    """Outermost first. A heading's own path ends with itself."""
    columns: tuple[str, ...] = ()
    """For a table row, the names of its table's columns."""
    sheet: str | None = None
    """In a workbook, the name of the sheet."""


@dataclass(frozen=True, slots=True)
class ReadWarning:
    code: str
    message: str


@dataclass(frozen=True, slots=True)
class Extraction:
    text: str
    blocks: tuple[Block, ...]
    warnings: tuple[ReadWarning, ...]
    media_type: str
    title: str | None = None
    page_count: int | None = None


class ReadError(CitewellError):
    """A document that trying again will not read. The message names the cause and the fix."""

    PASSWORD_REQUIRED = "PASSWORD_REQUIRED"
    UNSUPPORTED_FORMAT = "UNSUPPORTED_FORMAT"
    CORRUPT_FILE = "CORRUPT_FILE"
    NO_TEXT = "NO_TEXT"
    TOO_LARGE = "TOO_LARGE"

    code = CORRUPT_FILE


# Stored attributes, each with its value before the first block. Add to these; never rename one.
_ATTRIBUTES: dict[str, Any] = {"page": None, "heading_path": (), "columns": (), "sheet": None}
_KINDS = {kind.value: kind for kind in BlockKind}

LANDMARKS = f'strict $[*] ? (exists(@[3].page) || @[2] == "{BlockKind.MARGIN}")'
"""A JSON path to the stored blocks that begin a page or are in its margins."""


def dump_blocks(blocks: Iterable[Block]) -> list[Any]:
    """Return `[start, end, kind]` for each block, then any attributes that differ from the last."""
    rows = []
    current = dict(_ATTRIBUTES)
    for block in blocks:
        row: list[Any] = [block.start, block.end, str(block.kind)]
        changed = {n: getattr(block, n) for n in current if getattr(block, n) != current[n]}
        if changed:
            current.update(changed)
            row.append({n: list(v) if isinstance(v, tuple) else v for n, v in changed.items()})
        rows.append(row)
    return rows


def load_blocks(data: Sequence[Any]) -> tuple[Block, ...]:
    """Read what any release dumped. Unknown attributes are ignored; unknown kinds are prose."""
    blocks = []
    current = dict(_ATTRIBUTES)
    for start, end, kind, *rest in data:
        for name, value in rest[0].items() if rest else ():
            if name in current:
                current[name] = tuple(value) if isinstance(value, list) else value
        blocks.append(Block(start, end, _KINDS.get(kind, BlockKind.PARAGRAPH), **current))
    return tuple(blocks)
