"""The stretches of a passage that can be quoted in support of a claim."""

from collections.abc import Iterator

import regex

from retrieval.evidence.types import Candidate
from retrieval.sentences import sentence_spans

_LONGEST = 700
_WORD = regex.compile(r"[\p{L}\p{N}]+")
_LEADS_ON = regex.compile(r"[?？؟:：][*_\s]*$")
_LIST_ITEM = regex.compile(r"[-*+•]\s|\(?\w{1,2}[.)]\s")
_SPACE = regex.compile(r"\s+")


def quotable_spans(candidate: Candidate) -> list[tuple[int, int]]:
    """Return sentences, less the headings.

    A question stays with its answer, and a lead-in with its list: neither half is of use alone.
    """
    text = candidate.text
    headings = {words_of(name) for name in regex.split(r" > |\n", candidate.context)}
    sentences = [span for span in sentence_spans(text, candidate.language) if words_of(text, span)]
    spans: list[tuple[int, int]] = []
    leading = listing = False
    for start, end in sentences:
        leads_on = bool(_LEADS_ON.search(text, start, end))
        if not leads_on and words_of(text, (start, end)) in headings:
            leading = listing = False
            continue
        item = bool(_LIST_ITEM.match(text, start))
        joins = (leading or (listing and item)) and not leads_on and end - spans[-1][0] <= _LONGEST
        spans.append((spans.pop()[0] if joins else start, end))
        leading, listing = leads_on, joins and item
    return [piece for start, end in spans or sentences for piece in shortened(text, start, end)]


def words_of(text: str, span: tuple[int, int] | None = None) -> tuple[str, ...]:
    return tuple(_WORD.findall((text[slice(*span)] if span else text).casefold()))


def shortened(text: str, start: int, end: int, most: int = _LONGEST) -> Iterator[tuple[int, int]]:
    """Halve text that runs on without punctuation, at a space if it has one."""
    if end - start <= most:
        yield start, end
        return
    middle = (start + end) // 2
    space = _SPACE.search(text, middle, end)
    left, right = space.span() if space else (middle, middle)
    yield from shortened(text, start, start + len(text[start:left].rstrip()), most)
    yield from shortened(text, right, end, most)
