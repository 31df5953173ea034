"""Citations, and the `[1]` markers that point at them."""

import re
from typing import Any
from uuid import uuid4

from retrieval.query import Passage

_MARKER = re.compile(r"\[\s*\d{1,3}(?:\s*[,;–-]\s*\d{1,3})*\s*\]")
_TOKEN = re.compile(rf"`+| ?{_MARKER.pattern}")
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

    def __init__(self, supplied: int) -> None:
        self.cited: set[int] = set()
        self._supplied = supplied
        self._held = ""
        self._open_code = ""

    def feed(self, text: str, *, last: bool = False) -> str:
        text = self._held + text
        unfinished = None if last else _UNFINISHED.search(text)
        cut = unfinished.start() if unfinished else len(text)
        self._held = text[cut:]
        return _TOKEN.sub(self._replace, text[:cut])

    def _replace(self, match: re.Match[str]) -> str:
        token = match[0]
        if token[0] == "`":
            # In code, `items[0]` is no citation.
            if self._open_code in ("", token):
                self._open_code = "" if self._open_code else token
            return token
        if self._open_code:
            return token
        numbers = [
            number
            for first, last in re.findall(r"(\d+)(?:\s*[–-]\s*(\d+))?", token)
            for number in range(int(first), int(last or first) + 1)
            if 1 <= number <= self._supplied
        ]
        self.cited.update(numbers)
        markers = "".join(f"[{number}]" for number in numbers)
        return f"{token[: token.index('[')]}{markers}" if numbers else ""
