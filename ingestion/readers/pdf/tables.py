"""Puts a column that was drawn apart from its table back into the table's rows."""

from itertools import groupby

from ingestion.readers.pdf.lines import Line

_CELL_CHARACTERS = 25
_FEWEST_CELLS = 5


def rejoin_columns(lines: list[Line]) -> list[Line]:
    rows = {round(line.baseline): line for line in lines if line.tabular}
    strays: list[tuple[Line, Line]] = []
    for tabular, group in groupby(lines, key=lambda line: line.tabular):
        for run in () if tabular else _cell_runs(list(group)):
            placed = [(cell, row) for cell in run if (row := _row_beside(cell, rows))]
            # A few short lines level with a table may belong to the next column of prose.
            if len(placed) >= 0.8 * len(run):
                strays += placed
    if len(strays) < _FEWEST_CELLS:
        return lines
    for cell, row in strays:
        first, second = (cell, row) if cell.left < row.left else (row, cell)
        row.text = f"{first.text} {second.text}"
        row.left, row.right = first.left, second.right
    moved = {id(cell) for cell, _ in strays}
    kept = [line for line in lines if id(line) not in moved]
    # A table drawn in pieces may also have its rows out of order.
    return [
        line
        for tabular, run_of_lines in groupby(kept, key=lambda line: line.tabular)
        for line in (_from_the_top(list(run_of_lines)) if tabular else run_of_lines)
    ]


def _cell_runs(between_rows: list[Line]) -> list[list[Line]]:
    if len(between_rows) == 1:
        return [between_rows]
    runs = groupby(between_rows, key=lambda line: len(line.text) <= _CELL_CHARACTERS)
    return [list(run) for short, run in runs if short]


def _row_beside(cell: Line, rows: dict[int, Line]) -> Line | None:
    for offset in (0, 1, -1):
        row = rows.get(round(cell.baseline) + offset)
        if row and (cell.right <= row.left or cell.left >= row.right):
            return row
    return None


def _from_the_top(rows: list[Line]) -> list[Line]:
    one_table = max(row.left for row in rows) < min(row.right for row in rows)
    return sorted(rows, key=lambda row: -row.baseline) if one_table else rows
