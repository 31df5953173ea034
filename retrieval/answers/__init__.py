"""Picks from a search's results what an answer can rest on."""

from retrieval.answers.excerpts import Excerpt
from retrieval.answers.extracting import Extracts, extracts
from retrieval.answers.judgements import Confidence
from retrieval.answers.relevance import relevant_passages

__all__ = ["Confidence", "Excerpt", "Extracts", "extracts", "relevant_passages"]
