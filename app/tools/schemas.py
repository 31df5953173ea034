"""JSON Schema for tools' input. A tenant's schema must fetch nothing, and be quick to check."""

import json
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

import jsonschema_rs

from infra.errors import InvalidInputError

_MOST_SCHEMA_BYTES = 32 * 1024
_MOST_INPUT_BYTES = 128 * 1024
_MOST_NODES, _MOST_DEPTH, _MOST_WORK = 5000, 64, 300_000
# These make the work of a check grow faster than the schema.
_REFUSED = {"$dynamicRef", "$recursiveRef", "$anchor", "unevaluatedProperties", "unevaluatedItems"}


def _validator(schema: Mapping[str, Any]) -> Any:
    linear = jsonschema_rs.RegexOptions()
    return jsonschema_rs.validator_for(dict(schema), pattern_options=linear, offline=True)


def check_schema(schema: Mapping[str, Any]) -> None:
    try:
        if len(json.dumps(schema)) > _MOST_SCHEMA_BYTES:
            raise ValueError(f"must be at most {_MOST_SCHEMA_BYTES} bytes")
        if schema.get("type", "object") != "object":
            raise ValueError("must describe an object")
        _expand(schema, schema, count(), 0)
        _validator(schema)
    except (ValueError, jsonschema_rs.ReferencingError) as error:
        raise InvalidInputError.at("input_schema", str(error).partition("\n")[0][:300]) from None


def _expand(root: Mapping[str, Any], node: Any, seen: Iterator[int], depth: int) -> None:
    if next(seen) > _MOST_NODES or depth > _MOST_DEPTH:
        raise ValueError("is recursive, or too large once its references are followed")
    if isinstance(node, dict):
        if refused := node.keys() & (_REFUSED | {"$id"} if depth else _REFUSED):
            raise ValueError(f"must not use {min(refused)}")
        if isinstance(reference := node.get("$ref"), str):
            _expand(root, _target(root, reference), seen, depth + 1)
    for child in node.values() if isinstance(node, dict) else node if type(node) is list else ():
        _expand(root, child, seen, depth + 1)


def _target(root: Mapping[str, Any], reference: str) -> Any:
    home, _, name = reference.removeprefix("#/").partition("/")
    found = root.get(home) if reference.startswith(("#/$defs/", "#/definitions/")) else None
    if not (isinstance(found, dict) and name in found and not set(name) & set("%~/")):
        raise ValueError("may refer only to its own $defs")
    return found[name]


def check_input(schema: Mapping[str, Any], given: Mapping[str, Any]) -> None:
    if len(json.dumps(given, ensure_ascii=False).encode()) > _MOST_INPUT_BYTES:
        raise InvalidInputError.at("input", f"must be at most {_MOST_INPUT_BYTES} bytes")
    if _size(schema, schema) * _size(None, given) > _MOST_WORK:
        raise InvalidInputError.at("input", "holds too many values for a schema of this size")
    try:
        _validator(schema).validate(given)
    except jsonschema_rs.ValidationError as error:
        field = ".".join(map(str, ["input", *error.instance_path]))
        raise InvalidInputError.at(field[:200], error.message[:300]) from None


def _size(root: Mapping[str, Any] | None, node: Any) -> int:
    """With `root`, references are followed."""
    if isinstance(node, dict):
        reference = node.get("$ref") if root else None
        more = [_target(root, reference)] if root and isinstance(reference, str) else []
        return 1 + sum(_size(root, child) for child in [*node.values(), *more])
    return 1 + sum(_size(root, child) for child in node) if isinstance(node, list) else 1
