"""Chooses the sentences that answer a question."""

from collections.abc import Sequence

from retrieval.evidence.coverage import coverage
from retrieval.evidence.relevance import relevant
from retrieval.evidence.types import Candidate, Extract, Question, Similarities
from retrieval.sentences import sentence_spans


def best_extracts(
    question: Question,
    candidates: Sequence[Candidate],
    similarities: Similarities | None,
    *,
    calibrated: bool,
) -> list[Extract]:
    """Return the best one to three sentences, best first, or none when nothing answers."""
    scored = []
    for index in relevant(question, candidates, calibrated=calibrated):
        candidate = candidates[index]
        for start, end in sentence_spans(candidate.text, candidate.language):
            score = coverage(question, candidate.text[start:end], candidate.language)
            scored.append((score, Extract(index, start, end)))
    return [extract for _, extract in sorted(scored, key=lambda item: -item[0])[:3]]
