"""Which passages are worth giving to a chat model."""

from policy.scope import Scope
from retrieval.answers import by_cross_encoder
from retrieval.answers.comparing import Comparers
from retrieval.evidence.context import in_context
from retrieval.evidence.coverage import Wording
from retrieval.evidence.support import assess
from retrieval.models import SearchModels
from retrieval.query import Passage, RetrievalResult

# A chat model can decline what does not answer, but cannot use what it was never given.
_STRICTNESS, _LEAST_MARGIN = 0.65, -0.5


def relevant_passages(scope: Scope, models: SearchModels, found: RetrievalResult) -> list[Passage]:
    """Return the results down to the last that is on the question's topic.

    Whatever search ranked above that one stays too: it may be a paraphrase that only a model with
    no known scale recognised.
    """
    question, comparers = found.question, Comparers.of(scope, models, found)
    readings = [question]
    if question.follows:
        readings += [in_context(question), *(other for other, _ in question.follows)]
    wordings = [Wording(reading) for reading in readings]

    def is_on_topic(passage: Passage) -> bool:
        relevance, candidate = passage.relevance, comparers.for_passage(passage).candidate(passage)
        if (
            relevance is not None
            and by_cross_encoder.margin(comparers.main, passage, relevance) >= _LEAST_MARGIN
        ):
            return True
        return any(
            assess(reading, wording, candidate).support(strictness=_STRICTNESS) >= 0
            for reading, wording in zip(readings, wordings, strict=True)
        )

    for count in range(len(found.passages), 0, -1):
        if is_on_topic(found.passages[count - 1]):
            return found.passages[:count]
    return []
