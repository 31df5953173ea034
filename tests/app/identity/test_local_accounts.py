import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.api import Client, ok, refusal
from tests.support.people import (
    PASSWORD,
    invite,
    new_email,
    new_person,
    public,
    session_of,
    sign_up,
    token_of,
)

UNUSABLE = (401, "LINK_UNUSABLE")


def sign_in(person, password=PASSWORD):
    return public(person, "sign-in", email=person.email.upper(), password=password)


def link_for(admin, user_id):
    return token_of(ok(admin.post(f"/v1/instance/users/{user_id}/sign-in-links"), 201)["url"])


def test_an_invited_person_signs_up_out_and_in(owner, database, stored_anywhere):
    person = new_person(owner, "CURATOR", "CONFIDENTIAL")
    me = ok(person.get("/v1/me"))
    assert (me["kind"], me["email"]) == ("USER", person.email)
    assert [(m["role"], m["clearance"]) for m in me["memberships"]] == [("CURATOR", "CONFIDENTIAL")]
    ok(person.post("/v1/auth/sign-out"), 204)
    assert refusal(person.get("/v1/me")) == (401, "UNAUTHENTICATED")

    response = sign_in(person)
    assert "httponly" in response.headers["Set-Cookie"].lower()
    assert "samesite=lax" in response.headers["Set-Cookie"].lower()
    again = session_of(response, owner)
    assert again.principal_id == me["id"]
    stored = "SELECT password_hash FROM local_accounts WHERE email = %s"
    assert database.execute(stored, [person.email]).fetchone()[0].startswith("$argon2id$")
    assert not stored_anywhere(PASSWORD)
    assert not stored_anywhere(again.headers["Cookie"][-40:])


def test_a_wrong_password_and_an_unknown_address_look_alike_and_are_recorded(admin, owner):
    person = new_person(owner)
    wrong = sign_in(person, "not the password")
    unknown = public(owner, "sign-in", email=new_email(), password=PASSWORD)
    assert wrong.status_code == unknown.status_code == 401
    assert wrong.json()["error"]["message"] == unknown.json()["error"]["message"]
    events = owner.items("audit-events", action="SIGN_IN", principal_id=person.principal_id)
    assert [event["outcome"] for event in events] == ["DENIED", "ALLOWED"]
    [event] = admin.items("/v1/instance/audit-events", request_id=unknown.headers["X-Request-ID"])
    assert (event["outcome"], event["details"]["address"]) == ("DENIED", "127.0.0.1")


def test_a_cookie_alone_cannot_write(owner):
    person, other = new_person(owner), new_person(owner)
    for token in ("", other.headers["X-CSRF-Token"]):
        forged = person.post("conversations", {}, headers={"X-CSRF-Token": token})
        assert forged.json()["error"]["details"]["reason"] == "CSRF_TOKEN_WRONG"
    assert ok(person.get("/v1/me"))["csrf_token"] == person.headers["X-CSRF-Token"]
    form = Client(owner.url, None).post("/v1/auth/sign-in", data={"email": person.email})
    assert form.status_code == 422


def test_sessions_can_be_listed_and_revoked_and_they_expire(owner, database):
    person = new_person(owner)
    second = session_of(sign_in(person), owner)
    newest, oldest = person.items("/v1/me/sessions")
    assert (newest["current"], oldest["current"]) == (False, True)
    assert new_person(owner).delete(f"/v1/me/sessions/{newest['id']}").status_code == 404
    ok(person.delete(f"/v1/me/sessions/{newest['id']}"), 204)
    assert (second.get("").status_code, person.get("").status_code) == (401, 200)
    database.execute("UPDATE sessions SET expires_at = now() WHERE id = %s", [oldest["id"]])
    assert person.get("").status_code == 401


def test_changing_a_password_takes_the_old_one_and_ends_other_sessions(owner):
    person = new_person(owner)
    second = session_of(sign_in(person), owner)

    def change(**body):
        return person.request("PUT", "/v1/me/password", body, key="k").status_code

    assert change(new_password="a brand new phrase") == 403
    assert change(current_password=PASSWORD, new_password="short") == 422
    assert [change(current_password=PASSWORD, new_password="a brand new phrase") for _ in "12"] == [
        204
    ] * 2
    assert (second.get("").status_code, person.get("").status_code) == (401, 200)
    assert (sign_in(person).status_code, sign_in(person, "a brand new phrase").status_code) == (
        401,
        200,
    )


def test_an_invitation_works_once_even_in_a_race(owner):
    token = token_of(invite(owner, new_email())["url"])
    with ThreadPoolExecutor(4) as pool:
        statuses = sorted(pool.map(lambda _: sign_up(owner, token).status_code, range(4)))
    assert statuses == [201, 401, 401, 401]


@pytest.mark.parametrize("fate", ["revoked", "expired", "inviter demoted", "inviter removed"])
def test_an_invitation_can_lapse(owner, database, fate):
    inviter = owner.new_key("ADMIN")
    invitation, member = invite(inviter, new_email()), f"members/{inviter.principal_id}"
    if fate == "expired":
        expire = "UPDATE invitations SET expires_at = now() WHERE id = %s"
        database.execute(expire, [invitation["id"]])
    elif fate == "inviter demoted":
        ok(owner.patch(member, {"role": "CURATOR"}))
    else:
        ok(owner.delete(f"invitations/{invitation['id']}" if fate == "revoked" else member))
    assert refusal(sign_up(owner, token_of(invitation["url"]))) == UNUSABLE


def test_an_invitation_never_opens_an_account_that_exists(admin, owner):
    person, elsewhere = new_person(owner), admin.new_workspace()
    token = token_of(invite(elsewhere, person.email, "VIEWER")["url"])
    assert refusal(sign_up(elsewhere, token)) == (409, "ACCOUNT_EXISTS")
    assert new_person(owner).post("/v1/me/invitations", {"token": token}).status_code == 403
    joined = ok(person.post("/v1/me/invitations", {"token": token}), 201)
    assert (joined["id"], joined["role"]) == (elsewhere.workspace_id, "VIEWER")


def test_the_administrator_is_shown_a_link_that_works_once_and_is_audited(admin, owner, database):
    person = new_person(owner)
    token = link_for(admin, person.principal_id)
    by_link = session_of(public(owner, "links/redeem", token=token), owner)
    # Nothing had verified the address, so whoever made the account is out.
    assert (person.get("").status_code, sign_in(person).status_code) == (401, 401)
    assert refusal(public(owner, "links/redeem", token=token)) == UNUSABLE
    ok(by_link.request("PUT", "/v1/me/password", {"new_password": "a brand new phrase"}), 204)
    assert (
        owner.items("audit-events", action="INSTANCE_MANAGE")[0]["resource_id"]
        == by_link.principal_id
    )

    stale = link_for(admin, by_link.principal_id)
    expire = "UPDATE sign_in_links SET expires_at = now() WHERE principal_id = %s"
    database.execute(expire, [by_link.principal_id])
    assert refusal(public(owner, "links/redeem", token=stale)) == UNUSABLE
    assert refusal(public(owner, "magic-links", email=person.email)) == (409, "MAIL_NOT_CONFIGURED")


def test_a_suspended_user_is_out_everywhere(admin, owner):
    person = new_person(owner)
    [user] = admin.items("/v1/instance/users", email=person.email)
    assert "password_hash" not in user
    ok(admin.patch(f"/v1/instance/users/{user['id']}", {"status": "SUSPENDED"}))
    assert person.get("").status_code == 401
    assert refusal(sign_in(person)) == (401, "ACCOUNT_SUSPENDED")
    ok(admin.patch(f"/v1/instance/users/{user['id']}", {"status": "ACTIVE"}))
    assert (person.get("").status_code, sign_in(person).status_code) == (401, 200)


def test_a_spare_invitation_does_not_let_a_removed_member_back(owner):
    person = new_person(owner)
    spare = token_of(invite(owner, person.email)["url"])
    ok(owner.delete(f"members/{person.principal_id}"))
    assert refusal(person.post("/v1/me/invitations", {"token": spare})) == UNUSABLE


def test_a_password_change_that_races_a_reset_does_not_survive_it(admin, owner):
    squatter = new_person(owner)
    token = link_for(admin, squatter.principal_id)
    change = {"current_password": PASSWORD, "new_password": "the squatter's phrase"}
    with ThreadPoolExecutor(1) as pool:
        changed = pool.submit(squatter.request, "PUT", "/v1/me/password", change)
        time.sleep(0.05)  # Aims the reset at the hashing. Either order must be safe.
        reset = public(owner, "links/redeem", token=token)
    assert reset.is_success != changed.result().is_success
    assert sign_in(squatter, change["new_password"]).is_success != reset.is_success


def test_a_workspace_that_added_a_user_unasked_does_not_hear_of_their_sign_ins(admin, owner):
    person, nosy = new_person(owner), admin.new_workspace()
    ok(nosy.post("members", {"principal_id": person.principal_id, "role": "VIEWER"}))
    ok(sign_in(person))
    assert nosy.items("audit-events", action="SIGN_IN") == []
