"""A sheet's cells, held sparsely, and the tables that they form."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ingestion.readers import limits
from ingestion.readers.tables import looks_like_header

Row = dict[int, str]
Rows = dict[int, Row]


@dataclass(slots=True)
class Sheet:
    name: str
    hidden: bool = False
    rows: Rows = field(default_factory=dict)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    """Top, left, bottom and right, inclusive and counted from 0."""

    def put(self, row: int, column: int, text: str) -> None:
        if text.strip():
            self.rows.setdefault(row, {})[column] = text


def find_tables(sheet: Sheet) -> Iterator[list[list[str]]]:
    """Yield each table with any titles above it, and without its empty columns."""
    _fill_merges(sheet)
    table: list[Row] = []
    used: set[int] = set()
    for band in _bands(sheet.rows):
        for index, part in enumerate(_side_by_side(band)):
            if table and (index or not _continues(table, used, part)):
                yield _dense(table, used)
                table, used = [], set()
            table += part
            used.update(*part)
    if table:
        yield _dense(table, used)


def _fill_merges(sheet: Sheet) -> None:
    """A merged value goes to each row that has data, and across too unless it is a title."""
    spent = 0
    last = max(sheet.rows, default=0)
    for top, left, bottom, right in sheet.merges:
        if (text := sheet.rows.get(top, {}).get(left)) is None:
            continue
        down = range(top, min(bottom, last) + 1)
        across = range(left, right + 1 if len(sheet.rows[top]) > 1 else left + 1)
        spent += len(down) * len(across)
        limits.check(spent, limits.TABLE_CELLS, "merged cells")
        for number in down:
            if (row := sheet.rows.get(number)) is not None:
                row.update({column: text for column in across if column not in row})


def _bands(rows: Rows) -> Iterator[list[Row]]:
    band: list[Row] = []
    for number in sorted(rows):
        if band and number - 1 not in rows:
            yield band
            band = []
        band.append(rows[number])
    if band:
        yield band


def _side_by_side(band: list[Row]) -> list[list[Row]]:
    """An empty column parts two tables of unlike extent. Otherwise it is only a spacer."""
    groups: dict[int, int] = {}
    for column in sorted(set[int]().union(*band)):
        groups[column] = groups.get(column - 1, column)
    parts: dict[int, Rows] = {first: {} for first in groups.values()}
    if len(parts) == 1:
        return [band]
    for number, row in enumerate(band):
        for column, text in row.items():
            parts[groups[column]].setdefault(number, {})[column] = text
    filled = [[n for n, row in part.items() if len(row) > 1] for part in parts.values()]
    if any(len(numbers) < 2 for numbers in filled) or len({(n[0], n[-1]) for n in filled}) == 1:
        return [band]
    tables = [list(part.values()) for part in parts.values()]
    headed = all(_is_header(next(row for row in table if len(row) > 1)) for table in tables)
    return tables if headed else [band]


def _continues(table: list[Row], used: set[int], band: list[Row]) -> bool:
    """Return whether the empty rows above `band` are only a gap in `table`."""
    if len(table) <= 5 and all(len(row) == 1 for row in table):
        return True
    if len(table) == 1 and set[int]().union(*band) <= used:
        return True
    first = next((row for row in band[:3] if len(row) > 1), None)
    if first is None or not first.keys() <= used:
        return False
    # Where the rows hold only words, every one of them looks like a header.
    like_the_rows = _is_header(table[-1]) and first.keys() == table[-1].keys() and first is band[0]
    return like_the_rows or not _is_header(first) or len(band) == 1


def _is_header(row: Row) -> bool:
    return looks_like_header(list(row.values()))


def _dense(table: list[Row], used: set[int]) -> list[list[str]]:
    limits.check(len(table) * len(used), 2 * limits.TABLE_CELLS, "cells in one table")
    columns = sorted(used)
    return [[row.get(column, "") for column in columns] for row in table]
