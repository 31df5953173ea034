"""JSON from outside, checked so that Postgres can hold it."""

import itertools
import json
import math
from collections.abc import Iterator
from typing import Any

from infra.errors import InvalidInputError
from infra.text import is_storable, storable

_MAX_DEPTH = 32
_MAX_VALUES = 500_000
# Prose may come from anywhere, so it is repaired. Names and ids are refused, never altered.
_PROSE = ("text", "content")


def parse_json(data: bytes | str, name: str) -> Any:
    try:
        parsed = json.loads(data)
    except (ValueError, RecursionError) as error:
        where = f" ({error})" if isinstance(error, json.JSONDecodeError) else ""
        raise InvalidInputError.at(name, f"is not valid JSON{where}") from None
    return checked(parsed, () if name == "body" else (name,))


def checked(value: Any, path: tuple[str | int, ...], seen: Iterator[int] | None = None) -> Any:
    def refuse(problem: str) -> InvalidInputError:
        return InvalidInputError.at(storable(".".join(map(str, path)))[:200] or "body", problem)

    seen = seen or itertools.count()
    if next(seen) > _MAX_VALUES:
        raise InvalidInputError.at("body", f"holds more than {_MAX_VALUES} values")
    if len(path) > _MAX_DEPTH:
        raise refuse(f"is nested more than {_MAX_DEPTH} levels deep")
    if isinstance(value, dict):
        return {
            checked(key, (*path, "")): checked(v, (*path, key), seen) for key, v in value.items()
        }
    if isinstance(value, list):
        return [checked(item, (*path, at), seen) for at, item in enumerate(value)]
    if isinstance(value, float) and not math.isfinite(value):
        raise refuse("must be a finite number")
    if isinstance(value, str) and not is_storable(value):
        if path and path[-1] in _PROSE and "metadata" not in path:
            return storable(value)
        raise refuse("holds a NUL character or half of a surrogate pair")
    return value
