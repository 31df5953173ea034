"""Generated requests against a live server, signed in and with real ids and tokens."""

from copy import deepcopy
from http.cookiejar import DefaultCookiePolicy
from uuid import UUID, uuid4

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from app.contract.document import bundled, operations
from tests.support.calls import id_slots, media_of, writes
from tests.support.server import PATIENCE_SECONDS
from tests.support.world import World, assert_let_through

# It rewrites what it is given, and other tests compare the contract with the served one.
SCHEMA = schemathesis.openapi.from_dict(deepcopy(bundled()))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
CREDENTIALS = ("Authorization", "Cookie", "X-CSRF-Token")


@pytest.fixture(scope="module")
def shared_world(instance):
    return World(instance).populated()


@pytest.fixture(scope="module")
def session():
    with requests.Session() as opened:
        opened.trust_env = False
        opened.headers.clear()
        opened.cookies.set_policy(DefaultCookiePolicy(allowed_domains=[]))
        yield opened


def examples_for(operation):
    if operation.id == "verifyAuditLogs":
        return 4  # Each one reads the log of every world made so far.
    if "password" in str(media_of(operation)[1].get("example")):
        return 8  # Each one costs an Argon2 hash.
    if "requestBody" in operation.definition:
        return 15
    # Those with nothing but ids or a page to vary share the code that reads them.
    return 12 if set(operation.names("query")) - {"limit", "cursor"} else 3


def make_real(case, world, example):
    """Generated ids would all be missing. Values of a wrong type stay, for validation to meet."""
    operation = example.operation
    case.path_parameters = example.path
    for slot in id_slots(operation):
        if slot.is_uuid:
            try:
                node = getattr(case, slot.place)
                for step in slot.steps[:-1]:
                    node = node[step]
                UUID(node[slot.steps[-1]])
            except (LookupError, TypeError, ValueError, AttributeError):
                continue
            node[slot.steps[-1]] = world[slot.name]
    if operation.id == "streamEvents":
        case.query = {**(case.query or {}), **example.query}
    elif operation.id == "finishOidc":
        case.query = {**(case.query or {}), "state": example.query["state"]}
    elif isinstance(case.body, dict):
        adjusted = world.adjustments(operation).get("body", {})
        case.body.update({name: adjusted[name] for name in adjusted.keys() & case.body.keys()})


@pytest.mark.parametrize("name", operations())
def test_every_response_is_within_the_contract(instance, shared_world, session, name):
    operation = operations()[name]
    world = World(instance) if writes(operation) else shared_world
    caller, example = world.caller(operation), world.example(operation)
    credentials = caller.get("/health/live").request.headers
    credentials = {key: credentials[key] for key in CREDENTIALS if key in credentials}
    # Proof that the credentials and ids reach the handler, rather than stopping at the guard.
    assert_let_through(operation, example.send(caller))

    described = SCHEMA[operation.path][operation.method]
    modes = [GenerationMode.POSITIVE]
    if "requestBody" in operation.definition or operation.names("query"):
        modes.append(GenerationMode.NEGATIVE)

    @settings(max_examples=examples_for(operation), suppress_health_check=list(HealthCheck))
    @given(st.one_of(described.as_strategy(generation_mode=mode) for mode in modes))
    def call(case):
        make_real(case, world, example)
        case.cookies = {}
        if case.headers:
            case.headers.pop("Authorization", None)
        headers = {**credentials, "Idempotency-Key": str(uuid4()), "If-Match": "*"}
        response = case.call(
            caller.url, session, headers, allow_redirects=False, timeout=PATIENCE_SECONDS
        )
        case.validate_response(response, checks=CHECKS)

    call()
