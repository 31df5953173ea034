"""Requests as Dify sends them."""

from uuid import uuid4

import pytest

from tests.support.api import Client, ok

QUESTION = "How many days of paid leave do employees get?"


def send(client, query=QUESTION, knowledge_id=None, threshold=0.0, top_k=5, condition=None):
    body = {
        "retrieval_setting": {"top_k": top_k, "score_threshold": threshold},
        "query": query,
        "knowledge_id": client.workspace_id if knowledge_id is None else knowledge_id,
        "metadata_condition": condition,
    }
    return client.post("dify/retrieval", body, key=None)


def titles(*args, **more):
    return sorted(record["title"] for record in ok(send(*args, **more))["records"])


def refused(response):
    return response.status_code, response.json()["error_code"]


def where(name, operator, value=None):
    return {"name": name, "comparison_operator": operator, "value": value}


@pytest.fixture(scope="module")
def library(admin):
    owner = admin.new_workspace()
    owner.project_id = owner.new_project()
    leave = {"team": "people", "year": 2024, "tags": ["hr", "time"], "due": "2024-03-01"}
    parking = {"team": "facilities", "year": "2026", "due": 1_800_000_000}
    owner.add_all(
        [
            {"title": "Leave", "text": "Employees get 25 days of paid leave.", "metadata": leave},
            {"title": "Parking", "text": "The car park closes at ten.", "metadata": parking},
            {"title": "Merger", "text": "We will buy a bakery.", "project_id": owner.project_id},
        ]
    )
    return owner


def test_scores_can_be_held_against_a_threshold(library):
    best, *rest = ok(send(library))["records"]
    assert (best["content"], best["score"] > 0.8) == ("Employees get 25 days of paid leave.", True)
    assert (best["metadata"]["team"], len(rest)) == ("people", 2)
    assert all(0 <= record["score"] < 0.5 and record["metadata"] for record in rest)
    assert titles(library, threshold=0.5) == titles(library, top_k=1) == ["Leave"]
    assert ok(send(library, "Which gas do volcanoes emit?"))["records"][0]["score"] < 0.3


def test_a_table_comes_with_its_column_names(owner):
    rows = "".join(f"Town {n},{n}00 people live in this place\n" for n in range(60))
    owner.upload("towns.csv", f"Settlement,Population\n{rows}".encode())
    records = ok(send(owner, "Town 55"))["records"]
    assert len(records) > 1
    assert all("Population" in record["content"] for record in records)


def test_the_knowledge_is_a_project_or_the_workspace(library):
    assert titles(library, knowledge_id=library.project_id) == ["Merger"]
    outsider = library.new_key("VIEWER")
    assert titles(outsider) == ["Leave", "Parking"]
    for unknown in (library.project_id, library.new_workspace().workspace_id, str(uuid4()), "hr"):
        assert refused(send(outsider, knowledge_id=unknown)) == (404, 2001)


def test_conditions_are_honoured_or_refused(library):
    for condition, expected in [
        (where("team", "is", "people"), ["Leave"]),
        (where("team", "is not", "people"), ["Merger", "Parking"]),
        (where("team", "start with", "fac"), ["Parking"]),
        (where("team", "in", ["people", "sales"]), ["Leave"]),
        (where("team", "contains", "%"), []),
        (where("tags", "is", "hr"), ["Leave"]),
        (where("team", "empty"), ["Merger"]),
        (where("year", "=", "2024"), ["Leave"]),
        (where("year", "≥", 2025), ["Parking"]),
        (where("team", ">", 1), []),
        (where("due", "before", 1_750_000_000), ["Leave"]),
        (where("due", "after", "2025-01-01"), ["Parking"]),
    ]:
        assert titles(library, condition={"conditions": [condition]}) == expected, condition
    both = {"conditions": [where("team", "is", "people"), where("year", ">", 2025)]}
    assert titles(library, condition=both) == []
    assert titles(library, condition={**both, "logical_operator": "or"}) == ["Leave", "Parking"]
    for wrong in (where("year", ">", "soon"), where("year", "like", "2")):
        response = send(library, condition={"conditions": [wrong]})
        assert refused(response) == (422, 422)
        assert "metadata_condition.conditions.0" in response.json()["error_msg"]


def test_the_probe_checks_the_key(library):
    assert ok(send(library, "", "")) == ok(library.post("dify/retrieval")) == {"records": []}
    for token, code in (("wrong", 1002), (None, 1001)):
        stranger = Client(library.url, token, library.workspace_id)
        assert refused(send(stranger, "", "")) == (401, code)
