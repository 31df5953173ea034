"""Builds tables from the marks that end cells and rows, which is how RTF and DOC store them."""

from ingestion.readers.flow import Cell, Item, Paragraph, Table


class MarkedStory:
    def __init__(self) -> None:
        self._items: list[Item] = []
        self._rows: list[list[Cell]] = []
        self._row: list[Cell] = []
        self._cell: list[Item] = []
        self._aside: list[Item] = []

    def paragraph(self, paragraph: Paragraph, *, in_table: bool) -> None:
        if in_table:
            self._cell.append(paragraph)
        else:
            self._end_table()
            self._items.append(paragraph)
            self._place_aside()

    def aside(self, items: list[Item]) -> None:
        """Add a note or a text box, to follow the current paragraph or table."""
        self._aside += items

    def end_cell(self) -> None:
        self._row.append(Cell(self._cell))
        self._cell = []

    def end_row(self, continued: frozenset[int] = frozenset()) -> None:
        """`continued` holds the places of the cells that are merged with those above."""
        if any(isinstance(item, Paragraph) and item.text.strip() for item in self._cell):
            self.end_cell()
        for index, cell in enumerate(self._row):
            cell.continues = index in continued
        if self._row:
            self._rows.append(self._row)
        self._row, self._cell = [], []

    def finish(self) -> list[Item]:
        self._end_table()
        self._place_aside()
        return self._items

    def _end_table(self) -> None:
        self.end_row()
        if self._rows:
            self._items.append(Table(self._rows))
            self._rows = []

    def _place_aside(self) -> None:
        self._items += self._aside
        self._aside = []
