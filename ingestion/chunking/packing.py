"""Shares a section's pieces evenly among as few chunks as can hold them."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from ingestion.chunking.pieces import Piece

# How far from an even share, in chunks, a cut moves in order to fall between blocks.
_BLOCK_PULL = 0.15
_FULL = 1 + 1e-9


def pack(pieces: Sequence[Piece]) -> Iterator[Sequence[Piece]]:
    count = len(pieces)
    before = [0.0, *accumulate(piece.weight for piece in pieces)]
    furthest = [max(bisect_right(before, before[i] + _FULL) - 1, i + 1) for i in range(count)]
    chunks_from = [0] * (count + 1)
    for index in reversed(range(count)):
        chunks_from[index] = chunks_from[furthest[index]] + 1

    start = 0
    while start < count:
        even = before[start] + (before[count] - before[start]) / chunks_from[start]
        _, end = min(
            (abs(before[i] - even) - _BLOCK_PULL * (i == count or pieces[i].opens_block), i)
            for i in range(start + 1, furthest[start] + 1)
            if chunks_from[i] < chunks_from[start]
        )
        yield pieces[start:end]
        start = end
