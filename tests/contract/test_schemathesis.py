"""Generated requests against the live server, signed in and with real ids."""

from uuid import uuid4

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from app.contract.document import bundled, operations
from tests.support.world import populate

SCHEMA = schemathesis.openapi.from_dict(bundled())
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


def with_real_ids(case, operation, ids):
    case.path_parameters = {name: ids[name] for name in operation.names("path")}
    for part in (case.query, case.body):
        if isinstance(part, dict):
            part.update({name: ids[name] for name in part.keys() & ids.keys()})
    if operation.id == "streamEvents":  # Without a run, the stream never ends.
        case.query = {**(case.query or {}), "run_id": ids["run_id"]}


def example_call(client, operation, ids):
    content = operation.definition.get("requestBody", {}).get("content", {})
    body = content.get("application/json", {}).get("example")
    options = {"headers": {"If-Match": "*"}}
    if "multipart/form-data" in content:
        options["files"] = {"file": ("a.txt", b"Hello")}
    elif "application/octet-stream" in content:
        options["content"] = b"Hello"
    elif operation.id == "streamEvents":
        options["params"] = {"run_id": ids["run_id"]}
    body = body and {name: ids.get(name, value) for name, value in body.items()}
    return client.request(operation.method, operation.path.format(**ids), body, **options)


@pytest.mark.parametrize("name", operations())
def test_every_response_is_within_the_contract(server, owner, name):
    operation, ids = operations()[name], populate(owner)
    described = SCHEMA[operation.path][operation.method]
    # Proof that the credentials and ids reach the handler, rather than stopping at the guard.
    assert example_call(owner, operation, ids).is_success

    modes = [GenerationMode.POSITIVE]
    if "requestBody" in operation.definition or operation.names("query"):
        modes.append(GenerationMode.NEGATIVE)

    @settings(max_examples=30, suppress_health_check=list(HealthCheck))
    @given(st.one_of(described.as_strategy(generation_mode=mode) for mode in modes))
    def call(case):
        with_real_ids(case, operation, ids)
        headers = {"Authorization": f"Bearer {owner.token}", "Idempotency-Key": str(uuid4())}
        response = case.call(base_url=server.url, headers={**headers, "If-Match": "*"})
        case.validate_response(response, checks=CHECKS)

    call()
