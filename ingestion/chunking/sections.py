"""Groups blocks into the runs that no chunk may cross: one page, under one heading."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from ingestion.extraction import Block, BlockKind

_NOT_BODY = (BlockKind.HEADING, BlockKind.MARGIN)


@dataclass(frozen=True, slots=True)
class Section:
    blocks: list[Block]
    page: int | None
    heading_path: tuple[str, ...]


def trim(text: str, start: int, end: int) -> tuple[int, int]:
    """Return the span without the space around it. A blank span comes back with start >= end."""
    part = text[start:end]
    return end - len(part.lstrip()), start + len(part.rstrip())


def find_sections(text: str, blocks: Sequence[Block]) -> Iterator[Section]:
    for page, on_page in groupby(_covering(text, blocks), key=lambda block: block.page):
        sections: list[Section] = []
        waiting: list[Block] = []
        for block in on_page:
            if block.kind in _NOT_BODY:
                waiting.append(block)
                continue
            headed = any(other.kind == BlockKind.HEADING for other in waiting)
            if headed or not sections or sections[-1].heading_path != block.heading_path:
                sections.append(Section([], page, block.heading_path))
            sections[-1].blocks.extend([*waiting, block])
            waiting = []
        # What ends a page has nothing after it to stay with, and is too little to stand alone.
        if not sections:
            sections.append(Section([], page, waiting[-1].heading_path))
        sections[-1].blocks.extend(waiting)
        yield from sections


def _covering(text: str, blocks: Sequence[Block]) -> Iterator[Block]:
    """Yield trimmed blocks, adding paragraphs for any text that the reader left outside them."""
    position = 0
    previous = Block(0, 0, page=blocks[0].page if blocks else None)
    for block in (*blocks, Block(len(text), len(text))):
        start, end = trim(text, position, max(position, min(block.start, len(text))))
        if start < end:
            yield Block(start, end, BlockKind.PARAGRAPH, previous.page, previous.heading_path)
        position = max(position, min(block.start, len(text)))
        start, end = trim(text, position, max(position, min(block.end, len(text))))
        if start < end:
            unchanged = (start, end) == (block.start, block.end)
            yield block if unchanged else replace(block, start=start, end=end)
            position, previous = end, block
