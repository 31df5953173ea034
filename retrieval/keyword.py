"""BM25, with each workspace's own statistics."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from infra.statements import Statement
from policy.scope import TenantTx
from retrieval import postings
from retrieval.analysis import query_terms
from retrieval.evidence import Question, WeightedTerm
from retrieval.postings import Postings, term_hash
from retrieval.query import RetrievalQuery

K1 = 1.2
B = 0.75

_STATISTICS = Statement("""
    SELECT is_current, language, chunks, length, rebuild_total > 0 AS rebuilding, next_key
    FROM index_statistics JOIN index_state USING (workspace_id) WHERE workspace_id = :workspace
""")


@dataclass(frozen=True)
class Statistics:
    """Of the passages that the query covers, whoever may read them."""

    languages: Counter[str]
    passages: int
    mean_length: float
    passages_in_all_versions: int
    rebuilding: bool
    next_key: int
    """It moves whenever passages are added."""


def statistics(tx: TenantTx, query: RetrievalQuery) -> Statistics:
    rows = tx.rows(_STATISTICS)
    languages: Counter[str] = Counter()
    length = 0
    for row in rows:
        if row.is_current or not query.current_only:
            languages[row.language] += row.chunks
            length += row.length
    passages = languages.total()
    return Statistics(
        +languages,
        passages,
        max(1.0, length / max(1, passages)),
        sum(row.chunks for row in rows),
        any(row.rebuilding for row in rows),
        rows[0].next_key if rows else 0,
    )


class Terms:
    """The terms of several texts, of which the first is the question, and their postings."""

    def __init__(
        self, tx: TenantTx, query: RetrievalQuery, texts: Sequence[str], corpus: Statistics
    ) -> None:
        analysed = [query_terms(text, corpus.languages) if text else [] for text in texts]
        hashes = {
            form: term_hash(form) for terms in analysed for term in terms for form in term.forms
        }
        found = postings.read(tx, list(hashes.values()), current_only=query.current_only)
        self.questions: list[Question] = []
        self._scored: list[list[tuple[Postings, float]]] = []
        self._sizes: list[float] = []
        self._corpus = corpus
        self._postings = {form: found[hashed] for form, hashed in hashes.items()}
        for text, terms in zip(texts, analysed, strict=True):
            weighted, scored, present = [], [], []
            for term in terms:
                lists = [found[hashes[form]] for form in term.forms]
                frequency = min(corpus.passages, sum(map(len, lists)))
                weighted.append(WeightedTerm(term.forms, term.weight, frequency))
                weight = term.weight * self._idf(frequency)
                scored += [(hits, weight) for hits in lists if len(hits)]
                present += [weight] if frequency else []
            self.questions.append(Question(text, weighted, corpus.passages))
            self._scored.append(scored)
            self._sizes.append(math.hypot(*present))

    def keys_of(self, forms: Iterable[str]) -> list[int]:
        """Return the passages with any of a term's forms, whoever may read them."""
        return [key for form in forms for key in self._postings[form]["key"].tolist()]

    def scores(self, weights: Sequence[float], *, leans: bool = False) -> "KeywordScores":
        """Each further text is scaled to the question's size, so that its length gains it nothing.

        Unless the question leans, history thus finds nothing where its own words find nothing.
        """
        size = max(*self._sizes[:2], self._idf(1) if leans else 0.0)
        scored = list(self._scored[0])
        for more, own_size, share in zip(
            self._scored[1:], self._sizes[1:], weights[1:], strict=True
        ):
            if share and own_size:
                scored += [(hits, weight * share * size / own_size) for hits, weight in more]
        return KeywordScores(*_summed(scored, self._corpus.mean_length))

    def _idf(self, frequency: int) -> float:
        return math.log(1 + (self._corpus.passages - frequency + 0.5) / (frequency + 0.5))


class KeywordScores:
    """Every passage's score. Its keys must pass `candidates` before anything is shown of them."""

    def __init__(self, keys: NDArray[np.intp], scores: NDArray[np.float64]) -> None:
        self._keys, self._scores = keys, scores

    def best(self, count: int, among: list[int] | None = None) -> dict[int, float]:
        keys, scores = self._keys, self._scores
        if among is not None:
            allowed = np.isin(keys, among)
            keys, scores = keys[allowed], scores[allowed]
        if len(keys) > count:
            reached = scores >= np.partition(scores, -count)[-count]
            keys, scores = keys[reached], scores[reached]
        order = np.argsort(-scores, kind="stable")[:count]
        return dict(zip(keys[order].tolist(), scores[order].tolist(), strict=True))


def _summed(
    scored: list[tuple[Postings, float]], mean_length: float
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    if not scored:
        return np.empty(0, np.intp), np.empty(0)
    keys, parts = [], []
    for hits, weight in scored:
        frequency = hits["frequency"].astype(np.float32)
        damping = hits["length"] * np.float32(K1 * B / mean_length) + np.float32(K1 * (1 - B))
        keys.append(hits["key"])
        parts.append(frequency * np.float32(weight * (K1 + 1)) / (frequency + damping))
    totals = np.bincount(np.concatenate(keys), np.concatenate(parts))
    matched = np.flatnonzero(totals > 0)
    return matched, totals[matched].astype(np.float64)
