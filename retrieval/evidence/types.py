"""What goes into a judgement of evidence."""

from collections.abc import Sequence
from dataclasses import dataclass

from infra.models.embedding import CosineThresholds
from retrieval.analysis import UNDETERMINED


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

    language: str = UNDETERMINED

    @property
    def with_earlier(self) -> str:
        """Its text after those of the questions that it follows, for a model that reads one."""
        return " ".join([*(other.text for other, _ in reversed(self.follows)), self.text])


@dataclass(frozen=True)
class Candidate:
    text: str
    context: str
    """The document's title and the headings above the passage."""

    language: str
    similarity: float | None
    """The passage's cosine with the question, or None when either has no vector."""

    scale: CosineThresholds | None = None
    """What that cosine means. Without it, only words count."""

    is_foreign: bool = False
    """It is in another language than the question, so they are not expected to share words."""
