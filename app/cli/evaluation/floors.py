"""The least that `--fail-under` accepts of a metric."""

import re
from dataclasses import dataclass

import typer

from app.cli.errors import Json

_MAIN_METRICS = {"RETRIEVAL": "ndcg_at_10", "ANSWER": "answer_present"}
_FORM = re.compile(r"(?:([a-z_0-9]+)=)?(0?\.\d+|0|1(?:\.0+)?)")


@dataclass(frozen=True)
class Floor:
    metric: str | None
    value: float

    @classmethod
    def parse(cls, given: str) -> "Floor":
        if not (found := _FORM.fullmatch(given.lower().replace("@", "_at_").replace(" ", ""))):
            problem = f'"{given}" is neither a number from 0 to 1 nor like recall_at_10=0.9.'
            raise typer.BadParameter(problem, param_hint="--fail-under")
        return cls(found[1], float(found[2]))

    def shortfall(self, run: Json) -> str | None:
        metric, measured = self.metric or _MAIN_METRICS[run["kind"]], run["metrics"]
        if metric not in measured:
            return f"The run has no {metric}. It has: {', '.join(sorted(measured)) or 'nothing'}."
        if measured[metric] < self.value - 1e-12:
            return f"{metric} is {measured[metric]:.4f}, under {self.value:g}."
        return None
