"""Loads `api/openapi.yaml` and its sibling files as one self-contained document."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml

Json = dict[str, Any]

_METHODS = ("get", "post", "put", "patch", "delete")
_FILE_IN_REF = re.compile(r'(?<=\$ref: ")\w+\.yaml(?=#)')


def folder() -> Path:
    # A wheel carries the files beside this module; a checkout keeps them at its top.
    packaged = Path(__file__).parent / "api"
    return packaged if packaged.is_dir() else Path(__file__).parents[2] / "api"


def _read(path: Path) -> Json:
    text = _FILE_IN_REF.sub("", path.read_text(encoding="utf-8"))
    loaded: Json = yaml.load(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return loaded


@cache
def bundled() -> Json:
    """Merge every file's components under one roof, which is why their names must be unique."""
    root = folder() / "openapi.yaml"
    document = _read(root)
    components = document["components"]
    for path in sorted(set(folder().glob("*.yaml")) - {root}):
        for kind, named in _read(path)["components"].items():
            merged = components.setdefault(kind, {})
            if taken := merged.keys() & named.keys():
                raise ValueError(f"{path.name} defines {sorted(taken)} a second time")
            merged.update(named)
    items = components.pop("pathItems")
    document["paths"] = {
        path: items.pop(item["$ref"].rpartition("/")[2]) for path, item in document["paths"].items()
    }
    if items:
        raise ValueError(f"openapi.yaml has no path for {sorted(items)}")
    return document


def resolved(node: Json) -> Json:
    if "$ref" not in node:
        return node
    _, _, kind, name = node["$ref"].split("/")
    target: Json = bundled()["components"][kind][name]
    return target


def _json_schema_name(body: Json) -> str | None:
    media = body.get("content", {}).get("application/json")
    return str(media["schema"]["$ref"].rpartition("/")[2]) if media else None


@dataclass(frozen=True)
class Operation:
    id: str
    method: str
    path: str
    definition: Json
    parameters: list[Json]

    @property
    def public(self) -> bool:
        return self.definition.get("security") == []

    @property
    def foreign(self) -> bool:
        """It follows another party's protocol, whose clients may send more than we describe."""
        return "Protocols" in self.definition.get("tags", ())

    @property
    def success_status(self) -> int:
        return max(int(status) for status in self.definition["responses"] if int(status) < 400)

    @property
    def request_schema(self) -> str | None:
        return _json_schema_name(self.definition.get("requestBody", {}))

    @property
    def response_schema(self) -> str | None:
        return _json_schema_name(self.definition["responses"][str(self.success_status)])

    def names(self, place: str) -> list[str]:
        return [parameter["name"] for parameter in self.parameters if parameter["in"] == place]

    def requires(self, header: str) -> bool:
        return any(p["name"] == header and p.get("required") for p in self.parameters)


@cache
def operations() -> dict[str, Operation]:
    return {
        definition["operationId"]: Operation(
            id=definition["operationId"],
            method=method.upper(),
            path=path,
            definition=definition,
            parameters=[
                resolved(parameter)
                for parameter in item.get("parameters", []) + definition.get("parameters", [])
            ],
        )
        for path, item in bundled()["paths"].items()
        for method, definition in item.items()
        if method in _METHODS
    }


def methods_at(path: str) -> list[str]:
    return [
        operation.method
        for operation in operations().values()
        if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", operation.path), path)
    ]
