"""Lays a table's merged cells out on a grid, so that each row can be read alone."""

from collections.abc import Iterator
from itertools import chain, islice, zip_longest

from ingestion.extraction import BlockKind
from ingestion.readers import limits, progress
from ingestion.readers.flow import Cell, Paragraph, Table, flatten
from ingestion.readers.tables import TableLine, table_lines

_WIDEST_SPAN = 1_000
# A cell that holds more than this is a part of the page, not a value.
_LONGEST_CELL = 2_000


class Grids:
    """Counts the cells of one document, which spans can multiply."""

    def __init__(self) -> None:
        self._cells = 0

    def is_layout(self, table: Table) -> bool:
        """Tell a table that only arranges text on the page from one that holds data."""
        filled = [[cell for cell in row if flatten(cell.items)] for row in table.rows]
        if all(len(row) < 2 for row in filled) and not any(
            cell.down > 1 or cell.continues for row in table.rows for cell in row
        ):
            return True
        return not table.header_rows and any(_is_section(cell) for row in filled for cell in row)

    def lines(self, table: Table) -> Iterator[TableLine]:
        skipped = 0
        # A title across the top of the table does not name its columns.
        while skipped + 1 < len(table.rows) and _is_title(table.rows[skipped]):
            yield TableLine(flatten(table.rows[skipped][0].items), BlockKind.PARAGRAPH)
            skipped += 1
        rows = table.rows[skipped:]
        depth = max((table.header_rows or 0) - skipped, 0)
        depth = depth if depth < len(rows) else min(depth, 1)
        grid = self._grid(rows, depth or 1)
        if depth:
            levels = zip_longest(*islice(grid, depth), fillvalue="")
            names = [" ".join(dict.fromkeys(filter(None, level))) for level in levels]
            yield from table_lines(chain([names], grid), header=True)
        else:
            labelled = bool(rows[0]) and flatten(rows[0][0].items).endswith(":")
            unnamed = table.header_rows is not None or len(rows) == 1 or labelled
            yield from table_lines(grid, header=False if unnamed else None)

    def _grid(self, rows: list[list[Cell]], header_rows: int) -> Iterator[list[str]]:
        """A merged value is repeated down its rows, and across its columns only in a header."""
        above: list[str] = []
        spans: dict[int, tuple[int, str]] = {}
        for index, row in enumerate(rows):
            if index % 1_000 == 999:
                progress.report(index / len(rows))
            spans = {column: span for column, span in spans.items() if span[0] > index}
            placed = {column: text for column, (_, text) in spans.items()}
            column = 0
            for cell in row:
                while column in placed:
                    column += 1
                text = flatten(cell.items)
                if cell.continues and not text and column < len(above):
                    text = above[column]
                for step in range(min(max(cell.across, 1), _WIDEST_SPAN)):
                    placed[column] = text if step == 0 or index < header_rows else ""
                    if cell.down > 1:
                        spans[column] = (index + cell.down, placed[column])
                    column += 1
                limits.check(self._cells + column, limits.TABLE_CELLS, "table cells")
            above = [placed.get(place, "") for place in range(max(placed, default=-1) + 1)]
            self._cells += len(above)
            limits.check(self._cells, limits.TABLE_CELLS, "table cells")
            limits.check(sum(map(len, above)), limits.TEXT_CHARACTERS, "characters")
            yield above


def _is_title(row: list[Cell]) -> bool:
    return len(row) == 1 and row[0].across > 1 and row[0].down == 1


def _is_section(cell: Cell) -> bool:
    headed = any(isinstance(i, Paragraph) and i.kind == BlockKind.HEADING for i in cell.items)
    return (headed and len(cell.items) > 2) or len(flatten(cell.items)) > _LONGEST_CELL
