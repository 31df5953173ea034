"""Finds headings: paragraphs that the outline names, and short ones in larger or bold type."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import takewhile

from ingestion.extraction import BlockKind
from ingestion.readers.pdf.catalog import Bookmark
from ingestion.readers.pdf.layout import Paragraph

_LONGEST = 150
_LARGER = 1.15
_NUMBERING = re.compile(r"^(?:chapter |section )?[\d. ]+")
_NOT_WORDS = re.compile(r"[\W_]+")
_WORD = re.compile(r"[^\W\d_]{2}")
_CANDIDATES = (BlockKind.PARAGRAPH, BlockKind.LIST_ITEM)


def mark_headings(pages: list[list[Paragraph]], outline: list[Bookmark]) -> None:
    """Set the kind and level of each heading. Larger type outranks smaller, then the outline."""
    depths = {(mark.page, _key(mark.title)): mark.depth for mark in outline}
    usual = _body_type(paragraph for page in pages for paragraph in page)
    for number, page in enumerate(pages, 1):
        # An appendix or an exhibit may be set larger than the rest of the document.
        size, bold = max(usual, _body_type(page)) if _length(page) > 500 else usual
        for index, paragraph in enumerate(page):
            if paragraph.kind not in _CANDIDATES or len(paragraph.lines) > 3:
                continue
            text, first = " ".join(line.text for line in paragraph.lines), paragraph.lines[0]
            depth = depths.get((number, _key(text)))
            stands_out = first.size >= size * _LARGER or (
                not bold
                and first.size >= size * 0.85
                and all(line.bold for line in paragraph.lines)
                and _leads_to_prose(page[index + 1 : index + 5])
            )
            if depth is not None or (stands_out and _reads_as_heading(text)):
                paragraph.kind = BlockKind.HEADING
                rank = depth if depth is not None else 20 if text.isupper() else 21
                paragraph.level = -round(first.size) + min(rank, 21) / 100


def _key(text: str) -> str:
    text = text.casefold()
    return _NOT_WORDS.sub("", _NUMBERING.sub("", text)) or text


def _length(paragraphs: list[Paragraph]) -> int:
    return sum(len(line.text) for paragraph in paragraphs for line in paragraph.lines)


def _body_type(paragraphs: Iterable[Paragraph]) -> tuple[float, bool]:
    characters: Counter[tuple[float, bool]] = Counter()
    for paragraph in paragraphs:
        for line in paragraph.lines:
            characters[round(line.size, 1), line.bold] += len(line.text)
    return characters.most_common(1)[0][0] if characters else (0, False)


def _leads_to_prose(following: list[Paragraph]) -> bool:
    """Bold type also marks the labels of tables and forms, which no prose follows."""
    run = takewhile(lambda paragraph: paragraph.kind in _CANDIDATES, following)
    return any(
        _length([paragraph]) > 40 or paragraph.lines[-1].text.endswith((".", ":"))
        for paragraph in run
        if not all(line.bold for line in paragraph.lines)
    )


def _reads_as_heading(text: str) -> bool:
    title_case = not any(len(word) > 5 and word.islower() for word in text.split())
    sentence = text.endswith((",", ";", "。")) or (
        text.endswith(".") and len(text) > 60 and not title_case
    )
    return (
        len(text) <= _LONGEST
        and not sentence
        and not text[0].islower()
        and text[0] != "•"
        and _WORD.search(text) is not None
    )
