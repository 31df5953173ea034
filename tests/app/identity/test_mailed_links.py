import psycopg
import pytest

from infra.errors import StartupError, UnavailableError
from infra.mail import Mailer
from tests.support.api import Client, ok
from tests.support.mail import Mailbox
from tests.support.people import PASSWORD, invite, new_email, public, session_of, sign_up, token_of
from tests.support.server import Server

PUBLIC_URL = "https://kb.example.com"


@pytest.fixture(scope="module")
def mailbox():
    with Mailbox() as running:
        yield running


@pytest.fixture(scope="module")
def mailing(tmp_path_factory, mailbox):
    with Server(tmp_path_factory.mktemp("mail"), mailbox.env(PUBLIC_URL)) as server:
        yield server


@pytest.fixture
def inviter(mailing):
    return Client(mailing.url, mailing.token).new_workspace("Sales\r\nBcc: x@example.com")


def join(inviter, mailbox):
    email = new_email()
    invitation = invite(inviter, email)
    assert (invitation["mailed"], "url" in invitation) == (True, False)
    link = mailbox.take_link(email)
    assert link.startswith(f"{PUBLIC_URL}/sign-in#invitation=")
    return email, sign_up(inviter, token_of(link))


def test_a_mailed_invitation_verifies_the_address(inviter, mailbox):
    _, response = join(inviter, mailbox)
    cookie = response.headers["Set-Cookie"]
    assert cookie.startswith("__Host-")
    assert "secure" in cookie.lower()
    member = ok(inviter.get(f"members/{session_of(response, inviter).principal_id}"))
    assert member["email_verified"]


def test_a_magic_link_is_mailed_to_accounts_alone_and_works_once(inviter, mailbox):
    email, first = join(inviter, mailbox)
    replies = [public(inviter, "magic-links", email=address) for address in (new_email(), email)]
    assert [(reply.status_code, reply.content) for reply in replies] == [(202, b"")] * 2
    token = token_of(mailbox.take_link(email))
    assert [public(inviter, "links/redeem", token=token).status_code for _ in "12"] == [200, 401]
    assert mailbox.messages == []
    made = ok(inviter.post(f"/v1/instance/users/{ok(first)['principal_id']}/sign-in-links"))
    assert made == {"mailed": True}
    assert mailbox.take_link(email)


def test_proving_an_address_evicts_whoever_claimed_it_unverified(mailing, inviter, mailbox):
    email, response = join(inviter, mailbox)
    squatter = session_of(response, inviter)
    with psycopg.connect(mailing.owner_database_url) as connection:
        # As if the account had been made before there was a mail server.
        connection.execute("UPDATE principals SET email_verified = false WHERE email = %s", [email])
    ok(public(inviter, "magic-links", email=email))
    ok(public(inviter, "links/redeem", token=token_of(mailbox.take_link(email))))
    assert squatter.get("/v1/me").status_code == 401
    assert public(inviter, "sign-in", email=email, password=PASSWORD).status_code == 401


def test_mail_is_never_sent_in_the_clear_unless_asked(mailbox):
    mailer = Mailer(f"smtp://user:secret@127.0.0.1:{mailbox.port}", "citewell@example.com")
    with pytest.raises(UnavailableError):
        mailer.send(new_email(), "Subject", "Text")
    assert mailbox.messages == []
    with pytest.raises(StartupError, match="CITEWELL_SMTP_URL"):
        Mailer("mail.example.com", "citewell@example.com")
