"""Fills an answer's room with the sentences likeliest to answer, and what completes them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import exp

from retrieval.analysis import index_terms, query_terms
from retrieval.answers.highlights import answering_words
from retrieval.answers.judgements import Sentence
from retrieval.answers.units import Kind, Unit
from retrieval.evidence import Question
from retrieval.evidence.support import by_size
from retrieval.query import Passage
from retrieval.sentences import Span

_MOST_PLACES = 3
# How far below the best sentence's log odds another is still shown, in a tiny and a large
# workspace: among few passages, the best is seldom beaten. A further place must come nearer.
_REACH, _FURTHER_PLACE = (4.5, 7.0), 1.4
_ITEM_OF_A_LEAD_IN = 0.6
_NEIGHBOUR_BONUS = 1.2
# Below 1, a likely sentence is not passed over just for being long.
_COST_OF_LENGTH = 0.8
_LONGEST_TITLE, _LONGEST_HEADING = 60, 40
# What is written around a source's name, and after an excerpt.
_NAME_FRAME, _MARKER_FRAME = 7, 6
_REFERS_BACK = re.compile(r"(?:It|They|He|She|This|That|These|Those|Otherwise|If (?:so|not))\b")


@dataclass(frozen=True)
class Excerpt:
    passage: Passage
    source: str
    """The document's title, and the heading above the passage."""
    text: str
    """As it is shown: without markup, and with an ellipsis where sentences are left out."""
    spans: Sequence[Span]
    """The stretches of the passage's own text that it shows."""
    best_span: Span
    """The one of them with its likeliest sentence."""
    highlights: Sequence[Span] = ()
    """The words of `text` that answer."""


def choose(
    question: Question, odds: Sequence[tuple[Sentence, float]], room: int, *, marked: bool
) -> list[Excerpt]:
    """Return an excerpt for each of up to three passages, the likeliest first."""
    if not odds:
        return []
    ranked = _distinct(sorted(odds, key=lambda pair: -pair[1]))
    best, top = ranked[0]
    ranked = _on_its_subject(question, ranked)
    places = {one.passage.key: one for one, _ in reversed(ranked)}
    sources = {key: _source(one) for key, one in places.items()}
    worth = _worth([(one, exp(score - top)) for one, score in ranked])

    def size(chosen: dict[int, set[int]]) -> int:
        names = sum(len(name) + _NAME_FRAME for name in {sources[key] for key in chosen})
        texts = (_shown(places[key].units, indexes)[0] for key, indexes in chosen.items())
        return names + sum(len(text) + _MARKER_FRAME for text in texts)

    chosen = {best.passage.key: _completed(best.units, best.index)}
    if size(chosen) > room:
        chosen = {best.passage.key: {best.index}}
    reach = by_size(*_REACH, question)
    while True:
        used, offers = size(chosen), []
        for (key, index), its_worth in worth.items():
            have = chosen.get(key, set())
            least = exp(-reach if have else _FURTHER_PLACE - reach)
            if index in have or its_worth < least or len({*chosen, key}) > _MOST_PLACES:
                continue
            added = _completed(places[key].units, index) - have
            larger = chosen | {key: have | added}
            if (needed := size(larger)) <= room:
                gain = sum(worth.get((key, one), 0) for one in added)
                gain *= _NEIGHBOUR_BONUS if have & {index - 1, index + 1} else 1
                offers.append((gain / max(needed - used, 1) ** _COST_OF_LENGTH, larger))
        if not offers:
            break
        chosen = max(offers, key=lambda offer: offer[0])[1]

    is_alone = sum(map(len, chosen.values())) == 1
    marks = (
        answering_words(question, best.unit, whole=not (is_alone or best.unit.leads_on))
        if marked
        else []
    )
    # Excerpts of one section go together, in the document's order, under one name.
    keys = list(dict.fromkeys(one.passage.key for one, _ in ranked if one.passage.key in chosen))
    sections = [(places[key].passage.version_id, sources[key]) for key in keys]
    order = sorted(zip(map(sections.index, sections), keys, strict=True))
    return [
        _excerpt(places[key], chosen[key], marks if key == best.passage.key else [])
        for _, key in order
    ]


def _distinct(ranked: Sequence[tuple[Sentence, float]]) -> list[tuple[Sentence, float]]:
    """A sentence that several passages have is quoted once."""
    first: dict[frozenset[str], tuple[Sentence, float]] = {}
    for sentence, score in ranked:
        first.setdefault(sentence.terms, (sentence, score))
    return list(first.values())


def _on_its_subject(
    question: Question, ranked: Sequence[tuple[Sentence, float]]
) -> list[tuple[Sentence, float]]:
    """If the question names the best sentence's document, drop passages that lack that name.

    One supplier's phone number must not be followed by the others', unless they are named too.
    """
    best = ranked[0][0].passage
    asked = set(index_terms(question.text, best.language))

    def named(passage: Passage) -> set[str]:
        names = (set(index_terms(part, best.language)) for part in passage.name.split(" > "))
        return set[str]().union(*(name for name in names if name <= asked))

    subject = named(best)
    kept = {
        key
        for key, one in {one.passage.key: one.passage for one, _ in ranked}.items()
        if named(one) - subject or subject <= set(index_terms(one.indexed_text, best.language))
    }
    return [pair for pair in ranked if pair[0].passage.key in {best.key, *kept}]


def _worth(weighted: Sequence[tuple[Sentence, float]]) -> dict[tuple[int, int], float]:
    """A lead-in that answers is worth little without its list, so its items share its odds."""
    worth = {(one.passage.key, one.index): weight for one, weight in weighted}
    for one, weight in weighted:
        for index in _list_after(one.units, one.index):
            place = one.passage.key, index
            worth[place] = max(worth.get(place, 0), weight * _ITEM_OF_A_LEAD_IN)
    return worth


def _list_after(units: Sequence[Unit], index: int) -> Iterator[int]:
    """Yield the items or rows that a lead-in opens."""
    following = range(index + 1, len(units) if units[index].leads_on else 0)
    for at in following:
        if units[at].kind is Kind.SENTENCE or units[at].kind is not units[index + 1].kind:
            return
        yield at


def _completed(units: Sequence[Unit], index: int) -> set[int]:
    """Return a unit with those that it makes no sense without."""
    unit, needed = units[index], {index}
    after = index
    while units[after].leads_on and after + 1 < len(units):
        after += 1
        needed.add(after)
    if unit.kind is not Kind.SENTENCE:
        earlier = range(index - 1, -1, -1)
        lead = next(
            (at for at in earlier if units[at].leads_on or units[at].kind is not unit.kind), None
        )
        if lead is not None and units[lead].leads_on:
            needed.add(lead)
    if index and (units[index - 1].leads_on or _REFERS_BACK.match(unit.text)):
        needed.add(index - 1)
    return needed


def _shown(units: Sequence[Unit], indexes: set[int]) -> tuple[str, dict[int, int]]:
    """Return the units as one text, and where each begins in it."""
    text, starts, previous = "", dict[int, int](), -1
    for index in sorted(indexes):
        unit, before = units[index], units[previous] if starts else None
        if before:
            is_inline = not unit.opens_line and unit.kind is before.kind
            skips = index - 1 != previous and unit.kind is not Kind.ROW
            text += " …" * skips + (" " if is_inline else "\n")
        if unit.header and (not before or before.header != unit.header):
            text += " | ".join(unit.header) + "\n"
        starts[index], previous = len(text), index
        text += unit.text
    return text, starts


def _excerpt(best: Sentence, indexes: set[int], marks: Sequence[Span]) -> Excerpt:
    units, (text, starts) = best.units, _shown(best.units, indexes)
    runs = groupby(enumerate(sorted(indexes)), key=lambda pair: pair[1] - pair[0])
    stretches = [[index for _, index in run] for _, run in runs]
    spans = [(units[run[0]].start, units[run[-1]].end) for run in stretches]
    best_span = next((span for span in spans if span[0] <= best.unit.start < span[1]), spans[0])
    offset = starts.get(best.index, 0)
    highlights = [(offset + start, offset + end) for start, end in marks]
    return Excerpt(best.passage, _source(best), text, spans, best_span, highlights)


def _source(best: Sentence) -> str:
    """Name the document, and the section too if that tells more than the sentence does."""
    passage = best.passage
    title = _clipped(passage.title or passage.external_id or "", _LONGEST_TITLE)
    place = " ".join((passage.sheet or "".join(passage.heading_path[-1:])).split())
    said = best.terms.union(index_terms(title, passage.language))
    is_new = any(said.isdisjoint(term.forms) for term in query_terms(place, {passage.language: 1}))
    # A heading that asks a question is quoted with its answer.
    if not is_new or len(place) > _LONGEST_HEADING or place.endswith("?"):
        place = f"page {passage.page}" if passage.page else ""
    return ", ".join(filter(None, [title, place]))


def _clipped(name: str, most: int) -> str:
    name = " ".join(name.split())
    return name if len(name) <= most else name[: most - 1] + "…"
