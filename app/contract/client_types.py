"""Writes the client's types: a TypedDict or an alias for each schema that its methods use."""

import json
import re
import textwrap
from collections.abc import Iterable
from graphlib import TopologicalSorter

from app.contract.document import Json, Operation, bundled, resolved

_SCALARS = {"string": "str", "integer": "int", "number": "float", "boolean": "bool", "null": "None"}
_PREAMBLE = '''"""Arguments and results. At run time they are plain dictionaries and strings."""

from typing import Any, Literal, NotRequired, TypedDict

from citewell.files import File
'''


def annotation(schema: Json, module: str = "") -> str:
    """`module` goes before the name of each generated type."""
    if "$ref" in schema:
        if _has_own_type(target := resolved(schema)):
            return module + str(schema["$ref"].rpartition("/")[2])
        return annotation(target, module)
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        return " | ".join(dict.fromkeys(annotation(choice, module) for choice in choices))
    if values := [schema["const"]] if "const" in schema else schema.get("enum"):
        literal = f"Literal[{', '.join(repr(value) for value in values if value is not None)}]"
        return f"{literal} | None" if None in values else literal
    if isinstance(kind := schema.get("type"), list):
        return " | ".join(annotation({**schema, "type": one}, module) for one in kind)
    if kind == "array":
        return f"list[{annotation(schema.get('items', {}), module)}]"
    if kind == "object":
        others = schema.get("additionalProperties")
        return f"dict[str, {annotation(others, module) if isinstance(others, dict) else 'Any'}]"
    if schema.get("format") == "binary":
        return "File"
    return _SCALARS[kind] if kind else "Any"


def docstring(*paragraphs: str | None, indent: int) -> str:
    margin = " " * indent
    texts = [text.strip().replace("\\", "\\\\").replace('"', "'") for text in paragraphs if text]
    wrapped = "\n\n".join(textwrap.fill(text, 94 - indent) for text in texts)
    end = "\n" if "\n" in wrapped else ""
    return textwrap.indent(f'"""{wrapped}{end}"""\n', margin) if texts else ""


def types_source(operations: Iterable[Operation]) -> str:
    schemas = bundled()["components"]["schemas"]
    needs: dict[str, list[str]] = {}
    waiting = _named_in([[each.definition, each.parameters] for each in operations])
    while waiting:
        if (name := waiting.pop()) not in needs:
            needs[name] = _named_in(schemas[name])
            waiting += needs[name]
    order = TopologicalSorter(dict(sorted(needs.items()))).static_order()
    definitions = [
        _definition(name, schemas[name]) for name in order if _has_own_type(schemas[name])
    ]
    return "\n".join([_PREAMBLE, *definitions])


def _has_own_type(schema: Json) -> bool:
    return bool(schema.keys() & {"properties", "enum", "oneOf"})


def _named_in(node: object) -> list[str]:
    return sorted(set(re.findall(r"#/components/schemas/(\w+)", json.dumps(node))))


def _definition(name: str, schema: Json) -> str:
    if "properties" not in schema:
        return f"{name} = {annotation(schema)}\n"
    source = f"class {name}(TypedDict):\n" + docstring(schema.get("description"), indent=4)
    for field, member in schema["properties"].items():
        kind = annotation(member)
        if field not in schema.get("required", ()):
            kind = f"NotRequired[{kind}]"
        source += f"    {field}: {kind}\n"
        source += docstring(member.get("description"), indent=4)
    return source if schema["properties"] else source + "    pass\n"
