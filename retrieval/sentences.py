"""Sentence boundaries, as offsets."""

import re
from collections.abc import Iterator
from itertools import pairwise

import sentencex

Span = tuple[int, int]

# sentencex takes quadratic time on some scripts, so it sees this many characters at once.
_STRIDE = 2000
# Past this length, quotes and brackets no longer hold sentences together: one may be unbalanced.
_LONGEST_QUOTATION = 400
_WIDEST_WRAPPED_LINE = 200

_LINE = re.compile(r"[^\r\n\f\u2028\u2029]+")
_ONE_BREAK = ("\n", "\r\n", "\r", "\u2028")
_STANDS_ALONE = re.compile(r"#{1,6}\s|\||```|~~~|[-=*_]{3,}$")
_BULLET = re.compile(r"[-*+]\s|[•◦▪▫■□●○‣⁃]")
_NUMBER = re.compile(r"(?:\(?(\d{1,3})[.)]|\(?[a-z]\)|\([ivx]{1,4}\))\s+")
_FIGURES = re.compile(r"\d[)%]*[\s$€£(%)—–-]+[\d.,]*\d[\s)%]*$")
_LABEL = re.compile(r"\w[\w -]{0,30}:\s")
_ENCLOSERS = re.compile(r"""["“”„«»‘’'`()\[\]{}「」『』（）]""")
_CLOSING_EMPHASIS = re.compile(r"(?<=[.!?])[*_]{1,3}(?=\s)")


def sentence_spans(text: str, language: str = "en") -> list[Span]:
    """Return each sentence's `(start, end)` in code points, without the space around it.

    Headings, list items and table rows end a sentence; the end of a wrapped line does not.
    """
    spans = []
    for paragraph in _paragraphs(text):
        for start, end in _segments(text, paragraph):
            cuts = [start, *(start + cut for cut in _cuts(text[start:end], language)), end]
            for left, right in pairwise(cuts):
                sentence = text[left:right]
                if sentence.strip():
                    spans.append((right - len(sentence.lstrip()), left + len(sentence.rstrip())))
    return spans


def _paragraphs(text: str) -> Iterator[list[Span]]:
    lines: list[Span] = []
    for match in _LINE.finditer(text):
        if match.group().isspace():
            continue
        if lines and text[lines[-1][1] : match.start()] not in _ONE_BREAK:
            yield lines
            lines = []
        lines.append(match.span())
    if lines:
        yield lines


def _segments(text: str, spans: list[Span]) -> Iterator[Span]:
    """Divide a paragraph at the line breaks that its author meant."""
    lines = [text[start:end].strip() for start, end in spans]
    width = min(max(map(len, lines)), _WIDEST_WRAPPED_LINE // 2)
    start, in_list = spans[0][0], bool(_NUMBER.match(lines[0]))
    for index, (line, following) in enumerate(pairwise(lines), 1):
        # A wrapped line can begin with "30. " too, so a number needs a list to belong to.
        number = _NUMBER.match(following)
        item = number and (in_list or number[1] == "1" or line[-1] in ".:;")
        if item or _ends_segment(line, following, width):
            in_list = in_list or bool(number)
            yield start, spans[index - 1][1]
            start = spans[index][0]
    yield start, spans[-1][1]


def _ends_segment(line: str, following: str, width: int) -> bool:
    if _STANDS_ALONE.match(line) or _STANDS_ALONE.match(following) or _BULLET.match(following):
        return True
    if _LABEL.match(line) and _LABEL.match(following):
        return True
    if following[0].islower() or line[-1] == ",":
        return False
    next_word_had_room = len(line) + len(following.split(maxsplit=1)[0]) < 0.6 * width
    return (
        next_word_had_room or len(line) > _WIDEST_WRAPPED_LINE or bool(_FIGURES.search(line[-40:]))
    )


def _cuts(segment: str, language: str) -> Iterator[int]:
    # Every substitution keeps the length, so that offsets hold.
    flat = re.sub(r"[\s\ud800-\udfff]", " ", segment)
    flat = _CLOSING_EMPHASIS.sub(lambda match: " " * len(match[0]), flat)
    marker = _NUMBER.match(flat, len(flat) - len(flat.lstrip()))
    first = marker.end() if marker else 0
    for start, end in pairwise([first, *_starts(flat, first, language), len(flat)]):
        if start > first:
            yield start
        if end - start > _LONGEST_QUOTATION and _ENCLOSERS.search(flat, start, end):
            for cut in _starts(_ENCLOSERS.sub(" ", flat[start:end]), 0, language):
                # An opening quote belongs to the sentence that it opens.
                space = flat.rfind(" ", start + max(cut - 4, 0), start + cut)
                yield space + 1 if space >= 0 else start + cut


def _starts(text: str, position: int, language: str) -> Iterator[int]:
    """Yield where each sentence after the one at `position` begins."""
    seen = position
    while True:
        window = text[position : position + _STRIDE]
        last = position + _STRIDE >= len(text)
        for boundary in sentencex.get_sentence_boundaries(language, window):
            start = position + boundary["start_index"]
            while start < position + len(window) and text[start] == " ":
                start += 1
            # A boundary near the window's edge was judged without what follows it.
            settled = start < len(text) if last else start < position + _STRIDE * 0.75
            if boundary["start_index"] and start > seen and settled:
                seen = start
                yield start
        if last:
            return
        position = max(seen, position + _STRIDE // 2)
