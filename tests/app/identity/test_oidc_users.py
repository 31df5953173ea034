"""Who a token is and what it opens, through `citewell serve` and a scripted issuer."""

from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import psycopg
import pytest

from tests.support.api import Client, ok, read_events, refusal
from tests.support.oidc import CLIENT_ID, Browser, Issuer, new_key, query_of
from tests.support.server import Server

OTHER_ISSUER = "urn:another-issuer"


@pytest.fixture(scope="module")
def issuer():
    with Issuer() as running:
        yield running


@pytest.fixture(scope="module")
def service(tmp_path_factory, issuer):
    env = issuer.env(
        CITEWELL_RATE_LIMITS="off",
        CITEWELL_LOCAL_ACCOUNTS="true",
        CITEWELL_OIDC_EXTRA_ISSUERS=OTHER_ISSUER,
    )
    with Server(tmp_path_factory.mktemp("oidc"), env) as running:
        yield running


@pytest.fixture
def owner(service):
    return Client(service.url, service.token).new_workspace()


@pytest.fixture
def sub():
    return str(uuid4())


@pytest.fixture
def bearer(service, issuer, owner):
    return lambda sub, **claims: Client(
        service.url, issuer.token(sub, **claims), owner.workspace_id
    )


@pytest.fixture
def browser(service, owner):
    return Browser(service.url, owner.workspace_id)


@pytest.fixture
def local_account(service, owner):
    def create(*, verified):
        email = f"{uuid4().hex}@x.example"
        link = ok(owner.post("invitations", {"email": email, "role": "MEMBER"}))["url"]
        form = {"token": link.rpartition("=")[2], "name": "Local", "password": "a long password"}
        user_id = ok(Client(service.url, None).post("/v1/auth/sign-up", form))["principal_id"]
        if verified:
            with psycopg.connect(service.owner_database_url) as database:
                query = "UPDATE principals SET email_verified = true WHERE id = %s"
                database.execute(query, [user_id])
        return user_id, email

    return create


def test_a_bearer_token_needs_no_cookie_and_no_csrf_token(bearer, sub):
    client = bearer(sub, preferred_username="ada")
    response = client.get("/v1/me")
    assert (ok(response)["name"], ok(response)["email"]) == ("ada", None)
    assert "Set-Cookie" not in response.headers
    ok(client.post("/v1/workspaces", {"name": "Mine"}), 201)


def test_refused_tokens_say_why_and_are_not_logged(service, bearer, sub):
    clients = {
        "expired": bearer(sub, exp=1),
        "audience": bearer(sub, aud="account", azp=CLIENT_ID),
        "issuer": bearer(sub, iss="urn:unknown"),
        "not signed by": bearer(sub, key=new_key()),
        "opaque": Client(service.url, "Xk3vAnAccessToken"),
    }
    for cause, client in clients.items():
        response = client.get("/v1/me")
        assert refusal(response) == (401, "UNAUTHENTICATED")
        assert cause in response.json()["error"]["message"]
        assert client.token.split(".")[-1] not in service.log
    assert '"audience":"account"' in service.log


def test_a_user_is_an_issuer_and_a_subject(issuer, bearer, browser, sub):
    address = {"email": f"{sub}@x.example", "email_verified": True}
    user_id = browser.sign_in(issuer, sub, **address)["principal_id"]
    assert bearer(sub).principal_id == user_id
    assert browser.sign_in(issuer, sub, email="new@x.example")["principal_id"] == user_id
    assert bearer(sub, **address).principal_id == user_id
    assert bearer(sub.upper(), **address).principal_id != user_id
    assert bearer(sub, iss=OTHER_ISSUER, **address).principal_id != user_id


def test_racing_first_requests_make_one_user(bearer, sub):
    client = bearer(sub)
    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(lambda _: client.principal_id, range(6)))) == 1


def test_odd_claims_can_be_stored(issuer, browser, sub):
    groups = ["a\x00", *(f"{number:0200}" for number in range(300))]
    me = browser.sign_in(issuer, sub, name="A\x00\ud800" + "é" * 999, email="\x00@x", groups=groups)
    assert (len(me["name"]), me["email"], len(me["groups"])) == (200, None, 300)


@pytest.mark.parametrize(
    ("here", "there"), [(True, True), (True, False), (True, "false"), (True, None), (False, True)]
)
def test_accounts_link_only_when_both_sides_verified_the_address(
    issuer, browser, local_account, sub, here, there
):
    user_id, email = local_account(verified=here)
    me = browser.sign_in(issuer, sub, email=email.upper(), email_verified=there)
    linked = here and there is True
    assert (me["principal_id"] == user_id) is linked
    assert browser.get("").status_code == (200 if linked else 404)


def test_an_address_given_to_someone_new_does_not_link_again(bearer, local_account, sub):
    user_id, email = local_account(verified=True)
    assert bearer(sub, email=email, email_verified=True).principal_id == user_id
    assert bearer(f"{sub}-2", email=email, email_verified=True).principal_id != user_id


def test_groups_open_a_workspace_and_its_documents(issuer, owner, bearer, browser, sub):
    ok(owner.post("group-grants", {"group": "staff", "role": "VIEWER"}))
    readers = {"groups": ["finance"], "principal_ids": [owner.principal_id]}
    for_all = owner.add("The budget meeting is on Monday.")
    for_finance = owner.add("The budget is nine million.", readers=readers)

    assert bearer(sub, groups=["finance", "Staff"]).get("").status_code == 404
    assert set(bearer(sub, groups=["staff", "finance"]).found("budget")) == {for_all, for_finance}
    assert bearer(sub, groups=["staff"]).found("budget") == [for_all]

    browser.sign_in(issuer, sub, groups=["staff", "finance"])
    ok(browser.get(f"documents/{for_finance}"))
    Browser(browser.url).sign_in(issuer, sub, groups=["staff"])
    assert browser.get(f"documents/{for_finance}").status_code == 404


def test_overage_grants_nothing_and_says_why(issuer, owner, bearer, browser, sub):
    ok(owner.post("group-grants", {"group": "staff", "role": "VIEWER"}))
    ok(bearer(sub, groups=["staff"]).get(""))
    overage = {
        "_claim_names": {"groups": "src1"},
        "_claim_sources": {"src1": {"endpoint": f"{issuer.url}/graph"}},
    }
    browser.sign_in(issuer, sub, **overage)
    for client in (browser, bearer(sub, **overage)):
        me = ok(client.get("/v1/me"))
        assert (me["groups"], [each["code"] for each in me["warnings"]]) == ([], ["GROUPS_OVERAGE"])
        assert client.get("").status_code == 404
    assert "/graph" not in issuer.requests


def test_suspension_closes_every_way_in(issuer, owner, bearer, browser, sub):
    user_id = browser.sign_in(issuer, sub)["principal_id"]
    ok(owner.patch(f"/v1/instance/users/{user_id}", {"status": "SUSPENDED"}))
    assert browser.get("/v1/me").status_code == 401
    assert refusal(bearer(sub).get("/v1/me")) == (401, "ACCOUNT_SUSPENDED")
    assert refusal(browser.get(issuer.authorize(browser.start(), sub)))[1] == "ACCOUNT_SUSPENDED"


def test_a_code_is_bound_to_its_browser_by_pkce(service, issuer, browser, sub):
    code = query_of(issuer.authorize(Browser(service.url).start(), sub))["code"]
    state = query_of(browser.start())["state"]
    response = browser.get("/v1/auth/oidc/callback", code=code, state=state)
    assert "did not accept this sign-in" in response.json()["error"]["message"]


def test_key_rotation(issuer, bearer, browser, sub):
    old = bearer(sub)
    user_id = browser.sign_in(issuer, sub)["principal_id"]
    issuer.rotate(keep_old=True)
    assert bearer(sub).principal_id == old.principal_id == user_id
    issuer.rotate()
    assert Browser(browser.url).sign_in(issuer, sub)["principal_id"] == user_id
    assert old.get("/v1/me").status_code == 401
    assert browser.principal_id == user_id


def test_an_outage_stops_new_sign_ins_only(issuer, bearer, browser, sub, monkeypatch):
    user_id = browser.sign_in(issuer, sub)["principal_id"]
    monkeypatch.setattr(issuer, "replies", {"/token": 503, "/keys": 503})
    response = browser.get(issuer.authorize(browser.start(), sub))
    assert refusal(response) == (503, "IDENTITY_PROVIDER_UNAVAILABLE")
    assert browser.principal_id == bearer(sub).principal_id == user_id


def test_an_open_stream_ends_when_its_token_stops_working(issuer, owner, bearer, sub):
    ok(owner.post("group-grants", {"group": "staff", "role": "VIEWER"}))
    client = bearer(sub, groups=["staff"])
    with client.stream("GET", f"conversations/{client.new_conversation()}/events") as response:
        issuer.rotate()
        ok(bearer(sub).get("/v1/me"))
        assert list(read_events(response)) == []
