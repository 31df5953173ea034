"""A question, and what should come of it."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, field
from typing import Any

from app.contract import models
from infra.errors import InvalidInputError
from policy.sensitivity import Sensitivity, highest


@dataclass(frozen=True)
class Case:
    id: str
    query: str
    relevant: dict[str, int] = field(default_factory=dict)
    answers: list[str] = field(default_factory=list)
    forbidden: list[str] = field(default_factory=list)
    answerable: bool | None = None
    sensitivity: str = "PUBLIC"
    private: bool = False

    @property
    def wanted(self) -> set[str]:
        return {name for name, grade in self.relevant.items() if grade > 0}

    def is_answerable(self, in_corpus: Set[str]) -> bool:
        if self.answerable is not None:
            return self.answerable
        return bool(self.wanted & in_corpus if self.wanted else self.answers)


def stored(cases: Sequence[models.EvaluationCase]) -> list[dict[str, Any]]:
    seen: set[str] = set()
    for at, case in enumerate(cases):
        if case.id in seen:
            raise InvalidInputError.at(f"cases.{at}.id", "is the id of an earlier case")
        seen.add(case.id)
    return [case.model_dump(exclude_none=True) for case in cases]


def highest_class(cases: Sequence[dict[str, Any]]) -> Sensitivity:
    return highest(Sensitivity(case.get("sensitivity", "PUBLIC")) for case in cases)
