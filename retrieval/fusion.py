"""Combines the keyword and vector halves of a search into one ranking."""

from collections.abc import Mapping, Set
from operator import itemgetter

from retrieval.analysis import UNDETERMINED
from retrieval.analysis.codes import has_code, is_lookup
from retrieval.analysis.query_language import is_latin, possible_languages

_KNOWN_LANGUAGE = 0.45
_UNDESCRIBED_MODEL = 0.4
# A model still matches names and cognates in a language it never learnt, if it can read the script.
_UNKNOWN_LANGUAGE = 0.2
_UNKNOWN_SCRIPT = 0.1
# To a model, PPR-9087 and PPR-9078 mean the same.
_QUERY_WITH_CODE = 0.2
_LOOKUP = 0.05

# Cosines closer together than this are not stretched over the whole scale.
_MIN_COSINE_RANGE = 0.1


def semantic_weight(
    languages: Mapping[str, int], model_languages: frozenset[str] | None, query: str
) -> float:
    """Return the vector half's share of the fused score."""
    if is_lookup(query, languages):
        return _LOOKUP
    weight = _language_weight(languages, model_languages, query)
    return min(weight, _QUERY_WITH_CODE) if has_code(query) else weight


def _language_weight(
    languages: Mapping[str, int], model_languages: frozenset[str] | None, query: str
) -> float:
    if model_languages is None:
        return _UNDESCRIBED_MODEL
    latin = is_latin(query)
    floor = _UNKNOWN_LANGUAGE if latin else _UNKNOWN_SCRIPT
    shares = possible_languages(query, languages)
    known = sum(
        share
        for language, share in shares.items()
        if language in model_languages or (language == UNDETERMINED and latin)
    )
    return floor + (_KNOWN_LANGUAGE - floor) * known


def fuse(
    keyword: Mapping[int, float],
    semantic: Mapping[int, float],
    semantic_weight: float,
    *,
    unembedded: Set[int] = frozenset(),
) -> list[tuple[int, float]]:
    """Return each passage key with a score from 0 to 1, best first, lower keys first in a tie.

    `keyword` holds BM25 scores and `semantic` cosines. Scores rank one query's results: the best
    of each half counts in full however poor it is. `unembedded` names the passages that have no
    vector, which are judged on their words alone.
    """
    words = _scaled(keyword, floor=0.0)
    cosines = semantic.values()
    meaning = _scaled(
        semantic, floor=min(min(cosines), max(cosines) - _MIN_COSINE_RANGE) if semantic else 0.0
    )
    share = semantic_weight if keyword and semantic else float(bool(semantic))
    scores = {key: s if key in unembedded else s - share * s for key, s in words.items()}
    for key, by_meaning in meaning.items():
        by_words = words.get(key, 0.0)
        scores[key] = by_words + share * (by_meaning - by_words)
    return best_first(scores)


def best_first(scores: Mapping[int, float]) -> list[tuple[int, float]]:
    return sorted(sorted(scores.items()), key=itemgetter(1), reverse=True)


def _scaled(scores: Mapping[int, float], floor: float) -> dict[int, float]:
    span = max(scores.values(), default=floor) - floor
    if span <= 0:
        return dict.fromkeys(scores, 0.0)
    return {key: (score - floor) / span if score > floor else 0.0 for key, score in scores.items()}
