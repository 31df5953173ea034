"""Compares two JSON schemas: an input must accept all that it did, an output keep its promises."""

from collections.abc import Iterator
from typing import Any

from app.contract.document import Json

_FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
_NESTED = ("items", "additionalProperties", "contentSchema")
_UNDERSTOOD = {*_FLOORS, *_CEILINGS, *_NESTED, "type", "enum", "const", "properties", "required"}
_ANY = "anything"


class Schemas:
    """Takes the named schemas of two outlines. A schema that is only renamed breaks nothing."""

    def __init__(self, old: Json, new: Json) -> None:
        self._old, self._new = old, new
        self._found: dict[tuple[str, str, bool], list[str]] = {}

    def breaks(self, old: Any, new: Any, place: str, *, is_input: bool) -> list[str]:
        if (pair := (repr(old), repr(new), is_input)) not in self._found:
            # Set first, since a schema may contain itself.
            self._found[pair] = []
            self._found[pair] = list(self._compared(old, new, "", is_input))
        return [place + found for found in self._found[pair]]

    def _compared(self, old: Any, new: Any, place: str, is_input: bool) -> Iterator[str]:
        before, after = _variants(old, self._old), _variants(new, self._new)
        for kind, schema in before.items():
            if (match := _covering(kind, after) if is_input else after.get(kind)) is not None:
                yield from self._alike(schema, match, place, is_input)
            elif is_input:
                yield f"{place} no longer accepts {kind}"
            elif kind.startswith("object "):
                yield f"{place} no longer includes {kind}"
        for kind in after:
            # Clients skip the kinds of event that they do not know.
            is_new_event = kind.startswith("object ") and any(" " in known for known in before)
            if not (is_input or is_new_event) and _covering(kind, before) is None:
                yield f"{place} may now be {kind}"

    def _alike(self, old: Json, new: Json, place: str, is_input: bool) -> Iterator[str]:
        yield from (_narrowed if is_input else _loosened)(old, new, place)
        fields = new.get("properties", {})
        for name, field in old.get("properties", {}).items():
            if name in fields:
                yield from self.breaks(field, fields[name], f"{place}.{name}", is_input=is_input)
            else:
                yield f"{place}.{name} was removed"
        for keyword in _NESTED:
            before, after = old.get(keyword, True), new.get(keyword, True)
            # Clients ignore the fields that they do not know.
            if (before is True and after is True) or (before is False and not is_input):
                continue
            inner = place if keyword == "contentSchema" else f"{place}[]"
            yield from self.breaks(before, after, inner, is_input=is_input)


def _variants(schema: Any, named: Json) -> dict[str, Json]:
    """By type. Objects that a constant field tells apart are types of their own."""
    if isinstance(schema, bool):
        return {_ANY: {}} if schema else {}
    if isinstance(schema, str):
        schema = {"$ref": schema}
    rest = {key: value for key, value in schema.items() if key not in ("$ref", "anyOf", "oneOf")}
    if "$ref" in schema:
        return _variants({**named[schema["$ref"]], **rest}, named)
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        found: dict[str, Json] = {}
        for choice in choices:
            for kind, variant in _variants(choice, named).items():
                while kind in found:
                    kind += "'"
                found[kind] = {**variant, **rest}
        return found
    kinds = schema.get("type", _ANY)
    tag = schema.get("properties", {}).get("type")
    if isinstance(tag, dict) and "const" in tag:
        return {f"object {tag['const']}": schema}
    return {
        kind: {} if kind == "null" else schema
        for kind in (kinds if isinstance(kinds, list) else [kinds])
    }


def _covering(kind: str, variants: dict[str, Json]) -> Json | None:
    wider = [kind, "number", _ANY] if kind == "integer" else [kind, _ANY]
    return next((variants[each] for each in wider if each in variants), None)


def _narrowed(old: Json, new: Json, place: str) -> Iterator[str]:
    for name in new.get("required", []):
        if name not in old.get("required", []):
            yield f"{place}.{name} is now required"
    if (allowed := _values(new)) is not None:
        if (before := _values(old)) is None:
            yield f"{place} now accepts only {allowed}"
        elif lost := [value for value in before if value not in allowed]:
            yield f"{place} no longer accepts {lost}"
    for keyword in (*_FLOORS, *_CEILINGS):
        sign = 1 if keyword in _FLOORS else -1
        if keyword in new and (keyword not in old or sign * (new[keyword] - old[keyword]) > 0):
            yield f"{place} has a tighter {keyword}: {new[keyword]}"
    # Whether another pattern or format accepts as much cannot be told, so it counts as a break.
    for keyword in sorted(new.keys() - _UNDERSTOOD - {"default"}):
        if new[keyword] != old.get(keyword):
            yield f"{place} has another {keyword}"
    if "default" in old and old["default"] != new.get("default"):
        yield f"{place} has another default"


def _loosened(old: Json, new: Json, place: str) -> Iterator[str]:
    for name in old.get("required", []):
        if name in new.get("properties", {}) and name not in new.get("required", []):
            yield f"{place}.{name} is now optional"
    for keyword in ("format", "const", "allOf"):
        if keyword in old and old[keyword] != new.get(keyword):
            yield f"{place} has another {keyword}"


def _values(schema: Json) -> list[Any] | None:
    return [schema["const"]] if "const" in schema else schema.get("enum")
