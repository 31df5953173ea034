"""How a run differs from a baseline, on the cases that they share."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from app.evaluations.significance import p_value
from app.evaluations.summary import is_latency
from infra.errors import ConflictError
from infra.schema import Row

_LOWER_IS_BETTER = {"abstention_answerable"}


def compare(
    run: Row, scores: Sequence[Row], baseline: Row, baseline_scores: Sequence[Row]
) -> dict[str, Any]:
    if not (run.finished_at and baseline.finished_at):
        raise ConflictError("Wait until both runs have ended.", code="RUN_NOT_ENDED")
    earlier = {(score.case_id, score.query): score.metrics for score in baseline_scores}
    paired = [score for score in scores if (score.case_id, score.query) in earlier]
    if not paired:
        message = "The runs have no case with the same id and query."
        raise ConflictError(message, code="NO_COMMON_CASES")
    pairs: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    worse: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for score in paired:
        before = earlier[score.case_id, score.query]
        for name in sorted(before.keys() & score.metrics.keys()):
            pairs[name].append((before[name], score.metrics[name]))
            difference = score.metrics[name] - before[name]
            loss = difference if name in _LOWER_IS_BETTER else -difference
            if loss > 1e-9 and not is_latency(name):
                worse[score.case_id][name] = difference
    worst_first = sorted(worse, key=lambda case_id: -sum(map(abs, worse[case_id].values())))
    how, baseline_how = _how(run), _how(baseline)
    return {
        "case_count": len(paired),
        "metrics": {name: _difference(each) for name, each in pairs.items()},
        "worse": [{"case_id": case_id, "differences": worse[case_id]} for case_id in worst_first],
        "changed": [name for name in how if how[name] != baseline_how.get(name)],
    }


def _difference(pairs: Sequence[tuple[float, float]]) -> dict[str, float]:
    differences = [after - before for before, after in pairs]
    return {
        "baseline": fmean(before for before, _ in pairs),
        "value": fmean(after for _, after in pairs),
        "difference": fmean(differences),
        "p_value": p_value(differences),
        "case_count": len(pairs),
    }


def _how(run: Row) -> dict[str, Any]:
    options = {name: getattr(run, name) for name in ("kind", "strategy", "filters", "k", "corpus")}
    return {**options, **run.configuration}
