"""Cuts blocks into the smallest units worth keeping whole: sentences, rows and lines of code."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import regex

from ingestion.chunking.sections import trim
from ingestion.extraction import Block, BlockKind
from retrieval.sentences import sentence_spans

Span = tuple[int, int]

_LINE = re.compile(r"[^\r\n]+")
_SEPARATORS = (re.compile(r"[,;:]\s|[，、；：]"), re.compile(r"\s"), regex.compile(r"\X"))
_ROWS = (BlockKind.TABLE_HEADER, BlockKind.TABLE_ROW)
_LEADS_IN = (BlockKind.HEADING, BlockKind.TABLE_HEADER)
# Text with no boundary of its own is cut this fine, so that its chunks can come out even.
_FRAGMENT = 0.25


@dataclass(frozen=True, slots=True)
class Budget:
    count: Callable[[str], int]
    tokens: int
    characters: int

    def less(self, tokens: int) -> "Budget":
        return replace(self, tokens=max(self.tokens - tokens, 1))

    def weigh(self, text: str) -> float:
        """Return the share of one chunk that `text` takes."""
        length = len(text) / self.characters
        return length if length > 1 else max(length, self.count(text) / self.tokens)


class Piece(NamedTuple):
    start: int
    end: int
    weight: float
    opens_block: bool
    columns: tuple[str, ...]


def cut_into_pieces(
    text: str, blocks: Sequence[Block], budget: Budget, limit: Budget
) -> list[Piece]:
    """`budget` is the room beside the context. A table row may take all of `limit`."""
    pieces: list[Piece] = []
    leads_in = False
    for block in blocks:
        # A heading or a lead-in is fused with the next piece, which has to leave room for it.
        room = 1 - pieces[-1].weight if leads_in and pieces[-1].weight < 0.5 else 1
        for index, (start, end, weight) in enumerate(_units(text, block, budget, limit, room)):
            gap = text[pieces[-1].end : start] if pieces else ""
            weight += max(len(gap) / budget.characters, 0 if gap == " " else budget.weigh(gap))
            fuse = leads_in if index == 0 else False
            if fuse and pieces[-1].weight + weight <= 1:
                pieces[-1] = pieces[-1]._replace(end=end, weight=pieces[-1].weight + weight)
            else:
                pieces.append(Piece(start, end, weight, index == 0, block.columns))
        leads_in = block.kind in _LEADS_IN or text[block.end - 1] in ":："
    return pieces


def halve(text: str, start: int, end: int) -> list[Span]:
    """Cut near the middle: after a clause, else a word, else a whole character."""
    middle, reach = (start + end) // 2, min((end - start) // 4, 100)
    cut = middle
    for separator in _SEPARATORS:
        matches = separator.finditer(text[middle - reach : middle + reach + 1])
        cuts = [middle - reach + match.end() for match in matches]
        if cuts := [position for position in cuts if start < position < end]:
            cut = min(cuts, key=lambda position: abs(position - middle))
            break
    halves = (trim(text, start, cut), trim(text, cut, end))
    return [(left, right) for left, right in halves if left < right]


def _units(
    text: str, block: Block, budget: Budget, limit: Budget, room: float
) -> Iterator[tuple[int, int, float]]:
    body = text[block.start : block.end]
    if block.kind in _ROWS and limit.weigh(body) <= 1:
        yield block.start, block.end, budget.weigh(body)
        return
    spans = [(0, len(body))] if block.kind == BlockKind.CODE else sentence_spans(body)
    for start, end in spans:
        yield from _fitted(text, block.start + start, block.start + end, budget, room)
        room = 1


def _fitted(
    text: str, start: int, end: int, budget: Budget, room: float
) -> Iterator[tuple[int, int, float]]:
    weight = budget.weigh(text[start:end])
    if weight <= room or end - start == 1:
        yield start, end, weight
        return
    lines = [trim(text, *line.span()) for line in _LINE.finditer(text, start, end)]
    if len(lines) > 1:
        for left, right in lines:
            if left < right:
                yield from _fitted(text, left, right, budget, room)
                room = 1
    else:
        yield from _fragments(text, start, end, budget)


def _fragments(text: str, start: int, end: int, budget: Budget) -> Iterator[tuple[int, int, float]]:
    for left, right in halve(text, start, end):
        short = right - left <= budget.characters * _FRAGMENT or right - left == 1
        weight = budget.weigh(text[left:right]) if short else 1
        if (
            weight <= _FRAGMENT
            or right - left == 1
            or (short and _is_word(text[left:right], weight))
        ):
            yield left, right, weight
        else:
            yield from _fragments(text, left, right, budget)


def _is_word(text: str, weight: float) -> bool:
    return weight <= 0.5 and len(text.split()) == 1
