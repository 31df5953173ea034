"""The structures of a Word 97-2003 file that locate its text and formatting ([MS-DOC])."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from ingestion.readers.archives import damaged

Properties = dict[int, int]
STYLE = -1
MERGED_CELLS = 0xD608

_PAGE = 512
_OPERAND_BYTES = (1, 1, 2, 4, 2, 2, 0, 3)


class Piece(NamedTuple):
    characters: int
    offset: int
    width: int


def number(data: bytes, offset: int, size: int = 4) -> int:
    if not 0 <= offset <= len(data) - size:
        raise damaged("it points past its own end")
    return int.from_bytes(data[offset : offset + size], "little")


def structure(document: bytes, table: bytes, index: int) -> bytes:
    """Return the structure at `index` in the header's list of offsets and lengths."""
    start = number(document, 154 + 8 * index)
    return table[start : start + number(document, 158 + 8 * index)]


def pieces(data: bytes) -> Iterator[Piece]:
    """Yield the stretches of text in reading order."""
    at = 0
    while number(data, at, 1) == 1:
        at += 3 + number(data, at + 1, 2)
    count = (number(data, at + 1) - 4) // 12
    at += 5
    for index in range(count):
        length = number(data, at + 4 * index + 4) - number(data, at + 4 * index)
        offset = number(data, at + 4 * (count + 1) + 8 * index + 2)
        if length < 0:
            raise damaged("its text is out of order")
        narrow = offset & 0x40000000
        yield Piece(length, (offset ^ narrow) // 2, 1) if narrow else Piece(length, offset, 2)


class Formatting:
    """The properties of paragraphs, or of characters, by their offset in the document stream."""

    def __init__(self, document: bytes, index: bytes, *, paragraphs: bool) -> None:
        count = (len(index) - 4) // 8
        pages = {number(index, 4 * (count + 1 + i)) & 0x3FFFFF for i in range(count)}
        self._runs: list[tuple[int, int, Properties]] = []
        for page_number in sorted(pages):
            page = document[page_number * _PAGE : (page_number + 1) * _PAGE]
            runs = number(page, _PAGE - 1, 1)
            for run in range(runs):
                at = 2 * number(page, 4 * (runs + 1) + run * (13 if paragraphs else 1), 1)
                found = (_paragraph if paragraphs else _characters)(page, at) if at else {}
                self._runs.append((number(page, 4 * run), number(page, 4 * run + 4), found))
        self._runs.sort(key=lambda run: run[0])
        self._starts = [run[0] for run in self._runs]

    def at(self, offset: int) -> Properties:
        index = bisect_right(self._starts, offset) - 1
        return self._runs[index][2] if index >= 0 and offset < self._runs[index][1] else {}


def _paragraph(page: bytes, at: int) -> Properties:
    size = 2 * page[at] - 1
    if size < 0:
        at += 1
        size = 2 * page[at]
    data = page[at + 1 : at + 1 + size]
    return {STYLE: int.from_bytes(data[:2], "little"), **_properties(data[2:])}


def _characters(page: bytes, at: int) -> Properties:
    return _properties(page[at + 1 : at + 1 + page[at]])


def _properties(data: bytes) -> Properties:
    found = {}
    at = 0
    while at + 3 <= len(data):
        code = number(data, at, 2)
        at += 2
        if size := _OPERAND_BYTES[code >> 13]:
            found[code] = int.from_bytes(data[at : at + size], "little")
        elif code == MERGED_CELLS:
            size = int.from_bytes(data[at : at + 2], "little") + 1
            found[code] = _continued_cells(data[at + 2 : at + size])
        else:
            size = data[at] + 1
        at += size
    return found


def _continued_cells(row: bytes) -> int:
    """Return a bit for each cell of a row's definition that is merged with the cell above."""
    flags = row[2 * row[0] + 3 :: 20] if row else b""
    return sum(1 << index for index, flag in enumerate(flags) if flag >> 5 & 3 == 1)
