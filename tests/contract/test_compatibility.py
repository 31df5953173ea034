"""The contract breaks no client of the baseline, and each kind of break would be noticed."""

import json

import pytest
import typer

from app.contract import compatibility
from app.contract.compatibility import BASELINE, breaks, holders
from app.contract.document import bundled
from app.contract.outline import as_text, outline

GONE = object()
W = "/v1/workspaces/{workspace_id}"
SEARCH = ("paths", f"{W}/retrieval/query", "post")
LIST = ("paths", f"{W}/documents", "get")
READ = ("paths", f"{W}/documents/{{document_id}}", "get")
SCHEMAS = ("components", "schemas")
QUERY = (*SCHEMAS, "RetrievalQuery", "properties")
PASSAGE = (*SCHEMAS, "Passage", "properties")
TEXT = {"type": "string"}
NEW_EVENT = {"type": "object", "properties": {"type": {**TEXT, "const": "run.paused"}}}


def plus(item):
    return lambda items: [*items, item]


def minus(item):
    return lambda items: [each for each in items if each != item]


BREAKS = [
    (SEARCH, GONE, "queryRetrieval: the operation was removed"),
    ((*SEARCH, "operationId"), "search", "queryRetrieval: the operation was removed"),
    (SEARCH[:2], lambda item: {"put": item["post"]}, "the route is no longer POST"),
    ((*LIST, "parameters"), [], "query status was removed"),
    (
        (*LIST, "parameters"),
        plus({"name": "x", "in": "query", "required": True, "schema": TEXT}),
        "query x is now required",
    ),
    (("components", "parameters", "Cursor", "required"), True, "query cursor is now required"),
    (("components", "parameters", "Limit", "schema", "maximum"), 100, "tighter maximum: 100"),
    ((*SEARCH, "requestBody", "content"), {}, "body lost its application/json content"),
    ((*SEARCH, "x-max-body-bytes"), 1000, "body has a lower size limit"),
    ((*QUERY, "debug"), GONE, "body.debug was removed"),
    ((*QUERY[:-1], "required"), plus("limit"), "body.limit is now required"),
    ((*QUERY, "max_tokens", "type"), "integer", "body.max_tokens no longer accepts null"),
    ((*QUERY, "debug", "type"), "string", "body.debug no longer accepts boolean"),
    ((*QUERY, "text", "minLength"), 2, "body.text has a tighter minLength"),
    ((*QUERY, "max_tokens", "maximum"), 9, "body.max_tokens has a tighter maximum"),
    ((*QUERY, "text", "pattern"), "^a", "body.text has another pattern"),
    ((*QUERY, "text", "enum"), ["a"], "body.text now accepts only"),
    ((*QUERY, "limit", "default"), 5, "body.limit has another default"),
    ((*SCHEMAS, "Strategy", "enum"), minus("KEYWORD"), "strategy no longer accepts ['KEYWORD']"),
    ((*SCHEMAS, "Metadata", "additionalProperties"), TEXT, "metadata[] no longer accepts"),
    ((*SCHEMAS, "DocumentFields", "properties", "title"), GONE, "body.title was removed"),
    ((*READ, "responses", "200"), GONE, "response 200 was removed"),
    ((*READ, "responses", "200", "content"), GONE, "response 200 lost its application/json"),
    ((*READ, "responses", "200", "headers"), GONE, "response 200 lost its header ETag"),
    (("components", "responses", "NotFound", "content"), GONE, "response 404 lost its"),
    ((*PASSAGE, "score"), GONE, "response 200.results[].score was removed"),
    ((*PASSAGE[:-1], "required"), minus("text"), "results[].text is now optional"),
    ((*PASSAGE, "text", "type"), ["string", "null"], "results[].text may now be null"),
    ((*PASSAGE, "locator"), lambda old: {"anyOf": [old, {"type": "null"}]}, "may now be null"),
    ((*PASSAGE, "score", "type"), "string", "results[].score may now be string"),
    ((*SCHEMAS, "ResponseDelta", "properties", "text"), GONE, "200.data.text was removed"),
    ((*SCHEMAS, "RunEvent", "oneOf"), lambda all: all[1:], "no longer includes object run.started"),
    ((*SEARCH, "x-action"), "DOCUMENT_WRITE", "it is no longer open to VIEWER"),
    ((*SEARCH, "x-action"), "INSTANCE_MANAGE", "it now needs INSTANCE_MANAGE"),
    (("roles", "RETRIEVAL_QUERY"), minus("VIEWER"), "it is no longer open to VIEWER"),
    (("paths", "/health/live", "get", "security"), GONE, "it now needs a credential"),
    ((*SEARCH, "security"), [{"session": []}], "it no longer takes a bearer credential"),
]
ADDITIONS = [
    (("paths", "/new"), {"get": {"operationId": "getNew", "responses": {"204": {}}}}),
    ((*LIST, "parameters"), plus({"name": "x", "in": "query", "schema": TEXT})),
    ((*READ, "responses", "410"), {"description": "Gone."}),
    ((*SEARCH, "summary"), "Other words"),
    ((*SEARCH, "x-action"), "WORKSPACE_READ"),
    ((*QUERY, "colour"), TEXT),
    ((*QUERY[:-1], "required"), []),
    ((*QUERY, "limit", "maximum"), 1000),
    ((*QUERY, "limit", "type"), ["number", "null"]),
    ((*QUERY, "text", "pattern"), GONE),
    ((*SCHEMAS, "Strategy", "enum"), plus("GRAPH")),
    ((*PASSAGE, "parent"), {"$ref": "#/components/schemas/Passage"}),
    ((*PASSAGE, "title"), TEXT),
    ((*PASSAGE, "locator"), bundled()["components"]["schemas"]["Locator"]),
    ((*SCHEMAS, "RunEvent", "oneOf"), plus(NEW_EVENT)),
]


def edited(node, path, change):
    """A copy with one change. It shares the rest with the original."""
    if not path:
        return change(node) if callable(change) else change
    value = edited(node.get(path[0]), path[1:], change)
    return {key: each for key, each in {**node, path[0]: value}.items() if each is not GONE}


def outline_with(path=(), change=lambda document: document):
    """Of a few routes, which keeps the many cases quick."""
    routes = [SEARCH[1], LIST[1], READ[1], f"{W}/conversations/{{conversation_id}}/events"]
    paths = {route: bundled()["paths"][route] for route in [*routes, "/health/live"]}
    document = edited({**bundled(), "paths": paths, "roles": holders()}, path, change)
    return outline(document, document["roles"])


@pytest.fixture(scope="module")
def current():
    return outline_with()


def test_the_contract_breaks_no_client_of_the_baseline():
    current = outline(bundled(), holders())
    assert breaks(json.loads(BASELINE.read_bytes()), current) == [], "see docs/client.md"


@pytest.mark.parametrize(("path", "change", "expected"), BREAKS, ids=[each[2] for each in BREAKS])
def test_a_break_is_named(current, path, change, expected):
    assert expected in "\n".join(breaks(current, outline_with(path, change)))


@pytest.mark.parametrize(("path", "change"), ADDITIONS)
def test_an_addition_passes(current, path, change):
    changed = outline_with(path, change)
    assert breaks(current, changed) == breaks(changed, changed) == []


def test_the_baseline_moves_past_a_break_only_when_told_to(tmp_path, monkeypatch):
    baseline = tmp_path / "baseline.json"
    monkeypatch.setattr(compatibility, "BASELINE", baseline)
    baseline.write_text(richer := as_text(outline_with((*QUERY, "colour"), TEXT)))
    with pytest.raises(typer.Exit):
        compatibility.advance()
    assert baseline.read_text() == richer
    compatibility.advance(allow_breaks=True)
    assert json.loads(baseline.read_bytes()) == outline(bundled(), holders())
