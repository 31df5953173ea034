"""Requests made from the contract, and the places in them that hold an id."""

import json
from copy import deepcopy
from dataclasses import dataclass, field, replace

from app.contract.document import Operation, resolved

JSON, FORM, BYTES = "application/json", "multipart/form-data", "application/octet-stream"


def media_of(operation):
    """The type of the operation's body and its description, or None and nothing."""
    content = operation.definition.get("requestBody", {}).get("content", {})
    return next(iter(content.items()), (None, {}))


def writes(operation):
    return "Idempotency-Key" in operation.names("header")


@dataclass(frozen=True)
class Slot:
    place: str
    steps: tuple[str | int, ...]
    """Field names, with 0 for the first item of a list."""
    is_uuid: bool = True

    @property
    def name(self):
        """`document_ids` holds a `document_id`."""
        name = [step for step in self.steps if step][-1]
        return name.removesuffix("s") if self.steps[-1] == 0 else name

    def __str__(self):
        return ".".join(map(str, (self.place, *self.steps)))


def _forms(schema):
    schema = resolved(schema)
    yield schema
    for keyword in ("anyOf", "oneOf", "allOf"):
        for form in schema.get(keyword, ()):
            yield from _forms(form)


def _id_slots(schema, place, steps=(), outer=()):
    for form in _forms(schema):
        if form in outer:
            continue
        inner = {**form.get("properties", {}), **({0: form["items"]} if "items" in form else {})}
        for step, child in inner.items():
            yield from _id_slots(child, place, (*steps, step), (*outer, form))
        if steps and "string" in form.get("type", ()):
            slot = Slot(place, steps, form.get("format") == "uuid")
            if slot.is_uuid or slot.name.endswith("_id"):
                yield slot


def _schema_of(operation, place):
    if place == "body":
        return media_of(operation)[1].get("schema", {})
    return {
        "properties": {p["name"]: p["schema"] for p in operation.parameters if p["in"] == place}
    }


def id_slots(operation):
    """Every field of the query and the body that is a UUID, or is named like an id."""
    found = (s for at in ("query", "body") for s in _id_slots(_schema_of(operation, at), at))
    return list(dict.fromkeys(found))


def _least(schema):
    form = next(form for form in _forms(schema) if "type" in form)
    if "enum" in form:
        return form["enum"][0]
    if form["type"] == "object":
        return {name: _least(form["properties"][name]) for name in form.get("required", ())}
    if "string" in form["type"]:
        return "0" * form.get("minLength", 1)
    return [] if "array" in form["type"] else form.get("minimum", 0)


def _put(node, schema, steps, value):
    """`node` with `value` at `steps`. Objects made on the way get their required fields."""
    if not steps:
        return value
    step, *rest = steps
    if step == 0:
        items = next(form["items"] for form in _forms(schema) if "items" in form)
        return [_put(node[0] if node else None, items, rest, value)]
    form = next(form for form in _forms(schema) if step in form.get("properties", ()))
    node = _least(form) if node is None else node
    return {**node, step: _put(node.get(step), form["properties"][step], rest, value)}


@dataclass(frozen=True)
class Call:
    operation: Operation
    path: dict
    query: dict = field(default_factory=dict)
    body: dict | None = None

    @classmethod
    def example(cls, operation, path):
        kind, media = media_of(operation)
        assert kind in (None, JSON, FORM, BYTES), f"teach `Call.send` to send {kind}"
        return cls(operation, path, body={} if kind == FORM else deepcopy(media.get("example")))

    def holds(self, slot):
        node = getattr(self, slot.place)
        try:
            for step in slot.steps:
                node = node[step]
        except (LookupError, TypeError):
            return False
        return True

    def with_id(self, slot, value):
        schema = _schema_of(self.operation, slot.place)
        changed = _put(getattr(self, slot.place), schema, slot.steps, value)
        return replace(self, **{slot.place: changed})

    def with_path(self, **ids):
        return replace(self, path={**self.path, **ids})

    @property
    def url(self):
        return self.operation.path.format(**self.path)

    def send(self, client):
        kind, options = media_of(self.operation)[0], {"params": self.query or None}
        if kind == JSON:
            options["body"] = self.body
        elif kind == BYTES:
            options["content"] = b"Hello"
        elif kind == FORM:
            options["files"] = {"file": ("a.txt", b"Hello")}
            options["data"] = {name: _form_value(value) for name, value in self.body.items()}
        headers = {"If-Match": "*"} if self.operation.requires("If-Match") else {}
        return client.request(self.operation.method, self.url, headers=headers, **options)

    def send_malformed(self, client):
        """With all wrong that can be: the body, the query, and the headers that writes need."""
        options = {"params": dict.fromkeys(self.operation.names("query"), "\0"), "key": None}
        options["headers"] = {"Last-Event-ID": "none"}
        if kind := media_of(self.operation)[0]:
            options["headers"]["Content-Type"] = kind
            options["content"] = b'{"unknown": \xff'
        return client.request(self.operation.method, self.url, **options)


def _form_value(value):
    return value if isinstance(value, str) else json.dumps(value)
