"""Sets paragraphs and tables end to end as a document's text, with a block for each."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ingestion.extraction import Block, BlockKind, Extraction, ReadWarning
from ingestion.readers import limits
from ingestion.readers.characters import expand_ligatures, has_text, make_storable
from ingestion.readers.flow import Item, Paragraph, Table
from ingestion.readers.headings import HeadingTrail, short_name
from ingestion.readers.spans import Grids
from ingestion.readers.tables import TableLine

# Terminal colours, soft hyphens and their like would split a word for search.
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\xad\u200b\u2060\ufeff\x01-\x08\x0e-\x1b]")
_PLACEHOLDER_TITLE = re.compile(
    r"(?:untitled|untitled document|(?:word )?document|slide|title|(?:powerpoint )?presentation)?"
    r"[\W\d_]*",
    re.IGNORECASE,
)


class Composer:
    def __init__(self) -> None:
        self.page: int | None = None
        self.warnings: list[ReadWarning] = []
        self._parts: list[str] = []
        self._length = 0
        self._blocks: list[Block] = []
        self._trail = HeadingTrail()
        self._grids = Grids()
        self._title: str | None = None

    def add(self, items: Iterable[Item]) -> None:
        for item in items:
            if isinstance(item, Paragraph):
                self._paragraph(item)
            elif self._grids.is_layout(item):
                self.add(_contents(item))
            else:
                self._table(self._grids.lines(item))

    def close_headings(self) -> None:
        self._trail = HeadingTrail()

    def embed(self, heading: str, other: Extraction) -> None:
        """Add a whole document under a heading. Its pages are not this document's pages."""
        outer = self._trail
        self.close_headings()
        self._paragraph(Paragraph(heading, BlockKind.HEADING, 2))
        shift = self._append(other.text, "\n\n")
        for block in other.blocks:
            path = (*self._trail.path, *block.heading_path)
            start, end = block.start + shift, block.end + shift
            self._blocks.append(replace(block, start=start, end=end, page=None, heading_path=path))
        self._trail = outer

    def finish(
        self, media_type: str, title: str | None, page_count: int | None = None
    ) -> Extraction:
        text, replaced = make_storable("".join(self._parts))
        title = short_name(_storable(_clean(title or "")))
        return Extraction(
            text,
            tuple(self._blocks),
            (*dict.fromkeys(self.warnings), *replaced),
            media_type,
            self._title if _PLACEHOLDER_TITLE.fullmatch(title) else title,
            page_count,
        )

    def _paragraph(self, paragraph: Paragraph) -> None:
        text, kind = _clean(paragraph.text), paragraph.kind
        if not has_text(text):
            return
        if kind == BlockKind.CODE:
            text = text.strip("\n").rstrip()
        elif kind == BlockKind.HEADING:
            text = " ".join(text.split())
            self._trail.enter(paragraph.level, _storable(text))
            if paragraph.level <= 1 and all(b.kind == BlockKind.MARGIN for b in self._blocks):
                self._title = self._trail.path[-1]
        else:
            text = "\n".join(filter(None, (" ".join(line.split()) for line in text.split("\n"))))
        in_list = bool(self._blocks) and kind == self._blocks[-1].kind == BlockKind.LIST_ITEM
        start = self._append(text, "\n" if in_list else "\n\n")
        self._blocks.append(Block(start, self._length, kind, self.page, self._trail.path))

    def _table(self, lines: Iterable[TableLine]) -> None:
        separator = "\n\n"
        columns: tuple[str, ...] = ()
        for line in lines:
            if line.columns and not columns:
                columns = tuple(_storable(_clean(column)) for column in line.columns)
            if text := _clean(line.text).strip():
                start = self._append(text, separator)
                path = self._trail.path
                self._blocks.append(Block(start, self._length, line.kind, self.page, path, columns))
                separator = "\n"

    def _append(self, text: str, separator: str) -> int:
        self._parts.append(separator + text if self._parts else text)
        self._length += len(self._parts[-1])
        limits.check(self._length, limits.TEXT_CHARACTERS, "characters")
        return self._length - len(text)


def _contents(table: Table) -> Iterator[Item]:
    return (item for row in table.rows for cell in row for item in cell.items)


def _clean(text: str) -> str:
    return unicodedata.normalize("NFC", expand_ligatures(_INVISIBLE.sub("", text)))


def _storable(text: str) -> str:
    return make_storable(text)[0]
