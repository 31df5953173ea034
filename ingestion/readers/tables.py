"""Rows of cells as text: one line for each row, which knows the names of its columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ingestion.extraction import BlockKind
from ingestion.readers.headings import short_name

SEPARATOR = " | "

_VALUE = re.compile(r"[-+−($€£¥ ]*\d[\d.,:/' T-]*[%)€ ]*")
_YEAR = re.compile(r"(?:19|20)\d\d(?:-\d\d){0,2}")


class TableLine(NamedTuple):
    text: str
    kind: BlockKind
    columns: tuple[str, ...] = ()


def table_lines(rows: Iterable[Sequence[str]], header: bool | None = None) -> Iterator[TableLine]:
    """Yield a line for each row that is not empty. Join them with line feeds, a block for each.

    `header` says whether the first row names the columns; None decides by how the row looks.
    """
    columns: tuple[str, ...] | None = None
    for row in rows:
        cells = clean_cells(row)
        if not cells:
            continue
        kind = BlockKind.TABLE_ROW
        if columns is None:
            columns = ()
            if looks_like_header(cells) if header is None else header:
                kind, columns = BlockKind.TABLE_HEADER, tuple(map(short_name, cells))
        text = SEPARATOR.join(cells).strip()
        yield TableLine(text, kind, columns if kind == BlockKind.TABLE_ROW else ())


def clean_cells(row: Sequence[str]) -> list[str]:
    """Put each cell on one line. Empty cells keep their place, except at the end."""
    cells = [" ".join(cell.split()) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def looks_like_header(cells: Sequence[str]) -> bool:
    """Names are short, and are not figures unless they are a series of years or dates."""
    names = [cell for cell in cells if cell]
    figures = [name for name in names if _VALUE.fullmatch(name)]
    return (
        len(cells) > 1
        and all(len(name) <= 200 for name in names)
        and len(figures) != 1
        and all(_YEAR.fullmatch(figure) for figure in figures)
    )
