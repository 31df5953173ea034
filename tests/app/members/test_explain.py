from uuid import uuid4

from tests.support.api import ok


def why(owner, principal_id, action, resource_id=None):
    asked = {"principal_id": principal_id, "action": action, "resource_id": resource_id}
    explained = ok(owner.post("policy/explain", asked))
    assert (explained["effect"] == "ALLOW") == (explained["reason"] == "ALLOWED")
    return explained["reason"]


def test_the_explanation_of_a_read_agrees_with_the_read(owner):
    member = owner.new_key("MEMBER")
    for fields, expected in [
        ({}, "ALLOWED"),
        ({"sensitivity": "CONFIDENTIAL"}, "ABOVE_CLEARANCE"),
        ({"project_id": owner.new_project()}, "NOT_IN_PROJECT"),
        ({"readers": {"groups": ["legal"]}}, "NOT_A_READER"),
    ]:
        document_id = owner.add("Plans.", **fields)
        assert why(owner, member.principal_id, "DOCUMENT_READ", document_id) == expected
        assert member.get(f"documents/{document_id}/text").is_success == (expected == "ALLOWED")


def test_other_actions_and_resources_are_explained(owner):
    member = owner.new_key("MEMBER")
    me, theirs, own = member.principal_id, owner.add("Theirs."), member.add("Mine.")
    assert why(owner, me, "DOCUMENT_DELETE", own) == "ALLOWED"
    assert why(owner, me, "DOCUMENT_DELETE", theirs) == "ROLE_LACKS_ACTION"
    assert why(owner, me, "DOCUMENT_WRITE", owner.new_project()) == "NOT_IN_PROJECT"
    assert why(owner, me, "CONVERSATION_USE", owner.new_conversation()) == "NOT_THE_AUTHOR"
    assert why(owner, me, "AUDIT_READ") == "ROLE_LACKS_ACTION"
    assert why(owner, str(uuid4()), "DOCUMENT_READ") == "NOT_A_MEMBER"
    ok(owner.patch(f"members/{me}", {"status": "SUSPENDED"}))
    assert why(owner, me, "DOCUMENT_READ") == "SUSPENDED"


def test_it_is_for_admins_and_for_their_own_workspace(admin, owner):
    asked = {"principal_id": owner.principal_id, "action": "DOCUMENT_READ"}
    assert owner.new_key("CURATOR").post("policy/explain", asked).status_code == 403
    foreign = admin.new_workspace().add("Theirs.")
    assert owner.post("policy/explain", {**asked, "resource_id": foreign}).status_code == 404
    assert owner.post("policy/explain", {**asked, "action": "FLY"}).status_code == 422
