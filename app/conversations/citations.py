"""Citations, and the `[1]` markers that point at them."""

import re
from collections.abc import Collection
from typing import Any
from uuid import uuid4

from retrieval.query import Passage

_MOST_RANGES = 16
_MARKER = re.compile(r"\[\s*\d{1,3}(?:\s*[,;–-]\s*\d{1,3})*\s*\]")
_TOKEN = re.compile(rf"(\n|`+| ?{_MARKER.pattern})")
_OPEN_BRACKET = re.compile(r"\[[\d\s,;–-]*\Z")
# The end of the text so far, if more text could still turn it into a token.
_UNFINISHED = re.compile(r"(?:`+| ?\[[\d\s,;–-]{0,40}| )\Z")


def citation(
    marker: int, passage: Passage, start: int = 0, end: int | None = None
) -> dict[str, Any]:
    return {
        "citation_id": str(uuid4()),
        "marker": marker,
        "quote": passage.text[start:end],
        "source": {
            "document_id": str(passage.document_id),
            "version_id": str(passage.version_id),
            "external_id": passage.external_id,
            "title": passage.title,
            "filename": passage.filename,
            "locator": passage.locator(start, end),
        },
    }


def without_markers(text: str) -> str:
    """Turn a source's own reference marks, such as `[3]`, into `(3)`, so none passes for ours."""
    return _MARKER.sub(lambda match: f"({match[0][1:-1]})", text)


class MarkerFilter:
    """Drops from a model's text, as it streams, the markers of evidence that was not supplied."""

    def __init__(self, supplied: Collection[int]) -> None:
        self.cited: set[int] = set()
        self._supplied = supplied
        self._held = ""
        self._recent = ""
        self._open_code = ""

    def feed(self, text: str, *, last: bool = False) -> str:
        text = self._held + text
        unfinished = None if last else _UNFINISHED.search(text, max(0, len(text) - 64))
        cut = unfinished.start() if unfinished else len(text)
        self._held = text[cut:]
        kept = []
        for at, part in enumerate(_TOKEN.split(text[:cut])):
            kept.append(self._replace(part) if at % 2 else part)
            self._recent = (self._recent + kept[-1])[-64:]
        return "".join(kept)

    def _replace(self, token: str) -> str:
        if token == "\n" or token[0] == "`":
            self._follow_code(token)
            return token
        if self._open_code:
            return token
        ranges = re.findall(r"(\d+)(?:\s*[–-]\s*(\d+))?", token)[:_MOST_RANGES]
        numbers = dict.fromkeys(
            number
            for first, last in ranges
            for number in self._supplied
            if int(first) <= number <= int(last or first)
        )
        self.cited.update(numbers)
        if numbers:
            return token[: token.index("[")] + "".join(f"[{number}]" for number in numbers)
        # Dropping the inner marker of `[[9]7]` would make a new one.
        return without_markers(token) if _OPEN_BRACKET.search(self._recent) else ""

    def _follow_code(self, token: str) -> None:
        """In code, `items[0]` is no citation. Only a fence stays open past the end of a line."""
        if token == self._open_code or (token == "\n" and len(self._open_code) < 3):
            self._open_code = ""
        elif token != "\n" and not self._open_code and not self._recent[-1:].isalnum():
            self._open_code = token
