"""Users with local accounts, signed in by cookie."""

from uuid import uuid4

from tests.support.api import Client, ok

PASSWORD = "correct horse battery"


def new_email():
    return f"{uuid4().hex[:12]}@example.com"


def token_of(url):
    return url.rpartition("=")[2]


def public(client, path, **body):
    return Client(client.url, None).post(f"/v1/auth/{path}", body, key=None)


def session_of(response, near):
    """A client for the session that `response` began, in the workspace of the client `near`."""
    headers = {
        "X-CSRF-Token": ok(response)["csrf_token"],
        "Cookie": response.headers["Set-Cookie"].partition(";")[0],
    }
    return Client(near.url, None, near.workspace_id, headers)


def invite(inviter, email, role="MEMBER", clearance="INTERNAL"):
    invitation = {"email": email, "role": role, "clearance": clearance}
    return ok(inviter.post("invitations", invitation), 201)


def sign_up(client, token):
    return public(client, "sign-up", token=token, name="Test user", password=PASSWORD)


def new_person(inviter, role="MEMBER", clearance="INTERNAL"):
    email = new_email()
    token = token_of(invite(inviter, email, role, clearance)["url"])
    person = session_of(sign_up(inviter, token), inviter)
    person.email = email
    return person
