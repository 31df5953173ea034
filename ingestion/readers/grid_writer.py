"""Writes grids of cells, with the titles above their headers, as an extraction."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from ingestion.extraction import Block, BlockKind, Extraction, ReadError, ReadWarning
from ingestion.readers import limits
from ingestion.readers.characters import has_text, make_storable
from ingestion.readers.headings import short_name
from ingestion.readers.tables import clean_cells, looks_like_header, table_lines

_TITLE_ROWS = 20


class GridWriter:
    def __init__(self) -> None:
        self._parts: list[str] = []
        self._blocks: list[Block] = []
        self._sheet: str | None = None
        self._path: tuple[str, ...] = ()

    def sheet(self, name: str) -> None:
        self._sheet = make_storable(short_name(name))[0] or None
        self._path = (self._sheet,) if self._sheet else ()
        if self._sheet:
            self.add(self._sheet, BlockKind.HEADING)

    def table(self, source: Sequence[Sequence[str]]) -> None:
        rows = [cells for row in source if (cells := clean_cells(row))]
        start = _header_index(rows)
        titles = [" ".join(filter(None, row)) for row in rows[:start]]
        outer = self._path
        # A sheet may hold several tables, which their titles tell apart.
        if titles and self._sheet:
            self._path += (make_storable(short_name(titles[0]))[0],)
        for title in titles:
            self.add(title, BlockKind.PARAGRAPH)
        indent = min((row.index(next(filter(None, row))) for row in rows[start:]), default=0)
        rows = _with_one_header([row[indent:] for row in rows[start:]])
        columns: tuple[str, ...] = ()
        for index, line in enumerate(table_lines(rows, None if len(rows) > 1 else False)):
            if index == 1:
                columns = tuple(make_storable(name)[0] for name in line.columns)
            self.add(line.text, line.kind, columns, tight=index > 0)
        self._path = outer

    def add(
        self, text: str, kind: BlockKind, columns: tuple[str, ...] = (), *, tight: bool = False
    ) -> None:
        start = 0
        if self._blocks:
            self._parts.append("\n" if tight else "\n\n")
            start = self._blocks[-1].end + len(self._parts[-1])
        end = start + len(text)
        limits.check(end, limits.TEXT_CHARACTERS, "characters")
        self._parts.append(text)
        self._blocks.append(Block(start, end, kind, None, self._path, columns, self._sheet))

    def finish(self, media_type: str, warnings: tuple[ReadWarning, ...] = ()) -> Extraction:
        text, replaced = make_storable("".join(self._parts))
        if not has_text(text):
            raise ReadError(
                "The file holds no values, or only hidden ones. "
                "Check that it was saved and sent in full.",
                code=ReadError.NO_TEXT,
            )
        return Extraction(text, tuple(self._blocks), (*warnings, *replaced), media_type)


def _header_index(rows: list[list[str]]) -> int:
    """Return how many rows of titles and notes stand above the table."""
    widths = Counter(len(row) for row in rows[:200] if sum(map(bool, row)) > 1)
    width = max(widths, key=lambda width: (widths[width], width), default=0)
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        filled = sum(map(bool, row))
        if filled > 1 and (filled > width / 2 + 0.5 or len(row) == width):
            lone = all(sum(map(bool, above)) == 1 for above in rows[:index])
            return index if lone or looks_like_header(row) else 0
        if len(row) == width == 2:
            return index
    return 0


def _with_one_header(rows: list[list[str]]) -> list[list[str]]:
    """A name that spans several columns is joined to each of the names under it."""
    if len(rows) < 3 or not any(left and left == right for left, right in pairwise(rows[0])):
        return rows
    if not (looks_like_header(rows[0]) and looks_like_header(rows[1])):
        return rows
    tiers = zip_longest(rows[0], rows[1], fillvalue="")
    return [[" ".join(dict.fromkeys(names)) for names in tiers], *rows[2:]]
