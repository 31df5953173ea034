"""Scores that can be held against a threshold. A search's own only rank its results."""

from itertools import accumulate
from math import exp

from policy.scope import Scope
from retrieval.answers.comparing import Comparers
from retrieval.evidence.coverage import Wording
from retrieval.evidence.support import assess
from retrieval.models import SearchModels
from retrieval.query import RetrievalResult

# Support this far above the bar scores 0.73, and as far below it 0.27.
_SPREAD = 0.12


def absolute(scope: Scope, models: SearchModels, found: RetrievalResult) -> list[float]:
    """One for each passage, never rising. The bar that evidence must pass is at 0.5."""
    wording, scores = Wording(found.question), []
    comparers = Comparers.of(scope, models, found)
    for passage in found.passages:
        assessed = assess(
            found.question, wording, comparers.for_passage(passage).candidate(passage)
        )
        scores.append(round(1 / (1 + exp(-assessed.support() / _SPREAD)), 4))
    # Dify sorts by score. What the search ranked above good evidence may be a paraphrase that
    # only the embedding model or the reranker recognised, so it keeps its place.
    return list(accumulate(reversed(scores), max))[::-1]
