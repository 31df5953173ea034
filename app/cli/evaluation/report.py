"""The tables that `eval` prints."""

from app.cli.errors import Json
from app.cli.output import one_line, say

_MOST_CASES = 10


def show_run(run: Json, forbidden_in: list[str]) -> None:
    say(f"Run {run['id']}: {run['kind']}, {run['strategy']}, {run['status']}")
    rows = [
        [name, _number(name, run["metrics"][name]), str(run["case_counts"][name])]
        for name in _in_order(run["metrics"])
    ]
    _table(["Metric", "Value", "Cases"], rows)
    if forbidden_in:
        more = ", …" if len(forbidden_in) > _MOST_CASES else ""
        say(f"\nForbidden documents in: {one_line(', '.join(forbidden_in[:_MOST_CASES]))}{more}")


def show_comparison(comparison: Json) -> None:
    changed = ", ".join(comparison["changed"]) or "nothing"
    say(f"\nAgainst the baseline, on {comparison['case_count']} cases. Changed: {changed}.")
    rows = []
    for name in _in_order(comparison["metrics"]):
        found = comparison["metrics"][name]
        means = [_number(name, found[side]) for side in ("baseline", "value")]
        difference = _number(name, found["difference"], "+")
        rows.append([name, *means, difference, f"{found['p_value']:.4f}"])
    _table(["Metric", "Baseline", "This run", "Difference", "p"], rows)
    say(f"\nCases that got worse: {len(comparison['worse'])}")
    for case in comparison["worse"][:_MOST_CASES]:
        changes = ", ".join(f"{name} {by:+.2f}" for name, by in case["differences"].items())
        say(f"  {one_line(case['case_id'])}: {changes}")


def _in_order(metrics: Json) -> list[str]:
    return sorted(metrics, key=lambda name: (name.endswith("_ms"), "ndcg" not in name, name))


def _number(metric: str, value: float, sign: str = "") -> str:
    return f"{value:{sign}.{1 if metric.endswith('_ms') else 4}f}"


def _table(header: list[str], rows: list[list[str]]) -> None:
    first, *widths = (max(map(len, column)) for column in zip(header, *rows, strict=True))
    for row in (header, *rows):
        cells = (cell.rjust(width) for cell, width in zip(row[1:], widths, strict=True))
        say("  ".join([row[0].ljust(first), *cells]), bold=row is header)
