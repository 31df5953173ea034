"""Puts a page's lines in reading order, whatever order they were drawn in."""

from dataclasses import dataclass, replace

from ingestion.readers.pdf.lines import Line, main_direction, reads_as_prose

# Ordering compares every pair of runs.
_MOST_RUNS = 150
_OPEN_RUNS = 4


@dataclass(slots=True)
class _Run:
    """Lines one under another."""

    lines: list[Line]
    left: float
    right: float
    prose: bool


def split_columns(lines: list[Line]) -> list[Line]:
    """Cut the lines that run across the gutter between columns of prose."""
    crossing = [
        line
        for line in lines
        if len(line.cells) > 1 and all(reads_as_prose(cell.text) for cell in line.cells)
    ]
    gutters = []
    for start in {round(cell.left) for line in crossing for cell in line.cells[1:]}:
        beside = [c for line in crossing for c in line.cells[1:] if abs(c.left - start) < 4]
        # The cells of a table start their sentences; the lines of a column mostly go on with one.
        if len(beside) >= 3 and sum(not c.text[0].isupper() for c in beside) >= len(beside) / 3:
            gutters.append(start)
    if not gutters:
        return lines
    result = []
    for line in lines:
        parts = [line.cells[:1]]
        for cell in line.cells[1:]:
            if any(-4 < cell.left - start < 2 * line.size for start in gutters):
                parts.append([])
            parts[-1].append(cell)
        if len(parts) == 1 or line.margin:
            result.append(line)
            continue
        for cells in parts:
            text, tabular = " ".join(cell.text for cell in cells), line.tabular and len(cells) > 1
            left, right = cells[0].left, cells[-1].right
            result.append(
                replace(line, text=text, left=left, right=right, cells=cells, tabular=tabular)
            )
    return result


def reading_order(lines: list[Line]) -> list[Line]:
    """Text comes after what is above it and what is on its left. Otherwise it stays as drawn."""
    turns = main_direction(lines)
    upright = [line for line in lines if line.turns == turns]
    runs = _runs(upright)
    # Places are mirrored in right-to-left lines, so the two directions cannot be compared.
    if not 1 < len(runs) <= _MOST_RUNS or len({line.mirrored for line in upright}) > 1:
        return lines
    body = [run for run in runs if run.prose and len(run.lines) > 2]
    small = [any(_is_note(run, above) for above in body) for run in runs]
    waiting = {
        index: {
            other
            for other, before in enumerate(runs)
            if _above(before, run) or (small[other] <= small[index] and _beside(before, run))
        }
        - {index}
        for index, run in enumerate(runs)
    }
    ordered: list[Line] = []
    last = None
    while waiting:
        free = [index for index, before in waiting.items() if not before] or list(waiting)
        # Footnotes wait, so that they do not cut a sentence which runs on into the next column.
        chosen = min((small[i], not _goes_on(last, runs[i]), i) for i in free)[-1]
        del waiting[chosen]
        for before in waiting.values():
            before.discard(chosen)
        last = runs[chosen]
        ordered += last.lines
    return ordered + [line for line in lines if line.turns != turns]


def _runs(lines: list[Line]) -> list[_Run]:
    runs: list[_Run] = []
    for line in lines:
        for age, run in enumerate(reversed(runs[-_OPEN_RUNS:])):
            last = run.lines[-1]
            step = (last.baseline - line.baseline) / last.size
            if (
                0.5 < step < (1.7 if age else 2.2)
                and (age == 0 or ((run.prose or _is_long(last)) and not line.tabular))
                and abs(line.left - last.left) < 6 * last.size
                and line.left < last.right
                and last.left < line.right
                and not (line.margin or last.margin)
            ):
                run.lines.append(line)
                run.left, run.right = min(run.left, line.left), max(run.right, line.right)
                run.prose = run.prose or (not line.tabular and reads_as_prose(line.text))
                break
        else:
            prose = not line.tabular and reads_as_prose(line.text)
            runs.append(_Run([line], line.left, line.right, prose))
    return runs


def _is_long(line: Line) -> bool:
    return len(line.text) > 25 and not line.tabular


def _above(run: _Run, other: _Run) -> bool:
    overlap = run.left < other.right and other.left < run.right
    return overlap and run.lines[-1].baseline > other.lines[0].baseline + 1


def _is_note(run: _Run, body: _Run) -> bool:
    return run.lines[0].size < 0.9 * body.lines[-1].size and _above(body, run)


def _beside(run: _Run, other: _Run) -> bool:
    return (
        run.right <= other.left
        and run.lines[0].baseline + 3 > other.lines[-1].baseline
        and other.lines[0].baseline + 3 > run.lines[-1].baseline
    )


def _goes_on(run: _Run | None, other: _Run) -> bool:
    if run is None or not (run.prose or other.prose) or not _above(run, other):
        return False
    return run.lines[-1].baseline - other.lines[0].baseline < 4 * run.lines[-1].size
