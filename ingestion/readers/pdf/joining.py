"""Joins wrapped lines, deciding what stood at each break: a space, a hyphen or nothing."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

import regex

from ingestion.readers.pdf.glyphs import SOFT_HYPHEN
from ingestion.readers.pdf.lines import Line

_WORD = re.compile(r"[^\W_]+(?:-[^\W_]+)*")
_HYPHENS = (SOFT_HYPHEN, "-")
_UNSPACED = regex.compile(
    r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\u3000-\u303fー\uff01-\uff60]{2}"
)
_OPEN_ADDRESS = re.compile(r"(?:://|www\.)(?:\S*[/=&?_])?$")
_ADDRESS_TAIL = re.compile(r"\S*[\w][./=_-]\w")
_CONJUNCTIONS = ("and", "or", "und", "oder")


class LineJoiner:
    """The document's own spelling elsewhere shows whether a hyphen belongs to a word."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self._words: set[str] = set()
        breaks = []
        head = ""
        for line in lines:
            words = _WORD.findall(line.text.lower())
            if head and words:
                breaks.append((head, words.pop(0)))
            head = words.pop() if words and line.text.endswith(_HYPHENS) else ""
            self._words.update(words)
        whole = sum(left + right in self._words for left, right in breaks)
        compound = sum(f"{left}-{right}" in self._words for left, right in breaks)
        self._breaks_words = whole * 4 >= compound

    def join(self, lines: Sequence[Line]) -> str:
        parts = [self._ending(line.text, after.text) for line, after in pairwise(lines)]
        return "".join([*parts, lines[-1].text]).replace(SOFT_HYPHEN, "-")

    def _ending(self, line: str, following: str) -> str:
        """Return `line` with whatever goes between it and the next."""
        if line[-2:-1].isalnum() and following[0].isalnum():
            if line.endswith(_HYPHENS):
                return line[:-1] + self._hyphen(line, following)
            if line[-1] in "\u2012\u2013":
                return line[:-1] + "-"
        last, first = line.rsplit(" ", 1)[-1][-300:], following.split(" ", 1)[0][:300]
        closed_up = (
            (len(last) > 1 and last[-1] in "—/@" and not _OPEN_ADDRESS.search(last))
            or (len(last) > 1 and last.endswith(_HYPHENS))
            or (_OPEN_ADDRESS.search(last) and _ADDRESS_TAIL.match(first))
            or _UNSPACED.match(line[-1] + following[0])
        )
        return line if closed_up else line + " "

    def _hyphen(self, line: str, following: str) -> str:
        left, right = _WORD.findall(line[-100:])[-1], _WORD.findall(following[:100])[0]
        head, tail = left.lower(), right.lower()
        if left[-1].isdigit() or right[0].isdigit() or f"{head}-{tail}" in self._words:
            return "-"
        if head + tail in self._words:
            return ""
        if tail in _CONJUNCTIONS:
            return "- "
        if "-" in left or "-" in right or left[-1].isupper() != right[0].isupper():
            return "-"
        both_words = len(head) > 2 and len(tail) > 2 and {head, tail} <= self._words
        return "-" if both_words or not self._breaks_words else ""
