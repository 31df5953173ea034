"""Measures of one ranking, as trec_eval defines them. A grade above zero is relevant."""

import math
from collections.abc import Iterable, Mapping, Sequence

Grades = Mapping[str, int]


def ndcg(ranking: Sequence[str], grades: Grades, k: int) -> float:
    """A document's gain is its grade."""
    ideal = _discounted(sorted(grades.values(), reverse=True)[:k])
    return _discounted(grades.get(name, 0) for name in ranking[:k]) / ideal if ideal else 0.0


def recall(ranking: Sequence[str], grades: Grades, k: int) -> float:
    relevant = sum(grade > 0 for grade in grades.values())
    return _hits(ranking[:k], grades) / relevant if relevant else 0.0


def precision(ranking: Sequence[str], grades: Grades, k: int) -> float:
    return _hits(ranking[:k], grades) / k


def reciprocal_rank(ranking: Sequence[str], grades: Grades) -> float:
    return next((1 / rank for rank, name in enumerate(ranking, 1) if grades.get(name, 0) > 0), 0.0)


def of_ranking(ranking: Sequence[str], grades: Grades, cutoffs: Iterable[int]) -> dict[str, float]:
    measured = {
        f"{measure.__name__}_at_{k}": measure(ranking, grades, k)
        for k in cutoffs
        for measure in (ndcg, recall, precision)
    }
    return {**measured, "mrr": reciprocal_rank(ranking, grades)}


def _hits(ranking: Sequence[str], grades: Grades) -> int:
    return sum(grades.get(name, 0) > 0 for name in ranking)


def _discounted(gains: Iterable[int]) -> float:
    return sum(max(gain, 0) / math.log2(rank + 1) for rank, gain in enumerate(gains, 1))
