"""The paragraphs and tables that every format with markup is reduced to."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ingestion.extraction import BlockKind

_INTEGER = re.compile(r"\s*(-?[0-9]{1,9})")


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    kind: BlockKind = BlockKind.PARAGRAPH
    level: int = 0
    """For a heading. Outer levels are lower."""


@dataclass(slots=True)
class Cell:
    items: list["Item"] = field(default_factory=list)
    across: int = 1
    down: int = 1
    continues: bool = False
    """The cell is merged with the one above it."""


@dataclass(slots=True)
class Table:
    rows: list[list[Cell]] = field(default_factory=list)
    header_rows: int | None = None
    """None where the file does not say."""


Item = Paragraph | Table


def flatten(items: Iterable[Item]) -> str:
    """Return the items on one line, as a cell or a note must be."""
    parts = []
    for item in items:
        if isinstance(item, Paragraph):
            parts.append(item.text)
            continue
        rows = []
        for row in item.rows:
            cells = [flatten(cell.items) for cell in row]
            rows.append(", ".join(filter(None, cells)))
        parts.append("; ".join(filter(None, rows)))
    return " ".join(" ".join(parts).split())


def margin(items: Iterable[Item]) -> Paragraph:
    return Paragraph(flatten(items), BlockKind.MARGIN)


def note(label: object, items: Iterable[Item]) -> Paragraph:
    text = flatten(items)
    return Paragraph(f"[{label}] {text}" if text else "")


def listed(label: str, text: str) -> Paragraph:
    return Paragraph(f"{label} {text.strip()}" if text.strip() else "", BlockKind.LIST_ITEM)


def integer(text: str, default: int = 0) -> int:
    return int(match[1]) if (match := _INTEGER.match(text)) else default
