"""The contract, the generated models and the routes agree, in both directions."""

import re

import pytest
import schemathesis
from fastapi import FastAPI

from app.api import ROUTERS
from app.contract import models
from app.contract.document import bundled, operations, resolved
from app.contract.generate import MODELS, generated_source
from policy.principals import PrincipalKind
from policy.roles import Action, Role
from policy.sensitivity import Sensitivity
from retrieval.query import Strategy
from tests.support.api import ok, validator

# The guard reads these for every route, so no handler declares them.
SHARED_HEADERS = {"Idempotency-Key", "If-Match"}


@pytest.fixture(scope="module")
def implemented():
    app = FastAPI()
    for router in ROUTERS:
        app.include_router(router)
    return {
        definition["operationId"]: (method.upper(), path, definition)
        for path, item in app.openapi()["paths"].items()
        for method, definition in item.items()
    }


def test_the_contract_is_valid_openapi():
    assert bundled()["openapi"] == "3.1.0"
    schemathesis.openapi.from_dict(bundled()).validate()


def test_the_models_are_what_the_contract_generates():
    assert MODELS.read_text() == generated_source(), "run `make generate`"


def test_each_operation_has_one_route_and_each_route_an_operation(implemented):
    assert {name: found[:2] for name, found in implemented.items()} == {
        name: (operation.method, operation.path) for name, operation in operations().items()
    }
    assert sum(len(router.routes) for router in ROUTERS) == len(operations())


@pytest.mark.parametrize("name", operations())
def test_the_handler_takes_what_the_contract_declares(implemented, name):
    operation, definition = operations()[name], implemented[name][2]
    taken = {p["name"]: p for p in definition.get("parameters", []) if p["in"] != "path"}
    declared = {p["name"]: p for p in operation.parameters if p["in"] != "path"}
    assert taken.keys() == declared.keys() - SHARED_HEADERS
    for parameter_name, parameter in taken.items():
        schema = parameter["schema"].get("anyOf", [parameter["schema"]])[0]
        promised = resolved(declared[parameter_name]["schema"])
        for keyword in ("type", "format", "enum", "minimum", "maximum"):
            assert schema.get(keyword) == promised.get(keyword), parameter_name
    body = definition.get("requestBody", {}).get("content", {}).get("application/json")
    assert (body and body["schema"]["$ref"].rpartition("/")[2]) == operation.request_schema
    assert operation.names("path") == re.findall(r"\{(\w+)\}", operation.path)


@pytest.mark.parametrize("name", [n for n, o in operations().items() if o.request_schema])
def test_json_requests_have_a_valid_example_and_refuse_unknown_fields(name):
    media = operations()[name].definition["requestBody"]["content"]["application/json"]
    validator(media["schema"]["$ref"]).validate(media["example"])
    # Another protocol's clients may send what they like.
    assert resolved(media["schema"])["additionalProperties"] is operations()[name].foreign


@pytest.mark.parametrize("enum", [Action, Role, Sensitivity, PrincipalKind, Strategy])
def test_domain_enums_match_the_contract(enum):
    assert list(enum) == bundled()["components"]["schemas"][enum.__name__]["enum"]


@pytest.mark.parametrize("model", [models.DocumentForm, models.UploadCreate, models.TextDocument])
def test_every_way_in_takes_every_document_field(model):
    assert model.model_fields.keys() > models.DocumentFields.model_fields.keys()


def test_the_server_publishes_the_contract_and_a_browser_that_needs_no_network(admin):
    assert ok(admin.get("/openapi.json")) == bundled()
    assets = re.findall(r'(?:src|href)="([^"]+)"', admin.get("/docs").text)
    assert assets
    assert {admin.get(f"/{asset}").status_code for asset in assets} == {200}
