"""Groups blocks into the runs that no chunk may cross: one page or sheet, under one heading."""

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
    sheet: str | None


def trim(text: str, start: int, end: int) -> tuple[int, int]:
    """Return the span without the space around it. A blank span comes back with start >= end."""
    part = text[start:end]
    return end - len(part.lstrip()), start + len(part.rstrip())


def find_sections(text: str, blocks: Sequence[Block]) -> Iterator[Section]:
    """Running headers and footers are in no section, unless the document has nothing else."""
    covering = list(_covering(text, blocks))
    has_body = not all(map(_is_running, covering))
    for (page, sheet, running), on_page in groupby(
        covering, key=lambda block: (block.page, block.sheet, _is_running(block))
    ):
        if running and has_body:
            continue
        sections: list[Section] = []
        waiting: list[Block] = []
        for block in on_page:
            if block.kind in _NOT_BODY:
                waiting.append(block)
                continue
            headed = any(other.kind == BlockKind.HEADING for other in waiting)
            if headed or not sections or sections[-1].heading_path != block.heading_path:
                sections.append(Section([], page, block.heading_path, sheet))
            sections[-1].blocks.extend([*waiting, block])
            waiting = []
        # What ends a page has nothing after it to stay with, and is too little to stand alone.
        if not sections:
            sections.append(Section([], page, waiting[-1].heading_path, sheet))
        sections[-1].blocks.extend(waiting)
        yield from sections


def _is_running(block: Block) -> bool:
    """A margin on no page, such as front matter, occurs once and is worth finding."""
    return block.kind == BlockKind.MARGIN and block.page is not None


def _covering(text: str, blocks: Sequence[Block]) -> Iterator[Block]:
    """Yield trimmed blocks, adding paragraphs for any text that the reader left outside them."""
    position = 0
    previous = replace(blocks[0], heading_path=()) if blocks else Block(0, 0)
    for block in (*blocks, Block(len(text), len(text))):
        start, end = trim(text, position, max(position, min(block.start, len(text))))
        if start < end:
            yield replace(previous, start=start, end=end, kind=BlockKind.PARAGRAPH, columns=())
        position = max(position, min(block.start, len(text)))
        start, end = trim(text, position, max(position, min(block.end, len(text))))
        if start < end:
            unchanged = (start, end) == (block.start, block.end)
            yield block if unchanged else replace(block, start=start, end=end)
            position, previous = end, block
