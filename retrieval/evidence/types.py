"""What goes into a judgement of evidence, and what comes out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

Similarities = Callable[[Sequence[str]], Sequence[float]]
"""Embeds the texts and returns the cosine of each with the question."""


@dataclass(frozen=True)
class WeightedTerm:
    forms: frozenset[str]
    weight: float
    document_frequency: int
    """How many of the workspace's passages contain the term."""


@dataclass(frozen=True)
class Question:
    text: str
    terms: Sequence[WeightedTerm]
    """Every term from `query_terms`, including those that no passage contains."""

    passage_count: int
    follows: Sequence[tuple["Question", float]] = ()
    """What it cannot be understood without, each with a weight beside its own, which is 1."""

    said: str = ""
    """The opening of the answer that it follows."""


@dataclass(frozen=True)
class Candidate:
    text: str
    context: str
    """The document's title and the headings above the passage."""

    language: str
    similarity: float | None
    """The passage's cosine with the question, or None when either has no vector."""


@dataclass(frozen=True)
class Extract:
    candidate: int
    """A position in the list of candidates. The offsets are into that candidate's text."""

    start: int
    end: int
