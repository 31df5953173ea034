"""Puts cells that were drawn apart from their table back into its rows."""

from dataclasses import replace
from itertools import pairwise

from ingestion.readers.pdf.lines import FIGURE, Line, reads_as_prose

_FEWEST_ROWS = 3


def rejoin_columns(lines: list[Line]) -> list[Line]:
    levels: list[list[Line]] = []
    for line in sorted(_outside_prose(lines), key=lambda line: (line.turns, -line.baseline)):
        first = levels[-1][0] if levels else None
        if not first or first.turns != line.turns or first.baseline - line.baseline > line.size / 3:
            levels.append([])
        levels[-1].append(line)
    rows = [level for level in levels if _is_row(level)]
    if len(rows) < _FEWEST_ROWS:
        return lines
    # A header of two words has nothing to show for itself but the row under it.
    rows += [
        level
        for level, under in pairwise(levels)
        if len(level) == len(under) > 1
        and _is_row(under)
        and not _is_row(level)
        and level[0].baseline - under[0].baseline < 2.5 * level[0].size
    ]
    replaced: dict[int, Line | None] = {}
    for level in rows:
        if len(level) > 1 and (row := _joined(level)):
            replaced.update(dict.fromkeys(map(id, level)))
            replaced[id(min(level, key=lambda line: line.left))] = row
    return [kept for line in lines if (kept := replaced.get(id(line), line))]


def _outside_prose(lines: list[Line]) -> list[Line]:
    """Lines level with a table may belong to the next column of prose."""
    prose: set[int] = set()
    # Columns may be drawn a line of each at a time.
    pairs = ((a, b) for index, a in enumerate(lines) for b in lines[index + 1 : index + 5])
    for line, following in pairs:
        if (
            not (line.tabular or following.tabular)
            and 0 < line.baseline - following.baseline < 1.7 * line.size
            and abs(line.left - following.left) < 3 * line.size
            and reads_as_prose(line.text)
        ):
            prose.update((id(line), id(following)))
    return [
        line
        for line in lines
        if line.cells and not (line.margin or line.mirrored) and id(line) not in prose
    ]


def _is_row(level: list[Line]) -> bool:
    return any(line.tabular for line in level) or (
        len(level) > 1
        and (
            any(FIGURE.fullmatch(line.text) for line in level)
            or sum(len(line.cells) for line in level if len(line.text) <= 25) > 2
        )
    )


def _joined(level: list[Line]) -> Line | None:
    cells = sorted((cell for line in level for cell in line.cells), key=lambda cell: cell.left)
    # Text that overflows its cell runs under the next one, but never starts where that does.
    if any(following.left - cell.left < 1 for cell, following in pairwise(cells)):
        return None
    return replace(
        max(level, key=lambda line: len(line.text)),
        text=" ".join(cell.text for cell in cells),
        left=cells[0].left,
        right=max(cell.right for cell in cells),
        cells=cells,
        tabular=True,
    )
