"""Finds the header of each table, and gives its names to the rows under it, over pages too."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ingestion.extraction import BlockKind
from ingestion.readers.headings import short_name
from ingestion.readers.pdf.glyphs import SOFT_HYPHEN
from ingestion.readers.pdf.layout import Paragraph
from ingestion.readers.pdf.lines import FIGURE, Cell, Line

_PERIOD = re.compile(r"(?:[^\d$€£]*|.*[ /])(?:19|20)\d\d(?: ?\(\w\))*")
_VALUE = re.compile(rf"{FIGURE.pattern}|[-–—$ ]*[-–—]|\d[\d.]* [a-z]+")
_LONGEST_LABEL = 120
_LONGEST_NAME = 60
_MOST_TIERS = 10


def name_columns(pages: list[list[Paragraph]]) -> None:
    header: list[Cell] = []
    names: tuple[str, ...] = ()
    for page in pages:
        body = [paragraph for paragraph in page if paragraph.kind != BlockKind.MARGIN]
        index = 0
        while index < len(body):
            paragraph = body[index]
            line = paragraph.lines[0]
            if paragraph.kind != BlockKind.TABLE_ROW:
                length = sum(len(line.text) for line in paragraph.lines)
                closed = paragraph.lines[-1].text.endswith(".")
                if paragraph.kind == BlockKind.HEADING or length > _LONGEST_LABEL or closed:
                    header = []
            elif tiers := _header_at(body, index, _fits(line, header)):
                rows = [tier for tier in tiers if tier.kind == BlockKind.TABLE_ROW]
                for row in rows:
                    row.kind = BlockKind.TABLE_HEADER
                stacked = [*_above(body, index), *tiers]
                header = _stack(stacked)
                _set_as_one(stacked, header, paragraph)
                names = tuple(short_name(c.text.replace(SOFT_HYPHEN, "-")) for c in header)
                index += len(tiers) - 1
            elif _fits(line, header):
                paragraph.columns = names
            index += 1
        page[:] = [paragraph for paragraph in page if paragraph.lines]


def _set_as_one(tiers: list[Paragraph], header: list[Cell], first: Paragraph) -> None:
    """Names that wrap read across as a jumble, so set them column by column if no word changes."""
    words = sorted(word for tier in tiers for line in tier.lines for word in line.text.split())
    text = " ".join(cell.text for cell in header)
    if words == sorted(text.split()):
        line = replace(first.lines[0], text=text, cells=header)
        for tier in tiers:
            tier.lines = []
        first.lines = [line]


def _names_periods(line: Line) -> bool:
    periods = [cell for cell in line.cells if _PERIOD.fullmatch(cell.text)]
    figures = [cell for cell in line.cells if _VALUE.fullmatch(cell.text)]
    # A row that opens with a date in figures is a record, not a header.
    record = bool(periods) and "/" in line.cells[0].text and line.cells[0] in periods
    if record and len(periods) < len(line.cells):
        return False
    return len(periods) > 1 and all(cell in periods for cell in figures)


def _could_name(line: Line) -> bool:
    return all(len(cell.text) <= _LONGEST_NAME for cell in line.cells) and (
        _names_periods(line) or not any(_VALUE.fullmatch(cell.text) for cell in line.cells)
    )


def _header_at(body: list[Paragraph], index: int, in_table: bool) -> list[Paragraph]:
    """Return the paragraphs of the header that starts here, if one does."""
    line = body[index].lines[0]
    if len(line.cells) < 2 or not _could_name(line):
        return []
    previous = body[index - 1].lines[-1] if index and body[index - 1].lines else None
    apart = previous is not None and abs(previous.baseline - line.baseline) > 2.5 * line.size
    following = body[index + 1 : index + 1 + _MOST_TIERS]
    row = next((p for p in following if p.kind == BlockKind.TABLE_ROW), None)
    if row is None:
        return []
    # Under a column of dates are more dates; under a date that names a column are amounts.
    dates = [cell for cell in row.lines[0].cells if _PERIOD.fullmatch(cell.text)]
    if len(dates) > 1 and _names_periods(line) and not _names_periods(row.lines[0]):
        return []
    stands_out = line.bold and not row.lines[0].bold
    data = next((n for n, p in enumerate(following) if not _could_name(p.lines[0])), None)
    if data is None:
        return [body[index]] if stands_out else []
    if in_table and not (apart or line.bold or _names_periods(line)):
        return []
    if not (_names_periods(line) or line.bold or len(line.cells) > 2 or data == 0):
        return []
    return [body[index], *([] if stands_out else following[:data])]


def _above(body: list[Paragraph], index: int) -> Iterator[Paragraph]:
    top = body[index].lines[0]
    for paragraph in reversed(body[max(index - _MOST_TIERS, 0) : index]):
        if paragraph.kind != BlockKind.PARAGRAPH or not paragraph.lines:
            return
        line = paragraph.lines[-1]
        near = abs(line.baseline - top.baseline) < 1.5 * top.size
        if not near or len(line.text) > _LONGEST_NAME / 2:
            return
        yield paragraph


def _stack(tiers: list[Paragraph]) -> list[Cell]:
    """Join each name of the fullest line to the words above and below it."""
    lines = sorted((line for tier in tiers for line in tier.lines), key=lambda line: -line.baseline)
    fullest = max(reversed(lines), key=lambda line: len(line.cells))
    # A lone line under the names is the label of the first group of rows.
    lines = [line for line in lines if len(line.cells) > 1 or line.baseline > fullest.baseline]
    columns = list(fullest.cells)
    for cell in (cell for line in lines for cell in line.cells):
        if not any(_overlap(cell, column) for column in columns) and len(lines) > 1:
            columns.append(cell)
    return [
        _as_one(column, [cell for line in lines for cell in line.cells if _overlap(cell, column)])
        for column in sorted(columns, key=lambda column: column[:3])
    ]


def _as_one(column: Cell, cells: list[Cell]) -> Cell:
    origins = tuple(origin for cell in cells for origin in cell.origins)
    return column._replace(text=" ".join(cell.text for cell in cells), origins=origins)


def _overlap(cell: Cell, other: Cell, slack: float = 0) -> bool:
    return cell.left - slack < other.right and other.left - slack < cell.right


def _fits(line: Line, header: list[Cell]) -> bool:
    under = sum(any(_overlap(c, column, line.size) for c in line.cells) for column in header)
    return bool(header) and under >= len(header) / 2
