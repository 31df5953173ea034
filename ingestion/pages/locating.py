"""Finds each character of a page's stored text on the page.

The page is read and put in order again as at ingestion, so the two texts can be laid side by side.
"""

import unicodedata
from collections.abc import Collection, Iterator
from functools import cache
from itertools import chain

from ingestion.extraction import BlockKind
from ingestion.pages.aligning import align
from ingestion.pages.layout import Layout, Place
from ingestion.pages.sheets import Reading, Sheet
from ingestion.readers.pdf.column_names import name_columns
from ingestion.readers.pdf.glyphs import SOFT_HYPHEN, Glyph
from ingestion.readers.pdf.layout import find_paragraphs
from ingestion.readers.pdf.pages import Page

_MOST_CHARACTERS = 100_000


def locate(sheet: Sheet, text: str, margins: Collection[str]) -> Layout:
    """`margins` are the running headers and footers, which only the whole document shows."""
    best = Layout(*sheet.size, [], [])
    if len(text) > _MOST_CHARACTERS:
        return best
    offsets = [offset for offset, character in enumerate(text) for _ in _key(character)]
    stored, most = "".join(map(_key, text)), 0
    for reading in sheet.readings():
        lines = list(_in_order(reading, margins))
        glyphs = [glyph for line in lines for glyph in line]
        owners = [number for number, glyph in enumerate(glyphs) for _ in _key(glyph.text)]
        pairs = align(stored, "".join(_key(glyph.text) for glyph in glyphs))
        if len(pairs) > most and len(glyphs) <= _MOST_CHARACTERS:
            found = {owners[pairs[index]]: offsets[index] for index in sorted(pairs, reverse=True)}
            missing = [offset for index, offset in enumerate(offsets) if index not in pairs]
            best, most = Layout(*sheet.size, list(_placed(lines, found)), missing), len(pairs)
        if most == len(stored):
            break
    return best


@cache
def _key(text: str) -> str:
    """What is left of a character whatever a reader did to spaces, hyphens and ligatures."""
    parts = ((part, unicodedata.category(part)) for part in unicodedata.normalize("NFKD", text))
    return "".join(
        part for part, kind in parts if kind[0] in "LNPS" and kind != "Pd" and part not in "•\ufffd"
    )


def _in_order(reading: Reading, margins: Collection[str]) -> Iterator[list[Glyph]]:
    lines, glyphs = reading
    for line in lines:
        line.margin = line.text.replace(SOFT_HYPHEN, "-") in margins
    pages = [find_paragraphs(Page(1, lines))]
    name_columns(pages)
    for paragraph in pages[0]:
        for line in paragraph.lines:
            origins = [origin for cell in line.cells for origin in cell.origins]
            # A table's header is set as one line, but may stand on several.
            stacked = paragraph.kind == BlockKind.TABLE_HEADER
            for indexes in origins if stacked else [chain(*origins)]:
                if shown := _whole([glyphs[i] for i in indexes if not glyphs[i].text.isspace()]):
                    yield shown


def _whole(glyphs: list[Glyph]) -> list[Glyph]:
    """PDFium gives a character beyond U+FFFF as two halves."""
    joined: list[Glyph] = []
    for glyph in glyphs:
        if joined and "\udc00" <= glyph.text <= "\udfff":
            halves = (joined[-1].text + glyph.text).encode("utf-16-le", "surrogatepass")
            joined[-1] = joined[-1]._replace(text=halves.decode("utf-16-le", "replace"))
        else:
            joined.append(glyph)
    return joined


def _placed(lines: list[list[Glyph]], found: dict[int, int]) -> Iterator[list[Place]]:
    """`found` has offsets by glyph number. A hyphen and its like go with the glyph before."""
    first = 0
    for line in lines:
        places, offset = [], None
        for number, glyph in enumerate(line, first):
            offset = found.get(number) if _key(glyph.text) else offset
            left, top, right, bottom = (round(min(1.0, max(0.0, edge)), 5) for edge in glyph[1:])
            if offset is not None and left < right and top < bottom:
                places.append(Place(offset, left, top, right, bottom))
        first += len(line)
        if places:
            yield _along(places)


def _along(places: list[Place]) -> list[Place]:
    """In a line of mixed directions, neighbours in the text are not neighbours on the page."""
    lefts, tops = [place.left for place in places], [place.top for place in places]
    level = max(lefts) - min(lefts) >= max(tops) - min(tops)
    return sorted(places, key=lambda place: place.left if level else place.top)
