"""Measures texts against a question, and claims against their sources."""

from retrieval.evidence.types import Candidate, Question, WeightedTerm

__all__ = ["Candidate", "Question", "WeightedTerm"]
