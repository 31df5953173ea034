"""How much of a question a text contains."""

from math import log

from retrieval.analysis import index_terms
from retrieval.evidence.types import Question


def coverage(question: Question, text: str, language: str) -> float:
    present = set(index_terms(text, language))
    weights = [
        (term, term.weight * log(1 + (question.passage_count + 1) / (term.document_frequency + 1)))
        for term in question.terms
    ]
    total = sum(weight for _, weight in weights)
    return sum(weight for term, weight in weights if term.forms & present) / total if total else 0
