"""Cuts extracted text into passages that fit an embedding model's window."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from ingestion.chunking.context import column_context, heading_context
from ingestion.chunking.packing import pack
from ingestion.chunking.pieces import Budget, Piece, cut_into_pieces, halve
from ingestion.chunking.sections import Section, find_sections
from ingestion.extraction import Block
from retrieval import markup
from retrieval.indexed_text import indexed_text

__all__ = ["Chunk", "chunk"]

# A tokenizer may count a whole run of an unknown script as one token, so length is capped too.
_CHARACTERS_PER_TOKEN = 8


@dataclass(frozen=True, slots=True)
class Chunk:
    """The passage is `text[start:end]`, in code points."""

    start: int
    end: int
    page: int | None
    heading_path: tuple[str, ...]
    context: str
    sheet: str | None = None


def chunk(
    text: str,
    blocks: Sequence[Block],
    *,
    title: str | None,
    count_tokens: Callable[[str], int],
    window: int,
    name: str = "",
) -> list[Chunk]:
    """Return passages in order, without overlap, that cover all but blanks and page margins.

    A passage fits the window as it is indexed: after the document's `name`, and without markup.
    """
    limit = Budget(count_tokens, window, window * _CHARACTERS_PER_TOKEN)
    return [
        passage
        for section in find_sections(text, blocks)
        for passage in _SectionCutter(text, section, name, title, limit).chunks()
    ]


class _SectionCutter:
    def __init__(
        self, text: str, section: Section, name: str, title: str | None, limit: Budget
    ) -> None:
        self._text = text
        self._section = section
        self._name = name
        self._limit = limit
        self._headings = heading_context(title, section.heading_path, limit)
        self._contexts: dict[tuple[str, ...], str] = {(): self._headings}

    def chunks(self) -> Iterator[Chunk]:
        blocks = self._section.blocks
        start, end = blocks[0].start, blocks[-1].end
        if self._fits(context := self._context(blocks[0].columns), start, end):
            yield self._chunk(context, start, end)
            return
        contexts = {self._context(block.columns) for block in blocks}
        reserved = max(self._count(context, "") for context in contexts)
        limit = replace(self._limit, count=lambda part: self._limit.count(markup.plain(part)))
        pieces = cut_into_pieces(self._text, blocks, limit.less(reserved), limit)
        for group in pack(pieces):
            yield from self._verified(group)

    def _verified(self, group: Sequence[Piece]) -> Iterator[Chunk]:
        """Packing adds up counts, which not every tokenizer allows, so count each result."""
        start, end = group[0].start, group[-1].end
        context = self._context(group[0].columns)
        # A lone piece, such as a long table row, gives up context rather than be cut.
        for option in (context, self._headings, "") if len(group) == 1 else (context,):
            if self._fits(option, start, end):
                yield self._chunk(option, start, end)
                return
        if len(group) > 1:
            yield from self._verified(group[: len(group) // 2])
            yield from self._verified(group[len(group) // 2 :])
        elif end - start > 1:
            for left, right in halve(self._text, start, end):
                yield from self._verified([group[0]._replace(start=left, end=right)])
        else:
            yield self._chunk("", start, end)

    def _context(self, columns: tuple[str, ...]) -> str:
        if columns not in self._contexts:
            lines = (self._headings, column_context(columns, self._limit))
            self._contexts[columns] = "\n".join(filter(None, lines))
        return self._contexts[columns]

    def _fits(self, context: str, start: int, end: int) -> bool:
        return (
            end - start <= self._limit.characters
            and self._count(context, self._text[start:end]) <= self._limit.tokens
        )

    def _count(self, context: str, passage: str) -> int:
        return self._limit.count(indexed_text(self._name, context, passage))

    def _chunk(self, context: str, start: int, end: int) -> Chunk:
        section = self._section
        return Chunk(start, end, section.page, section.heading_path, context, section.sheet)
