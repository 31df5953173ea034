"""Finds the fewest sentences of some passages that hold a claim's words and figures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from retrieval.evidence.quotable import quotable_spans
from retrieval.evidence.reading import Reading, read
from retrieval.evidence.types import Candidate
from retrieval.sentences import sentence_spans

_MOST_SENTENCES = 5
_LEAST_GAIN = 0.12
_CONTEXT_WORTH = 0.75
_LONGEST_PASSAGE = 12_000


@dataclass(frozen=True, eq=False)
class Sentence:
    marker: int
    start: int
    end: int
    reading: Reading
    context: frozenset[str]


class Source:
    def __init__(self, marker: int, candidate: Candidate, language: str) -> None:
        self.candidate = candidate
        text = candidate.text[:_LONGEST_PASSAGE]
        context = read(candidate.context[:_LONGEST_PASSAGE], language).terms
        self.terms, self.names = set(context), set[str]()
        self.sentences: list[Sentence] = []
        spans = list(_spans(Candidate(text, candidate.context, candidate.language, None)))
        around, in_table = frozenset(context), False
        for start, end in spans:
            reading = read(text[start:end], language)
            row = text.startswith("|", start)
            around = around if row and in_table else frozenset(context)
            self.sentences.append(Sentence(marker, start, end, reading, around))
            if row and not in_table:
                around |= reading.words.keys()
            in_table = row
            self.terms |= reading.terms
            self.names |= reading.names


def _spans(candidate: Candidate) -> Iterator[tuple[int, int]]:
    """Divide a list from its lead-in, since a claim may rest on one item."""
    for start, end in quotable_spans(candidate):
        text = candidate.text[start:end]
        parts = sentence_spans(text, candidate.language)
        if len(parts) <= 2:
            yield start, end
        else:
            yield from ((start + left, start + right) for left, right in parts)


@dataclass(frozen=True)
class Quote:
    sentences: Sequence[Sentence]
    share: float
    """How much of the claim's wording they and their context contain."""
    consistent: bool
    """They have its figures, their passages have its names, and no negation is flipped."""


def best_quote(claim: Reading, sources: Sequence[Source]) -> Quote:
    pool = [sentence for source in sources for sentence in source.sentences]
    words, figures = set(claim.words), set(claim.figures)
    total = sum(claim.words.values())
    chosen: list[Sentence] = []

    def weight(terms: set[str]) -> float:
        return sum(map(claim.words.__getitem__, terms))

    def gain(sentence: Sentence) -> float:
        terms = sentence.reading.terms
        new = words & terms
        facts = len(figures & terms)
        if not chosen:
            if not new and not facts:
                return 0
            framed = weight((words - new) & sentence.context) * _CONTEXT_WORTH
            return weight(new) + facts + framed - _flips(claim, [sentence]) / 8
        # A figure must not be borrowed from a sentence on another subject.
        if facts and not terms.isdisjoint(claim.words):
            return weight(new) + facts
        return weight(new) if weight(new) >= max(_LEAST_GAIN * total, 1) else 0

    while pool and (words or figures) and len(chosen) < _MOST_SENTENCES:
        best = max(pool, key=gain)
        if gain(best) <= 0:
            break
        chosen.append(best)
        words -= best.reading.terms
        words -= best.context
        figures -= best.reading.terms
        figures -= best.context
    named = all(any(name in s.terms for s in sources) for name in claim.names)
    named = named and not _renames(claim, chosen, sources)
    counted = not figures and _figures_fit(claim, chosen)
    consistent = bool(chosen) and named and counted and not _opposes(claim, chosen)
    return Quote(chosen, 1 - weight(words) / total if total else 1.0, consistent)


def _figures_fit(claim: Reading, sentences: Sequence[Sentence]) -> bool:
    """Refuse a figure whose unit is elsewhere, or whose subject has another figure."""
    subjects = {s: claim.words.keys() & (s.reading.terms | s.context) for s in sentences}
    holders = [s for s in sentences if claim.figures & (s.reading.terms | s.context)]
    rivals = [s for s in sentences if s.reading.figures and s not in holders]
    return all(any(unit in subjects[s] for s in holders) for unit in claim.units) and not any(
        subjects[holder] - claim.counted < subjects[rival] - claim.counted
        for holder in holders
        for rival in rivals
    )


def _renames(claim: Reading, sentences: Sequence[Sentence], sources: Sequence[Source]) -> bool:
    """Say whether an unknown first word stands where the source has a name."""
    unknown = claim.openers.difference(*(claim.openers & source.terms for source in sources))
    places = {claim.followers.get(word) for word in unknown}
    return any(
        follower in places and name not in claim.terms and any(name in s.names for s in sources)
        for sentence in sentences
        for name, follower in sentence.reading.followers.items()
    )


def _opposes(claim: Reading, sentences: Sequence[Sentence]) -> bool:
    invented = claim.negated and not any(sentence.reading.negated for sentence in sentences)
    return invented or _flips(claim, sentences)


def _flips(claim: Reading, sentences: Sequence[Sentence]) -> bool:
    """Judge each word by the first sentence that has it."""
    denied, affirmed = claim.denied, claim.affirmed
    for sentence in sentences:
        source = sentence.reading
        if denied & source.affirmed or affirmed & source.denied:
            return True
        denied, affirmed = denied - source.terms, affirmed - source.terms
    return False
