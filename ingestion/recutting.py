"""Cuts a new version where the old one was cut, so that an edit changes only nearby passages."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ingestion.chunking import Chunk
from ingestion.extraction import Block, BlockKind

# How far ahead an unchanged passage is looked for. It keeps the search linear in a rewritten text.
_LOOK_AHEAD_CHARACTERS = 200_000


def chunks_keeping(
    passages: Sequence[str],
    text: str,
    blocks: Sequence[Block],
    cut: Callable[[str, Sequence[Block]], list[Chunk]],
) -> Iterator[Chunk]:
    """`passages` stay whole where the text still has them. `cut` divides what lies between."""
    edges = _edges(text, passages)
    whole = cut(text, blocks)
    # Most short documents are one passage, which a kept part would needlessly split.
    if not edges or len(whole) == 1:
        yield from whole
        return
    for start, end in pairwise([0, *edges, len(text)]):
        first = bisect_right(blocks, start, key=lambda block: block.end)
        inside = blocks[first : bisect_left(blocks, end, key=lambda block: block.start)]
        if inside and all(block.kind == BlockKind.MARGIN and block.page for block in inside):
            continue
        moved = [
            replace(b, start=max(b.start, start) - start, end=min(b.end, end) - start)
            for b in inside
        ]
        for piece in cut(text[start:end], moved):
            yield replace(piece, start=piece.start + start, end=piece.end + start)


def _edges(text: str, passages: Sequence[str]) -> list[int]:
    edges: list[int] = []
    for passage in passages:
        since = edges[-1] if edges else 0
        start = text.find(passage, since, since + _LOOK_AHEAD_CHARACTERS)
        end = start + len(passage)
        if start >= 0 and _is_break(text, start) and _is_break(text, end):
            edges += start, end
    return edges


def _is_break(text: str, at: int) -> bool:
    """An edit that lengthened a passage's first or last sentence has changed that passage."""
    before, after = text[max(0, at - 8) : at], text[at : at + 8]
    gap = before[len(before.rstrip()) :] + after[: len(after) - len(after.lstrip())]
    if at in (0, len(text)) or "\n" in gap:
        return True
    last = before.rstrip().rstrip("\"'”’)")[-1:]
    return bool(last) and (last in "。！？" or (last in ".!?" and bool(gap)))
