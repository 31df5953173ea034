from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.api import ok, refusal
from tests.support.people import new_email, new_person


def reason(response):
    assert response.status_code == 403, response.text
    return response.json()["error"]["details"]["reason"]


def test_a_member_is_added_changed_suspended_and_removed(admin, owner):
    person = new_person(admin.new_workspace()).within(owner.workspace_id)
    document = f"documents/{owner.add('Plans.', sensitivity='CONFIDENTIAL')}"
    member, new = (
        f"members/{person.principal_id}",
        {"principal_id": person.principal_id, "role": "VIEWER"},
    )

    def access():
        return person.get("").status_code, person.get(document).status_code

    assert access() == (404, 404)
    ok(owner.post("members", new), 201)
    assert refusal(owner.post("members", new)) == (409, "ALREADY_MEMBER")
    assert access() == (200, 404)
    ok(owner.patch(member, {"clearance": "CONFIDENTIAL"}))
    assert access() == (200, 200)
    ok(owner.patch(member, {"status": "SUSPENDED"}))
    assert access() == (404, 404)
    assert owner.workspace_id not in str(person.items("/v1/workspaces"))
    ok(owner.patch(member, {"status": "ACTIVE"}))
    assert access() == (200, 200)
    ok(owner.delete(member), 204)
    assert access() == (404, 404)
    events = owner.items("audit-events", action="MEMBER_MANAGE", outcome="ALLOWED")
    assert [event["details"].get("status") for event in events[1:3]] == ["ACTIVE", "SUSPENDED"]


def test_coming_back_does_not_bring_back_projects(owner):
    person, project_id = new_person(owner), owner.new_project()
    member = {"principal_id": person.principal_id, "role": "MEMBER"}
    ok(owner.post(f"projects/{project_id}/members", member))
    ok(owner.delete(f"members/{member['principal_id']}"))
    ok(owner.post("members", member))
    assert person.items("projects") == []


def test_no_one_gives_or_takes_more_than_they_have(admin, owner):
    manager, viewer = new_person(owner, "ADMIN"), new_person(owner, "VIEWER")
    outsider = new_person(admin.new_workspace()).principal_id
    for grant, expected in [
        ({"role": "OWNER"}, "ROLE_ABOVE_OWN"),
        ({"role": "VIEWER", "clearance": "CONFIDENTIAL"}, "ABOVE_CLEARANCE"),
    ]:
        assert {
            reason(manager.post("members", {"principal_id": outsider, **grant})),
            reason(manager.post("invitations", {"email": new_email(), **grant})),
            reason(manager.post("group-grants", {"group": "staff", **grant})),
            reason(manager.patch(f"members/{viewer.principal_id}", grant)),
            reason(manager.patch(f"members/{manager.principal_id}", grant)),
        } == {expected}
    above = f"members/{owner.principal_id}"
    assert reason(manager.patch(above, {"status": "SUSPENDED"})) == "ROLE_ABOVE_OWN"
    assert reason(manager.delete(above)) == "ROLE_ABOVE_OWN"


def test_another_workspaces_key_cannot_be_made_a_member(admin, owner):
    foreign = {"principal_id": admin.new_workspace().new_key().principal_id, "role": "VIEWER"}
    assert owner.post("members", foreign).status_code == 404
    assert owner.post(f"projects/{owner.new_project()}/members", foreign).status_code == 404


@pytest.mark.parametrize("change", [None, {"role": "ADMIN"}, {"status": "SUSPENDED"}])
def test_the_last_owner_stays(owner, change):
    ok(owner.post("api-keys", {"name": "K", "role": "OWNER", "expires_at": "2099-01-01T00:00:00Z"}))
    path = f"members/{owner.principal_id}"
    assert refusal(owner.patch(path, change) if change else owner.delete(path)) == (
        409,
        "LAST_OWNER",
    )


def test_owners_who_remove_each_other_at_once_leave_one(owner):
    first, second = (new_person(owner, "OWNER", "RESTRICTED") for _ in "12")
    ok(owner.delete(f"members/{owner.principal_id}"))
    removals = [(first, second.principal_id), (second, first.principal_id)]
    with ThreadPoolExecutor(2) as pool:
        replies = pool.map(lambda pair: pair[0].delete(f"members/{pair[1]}"), removals)
    assert sorted(reply.status_code for reply in replies) == [204, 404]


def test_the_administrator_has_no_right_to_others_workspaces(admin, owner):
    theirs = new_person(owner).new_workspace()
    document_id = theirs.add("Private plans.")
    outside = admin.within(theirs.workspace_id)
    assert theirs.workspace_id not in str(admin.items("/v1/workspaces", limit=200))
    for path in ("", "audit-events", f"documents/{document_id}/text"):
        assert outside.get(path).status_code == 404
    joining = {"principal_id": admin.principal_id, "role": "OWNER"}
    assert outside.post("members", joining).status_code == 404
    assert theirs.items("audit-events", outcome="DENIED")[0]["principal_id"] == admin.principal_id


def test_a_project_is_renamed_and_archived_by_its_curators(owner):
    curator = owner.new_key("CURATOR")
    project_id = curator.new_project()
    path, document_id = (
        f"projects/{project_id}",
        curator.add("Old plans.", project_id=project_id, external_id="p"),
    )
    assert reason(curator.patch(path, {"visibility": "WORKSPACE"})) == "ROLE_LACKS_ACTION"
    assert ok(curator.patch(path, {"name": "Done", "archived": True}))["name"] == "Done"
    assert curator.items("projects", archived=False) == []
    assert curator.found("plans") == [document_id]
    for fields in ({"project_id": project_id}, {"external_id": "p"}):
        batch = {"documents": [{"text": "New plans.", **fields}]}
        assert refusal(curator.post("document-batches", batch)) == (409, "PROJECT_ARCHIVED")
    ok(curator.patch(path, {"archived": False}))
    curator.add("New plans.", external_id="p")
