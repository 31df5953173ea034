"""Search across languages, with a second model's vectors beside the first's."""

from collections.abc import Mapping, Sequence, Set

import numpy as np

from infra.errors import Notice
from infra.models.embedding import Vectors, unit_length
from policy.gate import EmbeddingGate
from policy.scope import Tenant
from policy.sensitivity import Sensitivity
from retrieval import fusion
from retrieval.analysis.codes import has_code
from retrieval.sentences import sentence_spans

SWITCHED_OFF: Notice = {
    "code": "MULTILINGUAL_OFF",
    "message": "The question or a result is in a language that the embedding model does not "
    "know, so it is matched mainly by its words. An administrator can turn on `multilingual` in "
    "the workspace's retrieval settings, to search by meaning across languages.",
}

_MOST_SENTENCES = 16
# In another language, words match only where they are names or codes.
_MEANING_ACROSS, _MEANING_BESIDE_CODE = 0.9, 0.4
# What passages in the question's language keep of their scores when none is near it in meaning.
_LEAST_TRUST = 0.5


def passage_vector(model: EmbeddingGate, tenant: Tenant, text: str, language: str) -> Vectors:
    """Return the mean of the whole text's vector and its sentences'.

    Multilingual models are trained on sentences, and read only the start of a passage.
    """
    sentences = [text[start:end] for start, end in sentence_spans(text, language)]
    each = -(-len(sentences) // _MOST_SENTENCES) or 1
    parts = [" ".join(sentences[at : at + each]) for at in range(0, len(sentences), each)]
    vectors = model.embed(
        tenant, [text, *(parts if len(parts) > 1 else ())], Sensitivity.RESTRICTED
    )
    if len(vectors) > 1:
        vectors = unit_length(vectors[:1] + unit_length(vectors[1:].mean(axis=0, keepdims=True)))
    return np.asarray(vectors[0])


def fuse(
    in_own_language: Sequence[tuple[int, float]],
    foreign: Set[int],
    keyword: Mapping[int, float],
    cosines: Mapping[int, float],
    query: str,
) -> list[tuple[int, float]]:
    """Merge the ranking of passages in the question's language with the `foreign` passages.

    That ranking's best scores in full however poor it is, so it is weighed by how near the
    multilingual model, whose `cosines` cover both, finds any of its passages.
    """
    nearness = dict(fusion.fuse({}, cosines, 1))
    best = max((nearness.get(key, 0.0) for key, _ in in_own_language), default=0.0)
    trust = _LEAST_TRUST + (1 - _LEAST_TRUST) * best
    weight = _MEANING_BESIDE_CODE if has_code(query) else _MEANING_ACROSS
    scores = {key: score for key, score in fusion.fuse(keyword, cosines, weight) if key in foreign}
    return fusion.best_first(scores | {key: trust * score for key, score in in_own_language})
