"""Joins a follow-up with the questions that it follows."""

from retrieval.evidence.types import Question, WeightedTerm

# "And on the hose?" after the pump's warranty: the hose must count for more than the pump.
_BORROWED = 0.6


def in_context(question: Question) -> Question:
    """Return the question with the terms that it borrows, at a lower weight than its own."""
    terms = list(question.terms)
    for other, weight in question.follows:
        taken = {form for term in terms for form in term.forms}
        terms += [
            WeightedTerm(term.forms, term.weight * weight * _BORROWED, term.document_frequency)
            for term in other.terms
            if term.document_frequency and taken.isdisjoint(term.forms)
        ]
    return Question(question.text, terms, question.passage_count)
