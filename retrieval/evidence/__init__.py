"""Decides whether retrieved passages answer a question, and which of their sentences do."""

from retrieval.evidence.extracts import best_extracts
from retrieval.evidence.relevance import relevant
from retrieval.evidence.types import Candidate, Extract, Question, Similarities, WeightedTerm

__all__ = [
    "Candidate",
    "Extract",
    "Question",
    "Similarities",
    "WeightedTerm",
    "best_extracts",
    "relevant",
]
