import time

from tests.support.api import Client, ok, refusal


def test_the_creator_of_a_workspace_owns_it(owner):
    workspace = ok(owner.get(""))
    assert (workspace["role"], workspace["clearance"]) == ("OWNER", "RESTRICTED")
    assert owner.workspace_id in [item["id"] for item in owner.items("/v1/workspaces", limit=200)]


def test_a_key_belongs_to_its_workspace_alone(admin, owner):
    key = owner.new_key("OWNER")
    me = ok(key.get("/v1/me"))
    assert me["kind"] == "SERVICE"
    assert [(m["workspace_id"], m["role"]) for m in me["memberships"]] == [
        (owner.workspace_id, "OWNER")
    ]
    assert [item["id"] for item in key.items("/v1/workspaces")] == [owner.workspace_id]
    assert key.get(f"/v1/workspaces/{admin.new_workspace().workspace_id}").status_code == 404
    assert refusal(key.post("/v1/workspaces", {"name": "Mine"})) == (403, "FORBIDDEN")


def test_a_token_is_shown_once_and_stored_nowhere(server, owner, stored_anywhere):
    request = {"name": "Import", "role": "MEMBER"}
    key = ok(owner.post("api-keys", request, key="k"), 201)
    assert key["clearance"] == "INTERNAL"
    assert "token" not in ok(owner.post("api-keys", request, key="k"))
    assert "token" not in owner.items("api-keys")[0]
    assert not stored_anywhere(key["token"][-40:])


def test_revoked_and_expired_keys_stop_working(owner, database):
    revoked, expired = owner.new_key(), owner.new_key()
    ok(owner.delete(f"api-keys/{revoked.key_id}"), 204)
    database.execute("UPDATE api_keys SET expires_at = now() WHERE id = %s", [expired.key_id])
    for key in (revoked, expired):
        assert refusal(key.get("/v1/me")) == (401, "UNAUTHENTICATED")
    past = {"name": "Old", "role": "VIEWER", "expires_at": "2001-01-01T00:00:00Z"}
    assert owner.post("api-keys", past).status_code == 422


def test_a_token_cannot_be_pointed_at_another_workspace(admin, owner):
    other = admin.new_workspace().workspace_id
    token = owner.new_key().token.replace(
        owner.workspace_id.replace("-", ""), other.replace("-", "")
    )
    assert Client(owner.url, token, other).get("").status_code == 401


def test_no_one_grants_or_revokes_above_their_own(owner):
    admin_key = owner.new_key("ADMIN", "INTERNAL")

    def reason(**grant):
        response = admin_key.post("api-keys", {"name": "K", **grant})
        return response.json()["error"]["details"]["reason"]

    assert reason(role="OWNER") == "ROLE_ABOVE_OWN"
    assert reason(role="VIEWER", clearance="CONFIDENTIAL") == "ABOVE_CLEARANCE"
    assert admin_key.delete(f"api-keys/{owner.new_key('OWNER').key_id}").status_code == 403
    assert owner.new_key("CURATOR").get("api-keys").status_code == 403


def test_a_key_cannot_outlive_the_key_that_made_it(owner):
    expiry = "2099-01-01T00:00:00Z"
    parent = ok(owner.post("api-keys", {"name": "P", "role": "ADMIN", "expires_at": expiry}))
    client = Client(owner.url, parent["token"], owner.workspace_id)
    assert ok(client.post("api-keys", {"name": "C", "role": "ADMIN"}))["expires_at"] == expiry
    endless = {"name": "E", "role": "VIEWER", "expires_at": "9999-12-31T23:59:59-12:00"}
    assert owner.post("api-keys", endless).status_code == 422


def test_holding_back_a_body_keeps_no_rights(owner):
    key = owner.new_key("ADMIN")

    def body():
        yield b'{"name": "Spare",'
        time.sleep(0.3)  # Lets the server admit the request first, which is the case to cover.
        ok(owner.delete(f"api-keys/{key.key_id}"))
        yield b'"role": "ADMIN"}'

    response = key.post("api-keys", content=body(), headers={"Content-Type": "application/json"})
    assert refusal(response) == (401, "UNAUTHENTICATED")
