"""A run's metrics and warnings, from those of its cases."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean

import numpy as np

from infra.errors import Notice
from infra.schema import Row


def is_latency(metric: str) -> bool:
    return metric.endswith("_ms")


def metrics(scores: Iterable[Row]) -> tuple[dict[str, float], dict[str, int]]:
    """Each metric, and how many cases it rests on."""
    values: defaultdict[str, list[float]] = defaultdict(list)
    for score in scores:
        for name, value in score.metrics.items():
            values[name].append(value)
    summed, counts = {}, {}
    for name, each in values.items():
        if is_latency(name):
            for share in (50, 95):
                percentile = f"{name.removesuffix('_ms')}_p{share}_ms"
                summed[percentile] = round(float(np.percentile(each, share)), 2)
                counts[percentile] = len(each)
        else:
            summed[name], counts[name] = fmean(each), len(each)
    return summed, counts


def warnings(scores: Sequence[Row]) -> list[Notice]:
    """One for each code, with its first case."""
    cases: defaultdict[str, set[str]] = defaultdict(set)
    first: dict[str, str] = {}
    for score in scores:
        for notice in score.warnings:
            cases[notice["code"]].add(score.case_id)
            first.setdefault(notice["code"], f'"{score.case_id}": {notice["message"]}')
    return [
        {"code": code, "message": f"In {len(cases[code])} of {len(scores)} cases, first {example}"}
        for code, example in first.items()
    ]
