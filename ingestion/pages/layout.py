"""Where the characters of a page's text stand. It holds offsets and edges, never the text."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple, Self

PDF = "application/pdf"

_MOST_MISSING = 0.2


class Place(NamedTuple):
    """`offset` counts from the start of the page's text. Edges are fractions of the page."""

    offset: int
    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class Layout:
    width: float
    height: float
    lines: list[list[Place]]
    """Each from one end to the other."""
    missing: list[int]
    """The offsets of the characters that were not found."""

    @classmethod
    def load(cls, data: dict[str, Any]) -> Self:
        lines = [[Place(*place) for place in line] for line in data["lines"]]
        return cls(data["width"], data["height"], lines, data["missing"])

    def boxes(self, span: range) -> list[dict[str, float]]:
        """One for each run of a line, or none at all if much of the span was not found."""
        runs = [
            list(run)
            for line in self.lines
            for inside, run in groupby(line, lambda place: place.offset in span)
            if inside
        ]
        missing = sum(offset in span for offset in self.missing)
        if missing > _MOST_MISSING * (missing + sum(map(len, runs))):
            return []
        return [_around(run) for run in runs]


def _around(run: list[Place]) -> dict[str, float]:
    left, top = min(place.left for place in run), min(place.top for place in run)
    right, bottom = max(place.right for place in run), max(place.bottom for place in run)
    width, height = round(right - left, 5), round(bottom - top, 5)
    return {"left": left, "top": top, "width": width, "height": height}
