"""A page's lines of text, with their place and type. The caller holds the PDFium lock."""

import ctypes
import math
import re
from dataclasses import dataclass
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
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")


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


class _Glyph(NamedTuple):
    left: float
    right: float
    baseline: float


def read_lines(page: Any) -> list[Line]:
    text = _characters(page)
    lines: list[Line] = []
    for match in _LINE.finditer(text):
        source = match[0].rstrip()
        if cleaned := clean_line(source):
            line = _measure(page, source, match.start(), cleaned)
            if not (lines and _absorb(lines[-1], line)):
                lines.append(line)
    return lines


def main_direction(lines: list[Line]) -> int:
    return max(range(4), key=lambda n: sum(len(line.text) for line in lines if line.turns == n))


def _characters(page: Any) -> str:
    """Return the page's text with one code point at each of PDFium's character indexes."""
    count = max(raw.FPDFText_CountChars(page), 0)
    buffer = (ctypes.c_ushort * (2 * count + 1))()
    if raw.FPDFText_GetText(page, 0, count, buffer) == count + 1:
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
    if len(_RIGHT_TO_LEFT.findall(source)) > len(source) / 3:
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
    return Line(text, left, right, baseline, size, bold, tabular, turns)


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


def _absorb(line: Line, following: Line) -> bool:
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
    return True
