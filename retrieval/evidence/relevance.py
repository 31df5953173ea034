"""Which passages are on a question's topic."""

from collections.abc import Sequence

from retrieval.evidence.context import in_context
from retrieval.evidence.coverage import Wording
from retrieval.evidence.support import assess
from retrieval.evidence.types import Candidate, Question

# A chat model can decline what does not answer, but cannot use what it was never given.
_STRICTNESS = 0.65


def relevant(question: Question, candidates: Sequence[Candidate], *, calibrated: bool) -> list[int]:
    """Return the positions of the candidates worth giving to a chat model, in order.

    Whatever search ranked above a passage on the topic stays too: it may be a paraphrase that
    only the embedding model recognised.
    """
    readings = [question]
    if question.follows:
        readings += [in_context(question), *(other for other, _ in question.follows)]
    wordings = [Wording(reading) for reading in readings]
    for index in reversed(range(len(candidates))):
        for reading, wording in zip(readings, wordings, strict=True):
            found = assess(reading, wording, candidates[index], calibrated=calibrated)
            if found.support(strictness=_STRICTNESS) >= 0:
                return list(range(index + 1))
    return []
