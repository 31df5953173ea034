"""Puts first the passages that hold a phrase which the query has in quotation marks."""

from collections.abc import Sequence, Set

import numpy as np
import regex

from policy.scope import MemberTx
from retrieval import access, fusion, passages, postings
from retrieval.analysis import query_terms
from retrieval.analysis.folding import fold_accents, fold_case, normalize
from retrieval.analysis.tokens import is_unspaced
from retrieval.keyword import KeywordScores, Statistics
from retrieval.query import RetrievalQuery

# An opening mark follows no figure or letter: 27" is a measure.
_QUOTED = regex.compile(r'(?<![\d\p{Latin}])["“„«「]([^"“”„«»「」\n]{2,200})["”“»」]')
_NOT_WORD = regex.compile(r"[^\p{L}\p{M}\p{N}]+")
_MOST_PHRASES = 4
# The index has no positions, so this many of the best passages with the words are read.
_MOST_READ = 200


def without_phrases(text: str) -> str:
    return _QUOTED.sub(" ", text, concurrent=False)


def holders(
    tx: MemberTx, query: RetrievalQuery, text: str, scores: KeywordScores, corpus: Statistics
) -> list[int]:
    """Return the passages that the query may return and that hold all its phrases, best first."""
    quoted = [one for one in _QUOTED.findall(text, concurrent=False) if _folded(one).strip()]
    quoted = quoted[:_MOST_PHRASES]
    terms = [term for phrase in quoted for term in query_terms(phrase, corpus.languages)]
    if not terms:
        return []
    hashes = [[postings.term_hash(form) for form in term.forms] for term in terms]
    read = postings.read(
        tx, [one for forms in hashes for one in forms], current_only=query.current_only
    )
    each = [
        np.unique(np.concatenate([read[one]["key"] for one in forms])) for forms in hashes if forms
    ]
    keys, counts = np.unique(np.concatenate(each), return_counts=True)
    with_all = keys[counts == len(each)].tolist()
    ranked = [*scores.best(len(with_all), with_all)] if with_all else []
    # A phrase of stop words adds nothing to any score.
    ranked += sorted(set(with_all) - set(ranked))
    readable = access.readable_among(tx, query, ranked, _MOST_READ)
    return [
        passage.key
        for passage in passages.in_order(tx, [(key, 0) for key in readable], None, _MOST_READ)
        if all(_holds(passage.indexed_text, phrase) for phrase in quoted)
    ]


def first(
    ranking: list[tuple[int, float]], keys: Sequence[int] | Set[int]
) -> list[tuple[int, float]]:
    """Give these passages the upper half of the scale, and all others the lower."""
    if not keys:
        return ranking
    scores = dict(ranking)
    lower = {key: score * 0.49 for key, score in ranking}
    return fusion.best_first(lower | {key: (1 + scores.get(key, 0)) / 2 for key in keys})


def _holds(text: str, phrase: str) -> bool:
    wanted = _folded(phrase)
    return (wanted.strip() if is_unspaced(wanted.strip()) else wanted) in _folded(text)


def _folded(text: str) -> str:
    words = _NOT_WORD.sub(" ", fold_accents(fold_case(normalize(text))), concurrent=False)
    return f" {words.strip()} "
