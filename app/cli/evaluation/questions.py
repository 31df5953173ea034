"""Reads a file of questions as the API's cases."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from app.cli.errors import Json
from app.cli.evaluation.records import bad_file, grade_of, name_of, read_records
from app.cli.output import note

_FIELDS = {
    "query": ("query", "question", "text"),
    "id": ("id", "query_id", "question_id"),
    "relevant": ("relevant",),
    "answers": ("answers", "answer", "expected_answer"),
    "forbidden": ("forbidden",),
    "answerable": ("answerable",),
}
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def read_questions(path: Path, *, quiet: bool = False) -> list[Json]:
    cases: dict[str, Json] = {}
    unused: set[str] = set()
    for number, (place, record) in enumerate(read_records(path, _FIELDS["query"]), 1):
        case = {"id": str(number), **_case(place, record)}
        if case["id"] in cases:
            raise bad_file(place, f'an earlier question has the id "{case["id"]}".')
        cases[case["id"]] = case
        unused.update(record)
    if not cases:
        raise bad_file(path, "there are no questions in it.")
    if not quiet and (unused := unused.difference([""], *_FIELDS.values())):
        note(f"Not used: {', '.join(sorted(unused))}. The fields are {', '.join(_FIELDS)}.")
    return list(cases.values())


def _case(place: str, record: Json) -> Json:
    case: Json = {}
    for field, names in _FIELDS.items():
        given = (record.get(name) for name in names)
        if filled := [value for value in given if value is not None and str(value).strip()]:
            case[field] = _read(place, field, filled[0])
    if "query" not in case:
        raise bad_file(place, "there is no `query`.")
    return case


def _read(place: str, field: str, value: Any) -> Any:
    if field in ("id", "query"):
        return name_of(place, value)
    if field == "answerable":
        if (truth := _TRUTH.get(str(value).strip().lower())) is None:
            raise bad_file(place, f'`answerable` must be true or false, not "{value}".')
        return truth
    several = _several(value)
    if field == "relevant" and isinstance(several, dict):
        return {name_of(place, name): grade_of(place, grade) for name, grade in several.items()}
    items = several if isinstance(several, list) else [several]
    names = [name for item in items if (name := name_of(place, item))]
    return dict.fromkeys(names, 1) if field == "relevant" else names


def _several(value: Any) -> Any:
    """A cell holds JSON, or values with `|` between them."""
    if not isinstance(value, str):
        return value
    if value.startswith(("[", "{")):
        with suppress(ValueError):
            return json.loads(value)
    return value.split("|")
