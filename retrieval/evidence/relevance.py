"""Which passages are on a question's topic."""

from collections.abc import Sequence

from retrieval.evidence.coverage import coverage
from retrieval.evidence.types import Candidate, Question


def relevant(question: Question, candidates: Sequence[Candidate], *, calibrated: bool) -> list[int]:
    """Return the positions of the candidates worth giving to a chat model, in order."""
    return [
        index
        for index, candidate in enumerate(candidates)
        if coverage(question, f"{candidate.context}\n{candidate.text}", candidate.language) >= 0.3
        or (calibrated and (candidate.similarity or 0) >= 0.35)
    ]
