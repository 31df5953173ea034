"""Groups a page's lines into paragraphs, list items and table rows."""

import re
from dataclasses import dataclass
from itertools import pairwise

from ingestion.extraction import BlockKind
from ingestion.readers.pdf.glyphs import SOFT_HYPHEN
from ingestion.readers.pdf.lines import Line
from ingestion.readers.pdf.order import reading_order, split_columns
from ingestion.readers.pdf.pages import Page
from ingestion.readers.pdf.tables import rejoin_columns

_BULLET = re.compile(r"[•◦▪▫■□●○‣⁃➢✓]|[·*–-] ")
_NUMBERED = re.compile(r"(?:\(?\d{1,3}[.)]|\(?[a-zA-Z]\)|\([ivx]{1,5}\)) ")
_CLOSED = re.compile(r"[.!?:;。！？؟][\"”’')\]]*(?: ?\d{1,2})?$|; (?:and|or)$")
_LEADER = re.compile(r"(?:\. ?){6}")
_NEIGHBOURS = 4


@dataclass(slots=True)
class Paragraph:
    lines: list[Line]
    kind: BlockKind
    level: float = 0
    columns: tuple[str, ...] = ()


def find_paragraphs(page: Page) -> list[Paragraph]:
    lines = reading_order(rejoin_columns(split_columns(page.lines)))
    spacing = _line_spacing(lines)
    paragraphs: list[Paragraph] = []
    for index, line in enumerate(lines):
        near = lines[max(index - 1 - _NEIGHBOURS, 0) : index + _NEIGHBOURS]
        if paragraphs and _continues(paragraphs[-1], line, near, spacing):
            paragraphs[-1].lines.append(line)
        else:
            paragraphs.append(Paragraph([line], _kind(line)))
    return paragraphs + [Paragraph([Line(field)], BlockKind.TABLE_ROW) for field in page.fields]


def _kind(line: Line) -> BlockKind:
    if line.margin:
        return BlockKind.MARGIN
    if _BULLET.match(line.text):
        return BlockKind.LIST_ITEM
    if line.tabular or _LEADER.search(line.text):
        return BlockKind.TABLE_ROW
    return BlockKind.LIST_ITEM if _NUMBERED.match(line.text) else BlockKind.PARAGRAPH


def _line_spacing(lines: list[Line]) -> float:
    """Return the usual step from one line of a paragraph to the next, in font sizes."""
    steps = [
        (line.baseline - following.baseline) / line.size
        for line, following in pairwise(lines)
        if following.text[0].islower() or not following.text[0].isascii()
    ]
    steps = sorted(step for step in steps if 0.8 < step < 3.2)
    return steps[len(steps) // 2] if steps else 1.5


def _continues(paragraph: Paragraph, line: Line, near: list[Line], spacing: float) -> bool:
    last, kind = paragraph.lines[-1], _kind(line)
    if BlockKind.MARGIN in (paragraph.kind, kind) or _BULLET.fullmatch(line.text):
        return False
    closed = _CLOSED.search(last.text[-12:]) is not None
    runs_on = not closed and line.text[0].islower() and kind == BlockKind.PARAGRAPH
    if abs(last.size - line.size) > (0.25 if runs_on else 0.07) * last.size:
        return False
    step = (last.baseline - line.baseline) / last.size
    if step < 0.5:
        # The text moves to another column, and carries on only if a sentence is under way.
        under_way = runs_on or (not closed and kind == BlockKind.PARAGRAPH and _is_full(paragraph))
        return under_way and line.left > last.left and len(last.text) > 20
    if step > spacing * (1.6 if runs_on else 1.25) or line.left > last.right:
        return False
    if _BULLET.match(line.text) or kind == BlockKind.TABLE_ROW:
        return False
    if paragraph.kind == BlockKind.TABLE_ROW:
        return runs_on
    if last.text.endswith((SOFT_HYPHEN, "–")) or runs_on:
        return True
    if last.bold != line.bold and (closed or len(paragraph.lines) == 1 or last.bold):
        return False
    if kind == BlockKind.LIST_ITEM and (closed or paragraph.kind == kind):
        return False
    indented = line.left - last.left > 0.7 * last.size
    if closed and indented and (paragraph.kind == BlockKind.PARAGRAPH or len(paragraph.lines) > 1):
        return False
    if last.text.endswith(",") and len(last.text) > 25:
        return True
    # Once a paragraph has wrapped, its own lines show how wide it is.
    measure = paragraph.lines[-_NEIGHBOURS:] if len(paragraph.lines) > 1 else near
    return _was_wrapped(last, line, measure, closed)


def _is_full(paragraph: Paragraph) -> bool:
    *earlier, last = paragraph.lines[-3:]
    return len(earlier) == 2 and last.right > max(line.right for line in earlier) - 3 * last.size


def _was_wrapped(last: Line, line: Line, near: list[Line], closed: bool) -> bool:
    """Return whether the first word of `line` had no room at the end of `last`."""
    column = [
        other
        for other in near
        if abs(other.left - last.left) < 4 * last.size
        and abs(other.baseline - last.baseline) < 3 * _NEIGHBOURS * last.size
        and not (other.margin or other.tabular)
    ]
    edge = max(other.right for other in (*column, last, line))
    if edge - last.left < 9 * last.size and last.size < 14:
        return False
    word = line.text.split(" ", 1)[0]
    letters = len(word) if word.isascii() or " " in line.text else 2
    needed = (line.right - line.left) * (letters + 1) / len(line.text)
    slack = last.size if closed else max(2 * last.size, 0.12 * (edge - last.left))
    return last.right + needed + slack > edge
