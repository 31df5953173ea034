"""Marks page numbers and running headers, so that they are not taken for prose or headings."""

import re
from collections import Counter
from statistics import median

from ingestion.readers.pdf.lines import Line, main_direction
from ingestion.readers.pdf.pages import Page

_PAGE_NUMBER = re.compile(r"[-– ]*(?:page )?\d{1,4}(?: ?(?:of|/) ?\d+)?[-– ]*", re.IGNORECASE)
_DIGITS = re.compile(r"\d+")


def mark_margins(pages: list[Page]) -> None:
    usual = median([line.size for page in pages for line in page.lines] or [0])
    edges = []
    for page in pages:
        turns = main_direction(page.lines)
        upright = [line for line in page.lines if line.turns == turns]
        if len(upright) > 2:
            upright.sort(key=lambda line: line.baseline)
            sideways = [line for line in page.lines if line.turns != turns]
            # Large type that recurs is a series of headings, such as "Chapter 2".
            largest = 1.15 * max(usual, median(line.size for line in upright))
            edges += [line for line in (upright[0], upright[-1]) if line.size < largest]
            edges += sideways if len(sideways) == 1 else []
    counts = Counter(map(_key, edges))
    often = max(3, min(len(pages) // 2, 10))
    for line in edges:
        sentence = len(line.text) > 40 and line.text.endswith(".")
        recurs = counts[_key(line)] >= often and not sentence
        line.margin = recurs or _PAGE_NUMBER.fullmatch(line.text) is not None


def _key(line: Line) -> tuple[str, float]:
    return _DIGITS.sub("0", line.text), line.baseline // 20
