"""Marks page numbers and running headers, which are left out of passages."""

import re
from collections import Counter
from statistics import median

from ingestion.readers.pdf.lines import Line, main_direction
from ingestion.readers.pdf.pages import Page

_PAGE_NUMBER = re.compile(r"[-– ]*(?:page )?(\d{1,4})(?: ?(?:of|/) ?\d+)?[-– ]*", re.IGNORECASE)
_NUMBER = re.compile(r"\d{1,9}")
_SHORT = 30

_Key = tuple[str, int | None, float]


def mark_margins(pages: list[Page]) -> None:
    usual = median([line.size for page in pages for line in page.lines] or [0])
    edges = [(line, _keys(line, page.number)) for page in pages for line in _edges(page, usual)]
    counts = Counter(key for _, keys in edges for key in keys)
    often = max(3, min(len(pages) // 3, 10))
    for line, keys in edges:
        count = max(counts[key] for key in keys)
        if number := _PAGE_NUMBER.fullmatch(line.text):
            line.margin = count > 1 or int(number[1]) <= len(pages) or not line.text.isdigit()
        else:
            sentence = len(line.text) > 40 and line.text.endswith(".")
            column_names = len(line.cells) > 2 and not _NUMBER.search(line.text)
            line.margin = count >= often and not (sentence or column_names)


def _edges(page: Page, usual: float) -> list[Line]:
    turns = main_direction(page.lines)
    upright = [line for line in page.lines if line.turns == turns]
    if len(upright) <= 2:
        return []
    upright.sort(key=lambda line: line.baseline)
    sideways = [line for line in page.lines if line.turns != turns]
    # Large type that recurs is a series of headings, such as "Chapter 2".
    largest = 1.15 * max(usual, median(line.size for line in upright))
    edges = [e for e in (upright[0], upright[-1]) if e.size < largest or len(e.text) > 2 * _SHORT]
    return edges + (sideways if len(sideways) == 1 else [])


def _keys(line: Line, page: int) -> set[_Key]:
    """A running line is the same on each page, but for one number that follows the page's."""
    text, level = line.text, line.baseline // 20
    keys: set[_Key] = {(text, None, level)}
    for match in list(_NUMBER.finditer(text))[:20]:
        # "Invoice 1042" also counts up with the pages.
        if len(text) > _SHORT or len(match[0]) < 4 or text.isdigit():
            keys.add((text[: match.start()] + text[match.end() :], int(match[0]) - page, level))
    return keys
