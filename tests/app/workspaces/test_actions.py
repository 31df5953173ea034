"""What the API says that a caller may do is what it then allows."""

from policy.roles import ACTIONS, Role
from tests.support.api import ok
from tests.support.people import new_person

ANY = {"If-Match": "*"}


def test_each_role_is_told_its_actions(owner):
    for role in Role:
        key = owner.new_key(role)
        me = ok(key.get("/v1/me"))
        for shown in (*me["memberships"], ok(key.get("")), *key.items("/v1/workspaces")):
            assert set(shown["actions"]) == ACTIONS[role]
        assert me["actions"] == []


def test_actions_outside_a_workspace(owner):
    users = ["ACCOUNT_MANAGE", "WORKSPACE_CREATE"]
    assert ok(new_person(owner, "VIEWER").get("/v1/me"))["actions"] == users
    assert ok(owner.get("/v1/me"))["actions"] == [*users, "INSTANCE_MANAGE"]


def demoted_in_a_project(owner):
    project, curator = owner.new_project("WORKSPACE"), owner.new_key("CURATOR")
    grant = {"principal_id": curator.principal_id, "role": "VIEWER"}
    ok(owner.post(f"projects/{project}/members", grant))
    return project, curator


def test_editable_documents(owner):
    project, curator = demoted_in_a_project(owner)
    member = owner.new_key()
    owner.add("a", title="owner's")
    member.add("b", title="member's", project_id=project)
    for caller, titles in (
        (owner, {"owner's", "member's"}),
        (curator, {"owner's"}),
        (member, {"member's"}),
        (owner.new_key("VIEWER"), set()),
    ):
        for listed in caller.items("documents"):
            path, expected = f"documents/{listed['id']}", listed["title"] in titles
            assert listed["editable"] == ok(caller.get(path))["editable"] == expected
            assert caller.patch(path, {"source": "wiki"}).is_success == expected


def test_decidable_candidates_and_editable_memories(owner):
    project, curator = demoted_in_a_project(owner)
    member = owner.new_key()
    shared = {"content": "Releases are on Tuesdays.", "project_id": project}
    candidate = ok(member.post("memory-candidates", shared))
    path = f"memory-candidates/{candidate['id']}/approve"
    for caller in (member, curator, owner):
        assert [c["decidable"] for c in caller.items("memory-candidates")] == [caller is owner]
        assert caller.post(path, headers=ANY).is_success == (caller is owner)
    assert not ok(owner.get(f"memory-candidates/{candidate['id']}"))["decidable"]
    own = member.remember("I like short answers.")
    for caller in (member, curator, owner):
        for memory in caller.items("memories"):
            changed = caller.patch(f"memories/{memory['id']}", {"type": "FACT"})
            assert memory["editable"] == changed.is_success
            assert memory["editable"] == (caller is owner or memory["id"] == own)


def test_decidable_approvals(remote, endpoint):
    remote.new_tool(endpoint.url, "CONSEQUENTIAL", roles=["OWNER", "MEMBER"])
    member = remote.new_key()
    approval_id = member.call_tool()["approval_id"]
    for caller in (member, remote):
        assert [item["decidable"] for item in caller.items("approvals")] == [caller is remote]
    assert member.decide(approval_id).status_code == 403
    assert not ok(remote.decide(approval_id, "REJECT"))["decidable"]
