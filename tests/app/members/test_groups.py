from uuid import uuid4

import pytest

from tests.support.api import Client, ok
from tests.support.oidc import Issuer
from tests.support.server import Server


@pytest.fixture(scope="module")
def federated(tmp_path_factory):
    with (
        Issuer() as issuer,
        Server(tmp_path_factory.mktemp("groups"), issuer.env()) as server,
    ):
        yield issuer, server


@pytest.fixture
def boss(federated):
    return Client(federated[1].url, federated[1].token).new_workspace()


@pytest.fixture
def user_in(federated, boss):
    subject = str(uuid4())
    return lambda *groups: Client(
        boss.url, federated[0].token(subject, groups=groups), boss.workspace_id
    )


def grant(boss, group, role, clearance="INTERNAL"):
    return ok(
        boss.post("group-grants", {"group": group, "role": role, "clearance": clearance}), 201
    )


def rights(client):
    response = client.get("")
    listed = [
        (w["role"], w["clearance"])
        for w in client.items("/v1/workspaces")
        if w["id"] == client.workspace_id
    ]
    if response.status_code == 404:
        assert listed == []
        return None
    assert listed == [(response.json()["role"], response.json()["clearance"])]
    return listed[0]


def test_groups_combine_and_an_auditors_clearance_opens_nothing(boss, user_in):
    staff = grant(boss, "staff", "MEMBER")
    grant(boss, "board", "VIEWER", "CONFIDENTIAL")
    grant(boss, "audit", "AUDITOR", "RESTRICTED")
    assert rights(user_in("visitors")) is None
    assert rights(user_in("staff", "board")) == ("MEMBER", "CONFIDENTIAL")
    assert rights(user_in("staff", "audit")) == ("MEMBER", "INTERNAL")
    ok(boss.delete(f"group-grants/{staff['id']}"), 204)
    assert rights(user_in("staff")) is None
    assert boss.post("group-grants", {"group": "staff", "role": "OWNER"}).status_code == 422


def test_a_membership_overrides_groups(boss, user_in):
    grant(boss, "staff", "CURATOR")
    user = user_in("staff")
    ok(boss.post("members", {"principal_id": user.principal_id, "role": "VIEWER"}))
    assert rights(user) == ("VIEWER", "INTERNAL")
    ok(boss.patch(f"members/{user.principal_id}", {"status": "SUSPENDED"}))
    assert rights(user) is None


def test_an_admin_cannot_lift_a_restriction_to_rights_above_their_own(boss, user_in):
    grant(boss, "board", "ADMIN", "RESTRICTED")
    user = user_in("board")
    ok(boss.post("members", {"principal_id": user.principal_id, "role": "ADMIN"}))
    assert user_in().delete(f"members/{user.principal_id}").status_code == 403
    assert rights(user) == ("ADMIN", "INTERNAL")


def test_groups_open_projects_and_documents(boss, user_in):
    grant(boss, "staff", "MEMBER")
    project_id = boss.new_project()
    in_project = boss.add("Salary bands.", project_id=project_id)
    for_legal = boss.add("Salary dispute.", readers={"groups": ["legal"]})
    groups = f"projects/{project_id}/groups"
    payroll = ok(boss.post(groups, {"group": "payroll", "role": "VIEWER"}), 201)
    assert user_in("staff").found("salary") == []
    assert user_in("staff", "legal").found("salary") == [for_legal]
    assert user_in("payroll").get("documents").status_code == 404
    clerk = user_in("staff", "payroll")
    assert clerk.ask("Salary bands")["citations"][0]["source"]["document_id"] == in_project
    batch = {"documents": [{"text": "Mine.", "project_id": project_id}]}
    assert clerk.post("document-batches", batch).status_code == 403

    asked = {
        "principal_id": clerk.principal_id,
        "action": "DOCUMENT_READ",
        "resource_id": in_project,
    }
    assert ok(boss.post("policy/explain", asked))["via_groups"] == ["staff"]
    assert (
        ok(boss.post("policy/explain", {**asked, "groups": ["staff"]}))["reason"]
        == "NOT_IN_PROJECT"
    )
    ok(boss.delete(f"{groups}/{payroll['id']}"), 204)
    assert clerk.found("salary") == []


def test_a_user_suspended_by_the_administrator_is_explained_as_such(boss, user_in):
    grant(boss, "staff", "MEMBER")
    user_id = user_in("staff").principal_id
    ok(boss.patch(f"/v1/instance/users/{user_id}", {"status": "SUSPENDED"}))
    assert user_in("staff").get("").status_code == 401
    asked = {"principal_id": user_id, "action": "DOCUMENT_READ"}
    assert ok(boss.post("policy/explain", asked))["reason"] == "SUSPENDED"
