"""Writes the client's methods: one for each operation, and an iterator for each paged list."""

import re
from collections.abc import Iterator

from app.contract.client_types import annotation, docstring
from app.contract.document import Json, Operation, operations, resolved

_WORKSPACE = "/v1/workspaces/{workspace_id}"
_PLACES = {"query": "params", "header": "headers"}
_BODIES = {"application/json": "body", "multipart/form-data": "form"}
_PREAMBLE = '''"""One method for each operation of the API."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, {typing}

from citewell.calls import Calls, segment

if TYPE_CHECKING:
    from citewell import types
'''


def wanted_operations() -> list[Operation]:
    """Other protocols have clients of their own."""
    return [each for each in operations().values() if "Protocols" not in each.definition["tags"]]


def method_name(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])|-", "_", name).lower()


def methods_source(wanted: list[Operation]) -> str:
    source = ""
    for name, is_inside in (("InstanceOperations", False), ("WorkspaceOperations", True)):
        source += f"\nclass {name}(Calls):\n"
        for operation in wanted:
            if operation.path.startswith(_WORKSPACE) == is_inside:
                source += "".join(_methods(operation))
    used = [name for name in ("Any", "Literal", "Unpack") if re.search(rf"\b{name}[\[\]]", source)]
    return _PREAMBLE.format(typing=", ".join(used)) + source


def _methods(operation: Operation) -> Iterator[str]:
    name = method_name(operation.id)
    response = resolved(operation.definition["responses"][str(operation.success_status)])
    content = response.get("content", {})
    parameters = [each for each in operation.parameters if each["in"] in _PLACES]
    verb = f'"{operation.method}", '
    if stream := content.get("text/event-stream"):
        event = _type(resolved(stream["schema"])["properties"]["data"]["contentSchema"])
        yield _method(operation, name, parameters, f"Iterator[{event}]", "return self._events({})")
        return
    # The rest do not stream events, even where the operation can.
    parameters = [each for each in parameters if each["name"] != "Last-Event-ID"]
    if "application/json" in content:
        result = _type(content["application/json"]["schema"])
        call = f"result: {result} = self._json({verb}{{}})\n        return result"
    elif "application/x-ndjson" in content:
        # OpenAPI 3.1 has no schema for a line, so the description names it.
        line = response["description"].split("`")[1]
        result, call = f"Iterator[types.{line}]", "return self._lines({})"
    elif content:
        result, call = "bytes", f"return self._send({verb}{{}}).content"
    elif operation.success_status == 303:
        result, call = "str", f'return self._send({verb}{{}}).headers["Location"]'
    else:
        result, call = "None", f"self._send({verb}{{}})"
    yield _method(operation, name, parameters, result, call)

    if "cursor" in operation.names("query"):
        page = resolved(content["application/json"]["schema"])
        yield _method(
            operation,
            f"iter_{name.partition('_')[2]}",
            [each for each in parameters if each["name"] not in ("cursor", "limit")],
            f"Iterator[{_type(page['properties']['items']['items'])}]",
            "return self._items({})",
            summary=f"Every item of `{name}`, fetched a page at a time.",
        )


def _method(
    operation: Operation,
    name: str,
    parameters: list[Json],
    result: str,
    call: str,
    summary: str | None = None,
) -> str:
    path = operation.path.removeprefix(_WORKSPACE)
    ids = re.findall(r"\{(\w+)\}", path)
    signature = ["self", *(f"{each}: str" for each in ids)]
    arguments = ["f" * bool(ids) + '"' + re.sub(r"\{(\w+)\}", r"{segment(\1)}", path) + '"']
    if parameters:
        signature += ["*", *map(_keyword, parameters)]
    for place, argument in _PLACES.items():
        names = [each["name"] for each in parameters if each["in"] == place]
        if names or (summary and place == "query"):
            pairs = ", ".join(f'"{each}": {method_name(each)}' for each in names)
            arguments.append(f"{argument}={{{pairs}}}")
    if operation.public:
        arguments.append("public=True")
    for kind, media in operation.definition.get("requestBody", {}).get("content", {}).items():
        if kind in _BODIES:
            signature.append(f"**fields: Unpack[{_type(media['schema'])}]")
            arguments.append(f"{_BODIES[kind]}=fields")
        else:
            signature.append("content: bytes")
            arguments.append("content=content")
    about = [operation.definition["summary"] + ".", operation.definition.get("description")]
    return (
        f"    def {name}({', '.join(signature)}) -> {result}:\n"
        + docstring(*([summary] if summary else about), indent=8)
        + f"        {call.format(', '.join(arguments))}\n\n"
    )


def _keyword(parameter: Json) -> str:
    declared = f"{method_name(parameter['name'])}: {_type(parameter['schema'])}"
    # The client makes up a key when the caller has none.
    if parameter.get("required") and parameter["name"] != "Idempotency-Key":
        return declared
    return f"{declared.removesuffix(' | None')} | None = None"


def _type(schema: Json) -> str:
    return annotation(schema, "types.")
