"""Dify's `metadata_condition`, as the documents that meet it.

Metadata is any JSON, so values are compared here, where one of the wrong kind just does not match.
"""

import json
import math
import operator
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.contract import models
from infra.errors import InvalidInputError
from policy.scope import MemberTx
from retrieval import access
from retrieval import documents as corpus
from retrieval.query import Filters
from retrieval.tables import documents

_Test = Callable[[Any], bool]

# Each id is a parameter of the search's statements, and Postgres takes 65,535.
_MOST_DOCUMENTS = 30_000


def _text(value: Any) -> str | None:
    if value is None or isinstance(value, list | dict):
        return None
    return value if isinstance(value, str) else json.dumps(value)


def _number(value: Any) -> float | None:
    try:
        number = float(_text(value) or "")
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _moment(value: Any) -> float | None:
    """From Unix seconds, which Dify's date picker gives, or from ISO 8601."""
    try:
        moment = datetime.fromisoformat(value)
    except (TypeError, ValueError):
        return _number(value)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _choices(value: Any) -> set[str | None] | None:
    if isinstance(value, str):
        return {choice.strip() for choice in value.split(",")}
    return set(map(_text, value)) if isinstance(value, list) else None


_WANTS: dict[object, str] = {
    _text: "a string",
    _number: "a number",
    _moment: "an ISO 8601 date or Unix seconds",
    _choices: "a list",
}
_COMPARISONS: dict[str, tuple[Callable[[Any], Any], Callable[[Any, Any], bool]]] = {
    "contains": (_text, operator.contains),
    "start with": (_text, str.startswith),
    "end with": (_text, str.endswith),
    "is": (_text, operator.eq),
    "in": (_choices, lambda held, wanted: held in wanted),
    "=": (_number, operator.eq),
    ">": (_number, operator.gt),
    "<": (_number, operator.lt),
    "≥": (_number, operator.ge),
    "≤": (_number, operator.le),
    "before": (_moment, operator.lt),
    "after": (_moment, operator.gt),
}
_OPPOSITES = {
    "not contains": "contains",
    "is not": "is",
    "not in": "in",
    "not empty": "empty",
    "≠": "=",
}


def _test(name: str, given: Any, at: int) -> _Test:
    if name in _OPPOSITES:
        opposite = _test(_OPPOSITES[name], given, at)
        return lambda held: not opposite(held)
    if name == "empty":
        return lambda held: held in (None, "", [], {})
    read, compare = _COMPARISONS[name]
    if (wanted := read(given)) is None:
        field = f"metadata_condition.conditions.{at}.value"
        raise InvalidInputError.at(field, f"must be {_WANTS[read]}")

    def passes(held: Any) -> bool:
        items = map(_text if read is _choices else read, held if isinstance(held, list) else [held])
        return any(item is not None and compare(item, wanted) for item in items)

    return passes


def matching(
    tx: MemberTx, wanted: models.DifyConditions | None, within: Filters
) -> list[UUID] | None:
    """Among the documents that the caller may read. None if there is no condition."""
    if not (wanted and wanted.conditions):
        return None
    tests = [_test(c.comparison_operator, c.value, at) for at, c in enumerate(wanted.conditions)]
    combine = any if wanted.logical_operator == "or" else all
    values = [documents.c.metadata[condition.name] for condition in wanted.conditions]
    readable = tx.here(documents), corpus.in_library(tx), *access.filter_conditions(within)
    found = [
        document_id
        for document_id, *held in tx.execute(sa.select(documents.c.id, *values).where(*readable))
        if combine(test(value) for test, value in zip(tests, held, strict=True))
    ]
    if len(found) > _MOST_DOCUMENTS:
        problem = f"matches over {_MOST_DOCUMENTS} documents. Narrow it, or use a project"
        raise InvalidInputError.at("metadata_condition", problem)
    return found
