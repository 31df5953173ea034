"""A page's lines of text, with their place and type. The caller holds the PDFium lock."""

import ctypes
import math
import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from ingestion.readers.pdf.glyphs import SOFT_HYPHEN, clean_line

# PDFium joins the lines around a hyphen and leaves one of these, as it does for a glyph unknown.
_HYPHEN_MARK = re.compile("[\ufffe\x02]")
_LINE = re.compile(rf"[^\s{SOFT_HYPHEN}][^\r\n{SOFT_HYPHEN}]*{SOFT_HYPHEN}?")
_ALEF_LAM = re.compile("[آأإا]ل")
_BOLD_FONT = re.compile(rb"bold|black|heavy|demi|cmbx|-medi|[-.]bd?$", re.IGNORECASE)
_FIGURE_GAP = re.compile(r"\S( +)[$€£(+−-]*\d")
_BESIDE_FIGURE = re.compile(r"\d[%)]*( +)\S")
_SPACES = re.compile(r" +")
# A number that ends a word or a clause, or else one that starts a word.
_NOTE_MARK = re.compile(
    r"\d(?:(?:(?<=[a-z]{3}.)|(?<=[a-z)][.,;”].))\d{0,2}\b|(?<!\S.)(\d{0,2})(?=[^\W\d]))"
)
_PROBES = 4
_VERTICAL_SCRIPT = re.compile("[\u2e80-\ud7ff]")
FIGURE = re.compile(r"[-+−–—$€£(%) ]*\d[-\d.,/:%()$€£—– ]*")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")


class Cell(NamedTuple):
    """Words with no wide gap between them."""

    left: float
    right: float
    text: str
    origins: tuple[range, ...] = ()
    """The indexes of its characters on the page, which is how a quote is found there again."""


@dataclass(slots=True)
class Line:
    """Places are in points, in the direction of writing; `baseline` falls down the page."""

    text: str
    left: float = 0
    right: float = 0
    baseline: float = 0
    size: float = 10
    bold: bool = False
    tabular: bool = False
    turns: int = 0
    """The direction of writing, in quarter turns anticlockwise."""
    margin: bool = False
    cells: list[Cell] = field(default_factory=list)
    mirrored: bool = False
    """Whether the line runs from right to left, so that its places are negated."""


class _Glyph(NamedTuple):
    left: float
    right: float
    baseline: float


def read_lines(page: Any) -> list[Line]:
    text = page_characters(page)
    found = []
    for match in _LINE.finditer(text):
        for source, start in _unstacked(page, match[0].rstrip(), match.start()):
            if cleaned := clean_line(_spaced(page, source, start)):
                found.append((_measure(page, source, start, cleaned), source, start))
    # Finding cells is slow, so prose is searched only if a sample of it crosses a gutter.
    long = [item for item in found if len(item[1]) > 50 and not item[0].tabular]
    gutters = any(len(_cells(page, *item)) > 1 for item in long[:: len(long) // _PROBES + 1])
    lines: list[Line] = []
    for line, source, start in found:
        sparse = line.right - line.left > 0.56 * line.size * len(source)
        if gutters or sparse or line.tabular or len(source) <= 30:
            line.cells = _cells(page, line, source, start)
            line.tabular |= _is_row(line)
        if not (lines and absorb(lines[-1], line)):
            lines.append(line)
    return lines


def reads_as_prose(text: str) -> bool:
    words = text.split()
    if len(words) < 4:
        return len(text) > 12 and sum(character > "\u2e7f" for character in text) > len(text) / 2
    return len(text) > 20 and sum(word[0].islower() for word in words) >= 0.4 * len(words)


def _unstacked(page: Any, source: str, start: int) -> list[tuple[str, int]]:
    """PDFium runs together lines that are half a line apart, and short cells one under another."""
    x, y, last_x, last_y = (ctypes.c_double() for _ in range(4))
    raw.FPDFText_GetCharOrigin(page, start, x, y)
    raw.FPDFText_GetCharOrigin(page, start + len(source) - 1, last_x, last_y)
    if abs(y.value - last_y.value) < 3 or _VERTICAL_SCRIPT.search(source):
        return [(source, start)]
    matrix = raw.FS_MATRIX()
    raw.FPDFText_GetMatrix(page, start, matrix)
    if abs(matrix.b) > 0.02 * abs(matrix.a):
        return [(source, start)]
    shown = [index for index, character in enumerate(source) if not character.isspace()]
    levels = [(index, _glyph(page, start + index).baseline) for index in shown]
    cuts = [0]
    for (before, level), (index, following) in pairwise(levels):
        if abs(level - following) > 3:
            sizes = _type(page, start + before)[0], _type(page, start + index)[0]
            # A drop capital stands lower than the rest of its word.
            if abs(level - following) > 0.6 * max(sizes) and sizes[0] < 1.8 * sizes[1]:
                cuts.append(index)
    return [(source[a:b].rstrip(), start + a) for a, b in pairwise([*cuts, len(source)])]


def _spaced(page: Any, source: str, start: int) -> str:
    """Return `source` with a space between each raised footnote number and its word."""
    for mark in reversed(list(_NOTE_MARK.finditer(source))):
        cut = mark.start() if mark[1] is None else mark.end()
        beside = cut - (mark[1] is None)
        size, turns = _type(page, start + beside)
        digit, letter = (_glyph(page, start + index, turns) for index in (mark.start(), beside))
        if digit.baseline - letter.baseline > 0.15 * size:
            source = f"{source[:cut]} {source[cut:]}"
    return source


def _cells(page: Any, line: Line, source: str, start: int) -> list[Cell]:
    if line.mirrored:
        return line.cells
    cells = []
    first, left = 0, line.left
    box = raw.FS_RECTF()
    for space in _SPACES.finditer(source):
        if line.turns:
            end = _glyph(page, start + space.start() - 1, line.turns).right
            following = _glyph(page, start + space.end(), line.turns).left
        else:
            raw.FPDFText_GetLooseCharBox(page, start + space.start() - 1, box)
            end = box.right
            raw.FPDFText_GetLooseCharBox(page, start + space.end(), box)
            following = box.left
        if following - end > 0.8 * line.size:
            text = _spaced(page, source[first : space.start()], start + first)
            origin = range(start + first, start + space.start())
            cells.append(Cell(left, end, clean_line(text), (origin,)))
            first, left = space.end(), following
    if not cells:
        return line.cells
    text, origin = (
        _spaced(page, source[first:], start + first),
        range(start + first, start + len(source)),
    )
    cells.append(Cell(left, line.right, clean_line(text), (origin,)))
    return [cell for cell in cells if cell.text]


def _is_row(line: Line) -> bool:
    gaps = [(b.left - a.right) / line.size for a, b in pairwise(line.cells)]
    if (wide := sum(gap > 1.5 for gap in gaps)) != 1:
        return wide > 1
    # A short first cell may be the number of a heading or of a list item.
    labelled = max(gaps) > 5 and len(line.cells[0].text) > 12
    return labelled or all(FIGURE.fullmatch(cell.text) for cell in line.cells)


def main_direction(lines: list[Line]) -> int:
    return max(range(4), key=lambda n: sum(len(line.text) for line in lines if line.turns == n))


def page_characters(page: Any) -> str:
    """Return the page's text with one code point at each of PDFium's character indexes."""
    count = max(raw.FPDFText_CountChars(page), 0)
    buffer = (ctypes.c_ushort * (2 * count + 1))()
    if raw.FPDFText_GetText(page, 0, count, buffer) == count + 1:
        text = bytes(buffer)[: 2 * count].decode("utf-16-le", "surrogatepass")
        if len(text) != count:
            text = "".join(map(chr, buffer[:count]))
    else:
        codes = (raw.FPDFText_GetUnicode(page, index) for index in range(count))
        text = "".join(chr(code if code <= 0x10FFFF else 0) for code in codes)
    text = _HYPHEN_MARK.sub(
        lambda mark: SOFT_HYPHEN if raw.FPDFText_IsHyphen(page, mark.start()) == 1 else "\x00",
        text.replace(SOFT_HYPHEN, "-"),
    )
    # Reversing right-to-left text also reverses the two letters that share a lam-alef glyph.
    return _ALEF_LAM.sub(
        lambda pair: (
            pair[0][::-1] if _glyph(page, pair.start()) == _glyph(page, pair.end() - 1) else pair[0]
        ),
        text,
    )


def _measure(page: Any, source: str, start: int, text: str) -> Line:
    last = start + len(source) - 1
    inner = [last + 1 - len(source[len(source) * n // 4 :].lstrip()) for n in (1, 2)]
    # Footnote marks and small capitals are smaller than the line's type. Only its first
    # character, a bullet or a drop capital, is likely to be larger.
    size, turns, middle = max((*_type(page, index), index) for index in (*inner, last))
    glyphs = [_glyph(page, index, turns) for index in (start, middle, last)]
    left, right = min(g.left for g in glyphs), max(g.right for g in glyphs)
    if mirrored := len(_RIGHT_TO_LEFT.findall(source)) > len(source) / 3:
        left, right = -right, -left
    # Figures set well apart from the words beside them are cells of a table.
    gaps = [
        m.span(1) for pattern in (_FIGURE_GAP, _BESIDE_FIGURE) for m in pattern.finditer(source)
    ]
    tabular = any(
        _glyph(page, start + after, turns).left - _glyph(page, start + before - 1, turns).right
        > 1.5 * size
        for before, after in gaps[:12]
        if before > 5
    )
    bold = all(_is_bold(page, index) for index in (*inner, start, last))
    baseline = glyphs[1].baseline if math.isfinite(glyphs[1].baseline) else 0
    cells = [Cell(left, right, text, (range(start, last + 1),))]
    return Line(text, left, right, baseline, size, bold, tabular, turns, False, cells, mirrored)


def _type(page: Any, index: int) -> tuple[float, int]:
    """Return a character's size on the page, and its direction in quarter turns."""
    matrix = raw.FS_MATRIX()
    raw.FPDFText_GetMatrix(page, index, matrix)
    size = abs(raw.FPDFText_GetFontSize(page, index)) * math.hypot(matrix.c, matrix.d)
    angle = math.atan2(matrix.b, matrix.a)
    turns = round(angle / (math.pi / 2)) % 4 if math.isfinite(angle) else 0
    return size if 0.1 < size < 10_000 else 1, turns


def _glyph(page: Any, index: int, turns: int = 0) -> _Glyph:
    box, x, y = raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
    raw.FPDFText_GetLooseCharBox(page, index, box)
    raw.FPDFText_GetCharOrigin(page, index, x, y)
    match turns:
        case 0:
            return _Glyph(box.left, box.right, y.value)
        case 1:
            return _Glyph(box.bottom, box.top, -x.value)
        case 2:
            return _Glyph(-box.right, -box.left, -y.value)
        case _:
            return _Glyph(-box.top, -box.bottom, x.value)


def _is_bold(page: Any, index: int) -> bool:
    name = ctypes.create_string_buffer(128)
    raw.FPDFText_GetFontInfo(page, index, name, len(name), None)
    return _BOLD_FONT.search(name.value) is not None


def absorb(line: Line, following: Line) -> bool:
    """Rejoin a line that PDFium broke at a superscript or between the cells of a row."""
    if line.turns != following.turns:
        return False
    size = max(line.size, following.size)
    gap = following.left - line.right
    if not (abs(line.baseline - following.baseline) < 0.6 * size and gap > -0.3 * size):
        return False
    if len(following.text) > len(line.text):
        line.baseline, line.size, line.bold = following.baseline, following.size, following.bold
    line.tabular |= following.tabular or (gap > 1.5 * size and len(line.text) > 5)
    separator = "" if following.text[0] in ".,;:)" and gap < size / 2 else " "
    line.text = line.text.replace(SOFT_HYPHEN, "-") + separator + following.text
    line.right = following.right
    if gap > 0.8 * size or not (line.cells and following.cells):
        line.cells = [*line.cells, *following.cells]
    else:
        last, first = line.cells[-1], following.cells[0]
        text = last.text.replace(SOFT_HYPHEN, "-") + separator + first.text
        joined = Cell(last.left, first.right, text, last.origins + first.origins)
        line.cells = [*line.cells[:-1], joined, *following.cells[1:]]
    line.tabular |= _is_row(line)
    return True
