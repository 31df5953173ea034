"""The contract without its prose: all that a client can depend on, in a form that diffs well."""

import json
from collections.abc import Mapping
from typing import Any

from app.contract.document import Json

_METHODS = ("get", "post", "put", "patch", "delete")
_PROSE = ("description", "summary", "title", "example", "examples", "deprecated")
# In these, the keys are names and may be anything, even "description".
_NAMED = ("properties", "content", "headers")
_VALUES = ("default", "const", "enum", "required")


def outline(document: Json, roles: Mapping[str, list[str]]) -> Json:
    """`roles` has the holders of each action. A reference becomes the name that it refers to."""
    components = document["components"]

    def followed(node: Json) -> Json:
        if "$ref" not in node:
            return node
        kind, name = node["$ref"].split("/")[2:]
        target: Json = components[kind][name]
        return target

    def operation(method: str, path: str, definition: Json) -> Json:
        shared = document["paths"][path].get("parameters", [])
        parameters = map(followed, shared + definition.get("parameters", []))
        schemes = (definition if "security" in definition else document)["security"]
        parts = {
            "route": f"{method.upper()} {path}",
            "action": definition.get("x-action"),
            "credentials": sorted(name for scheme in schemes for name in scheme),
            "max_body": definition.get("x-max-body-bytes"),
            "parameters": {
                f"{each['in']} {each['name']}": _bare(each, but=("in", "name"))
                for each in parameters
            },
            "body": _bare(followed(definition.get("requestBody", {}))),
            "responses": {status: _bare(each) for status, each in definition["responses"].items()},
        }
        return {name: part for name, part in parts.items() if part}

    named: dict[str, Json] = {
        "roles": dict(roles),
        "operations": {
            definition["operationId"]: operation(method, path, definition)
            for path, item in document["paths"].items()
            for method, definition in item.items()
            if method in _METHODS
        },
        **{
            kind: {name: _bare(node) for name, node in components[kind].items()}
            for kind in ("responses", "headers", "schemas")
        },
    }
    return {kind: dict(sorted(members.items())) for kind, members in named.items()}


def as_text(node: Any, path: tuple[str, ...] = ()) -> str:
    """JSON with a line for each field, parameter or other part of an operation."""
    is_opened = len(path) < 2 or (
        path[0] in ("operations", "schemas") and path[2:] in ((), ("properties",), ("parameters",))
    )
    if not (is_opened and isinstance(node, dict) and node):
        return json.dumps(node, ensure_ascii=False)
    margin = " " * len(path)
    lines = [f'{margin} "{key}": {as_text(value, (*path, key))}' for key, value in node.items()]
    return "{\n" + ",\n".join(lines) + f"\n{margin}}}"


def _bare(node: Any, but: tuple[str, ...] = ()) -> Any:
    if isinstance(node, list):
        return [_bare(item) for item in node]
    if not isinstance(node, dict):
        return node
    bare: Json = {}
    for key, value in node.items():
        if key in _NAMED:
            bare[key] = {name: _bare(member) for name, member in value.items()}
        elif key == "$ref":
            bare[key] = value.rpartition("/")[2]
        elif key not in _PROSE + but:
            bare[key] = value if key in _VALUES else _bare(value)
    return bare["$ref"] if bare.keys() == {"$ref"} else bare
