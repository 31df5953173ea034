"""Browser sign-in through `citewell serve` and a real `oidc-provider-mock` process."""

import copy
from http.cookies import SimpleCookie

import pytest
from playwright.sync_api import expect

from tests.support.api import Client, ok, refusal
from tests.support.browser import chromium
from tests.support.oidc import CLIENT_SECRET, Browser, MockProvider, query_of
from tests.support.server import Server

SESSION = "citewell_session"
STATE_MISMATCH = 401, "OIDC_STATE_MISMATCH"


@pytest.fixture(scope="module")
def mock():
    with MockProvider() as running:
        yield running


@pytest.fixture(scope="module")
def service(tmp_path_factory, mock):
    with Server(tmp_path_factory.mktemp("oidc"), mock.env(CITEWELL_RATE_LIMITS="off")) as running:
        yield running


@pytest.fixture
def browser(service):
    return Browser(service.url)


def signed_in(browser):
    return browser.get("/v1/me").is_success


def test_sign_in(service, mock, browser):
    methods = ok(browser.get("/v1/auth/methods"))
    assert (methods["oidc"], methods["password"]) == (True, False)

    url = browser.start(return_to="/docs?tab=1")
    callback = mock.authorize(url, "ada", name="Ada", email="ada@x.example", groups=["staff"])
    response = browser.get(callback)
    assert response.headers["Location"] == f"{service.url}/docs?tab=1"
    cookie = SimpleCookie("; ".join(response.headers.get_list("Set-Cookie")))[SESSION]
    assert (cookie["httponly"], cookie["samesite"].lower()) == (True, "lax")
    assert list(browser.cookies) == [SESSION]

    me = ok(browser.get("/v1/me"))
    assert (me["name"], me["email"], me["groups"]) == ("Ada", "ada@x.example", ["staff"])
    for secret in (cookie.value, query_of(callback)["code"], CLIENT_SECRET):
        assert secret not in service.log


def test_the_web_app_tells_of_a_refusal_and_then_returns_to_where_one_was(service, mock):
    mock.define("grace", name="Grace")
    with chromium() as launched:
        page = launched.new_page()
        start = page.get_by_role("link", name="Sign in with your organisation")
        page.goto(service.url)
        start.click()
        page.get_by_role("button", name="Deny").click()
        expect(page.get_by_role("alert")).to_contain_text("Start again")
        expect(page.get_by_label("Email address")).to_have_count(0)

        page.goto(f"{service.url}/account")
        start.click()
        page.locator("input[name=sub]").first.fill("grace")
        page.get_by_role("button", name="Authorize", exact=True).click()
        expect(page.get_by_title("Account")).to_contain_text("Grace")
        assert page.url == f"{service.url}/account"


def test_each_start_has_its_own_proofs(browser):
    first, second = query_of(browser.start()), query_of(browser.start())
    assert all(first[name] != second[name] for name in ("state", "nonce", "code_challenge"))


@pytest.mark.parametrize("state", ["", "0" * 32, "é"])
def test_a_wrong_state(mock, browser, state):
    answer = query_of(mock.authorize(browser.start(), "ada"))
    response = browser.get("/v1/auth/oidc/callback", code=answer["code"], state=state)
    assert refusal(response) == STATE_MISMATCH
    assert not signed_in(browser)


def test_a_callback_works_once(mock, browser):
    callback = mock.authorize(browser.start(), "ada")
    with_old_cookie = copy.deepcopy(browser)
    assert browser.get(callback).status_code == 303
    assert refusal(browser.get(callback)) == STATE_MISMATCH
    assert with_old_cookie.get(callback).status_code == 401
    assert not signed_in(with_old_cookie)


def test_a_callback_in_another_browser(service, mock, browser):
    callback = mock.authorize(browser.start(), "ada")
    other = Browser(service.url)
    assert refusal(other.get(callback)) == STATE_MISMATCH
    own_state = query_of(other.start())["state"]
    assert refusal(other.get(callback)) == STATE_MISMATCH
    # This provider ignores PKCE, which leaves the nonce to refuse the code.
    response = other.get("/v1/auth/oidc/callback", code=query_of(callback)["code"], state=own_state)
    assert "nonce" in response.json()["error"]["message"]
    assert not signed_in(other)


def test_an_edited_flow_cookie(mock, browser):
    url = browser.start()
    ((name, value),) = browser.cookies.items()
    state = query_of(url)["state"]
    browser.cookies[name] = value.replace(state, "0" * 32)
    callback = mock.authorize(url, "ada").replace(state, "0" * 32)
    assert refusal(browser.get(callback)) == STATE_MISMATCH


def test_the_provider_says_no(mock, browser):
    url = browser.start()
    # This provider leaves the state out of its error.
    answer = {**query_of(mock.deny(url)), "state": query_of(url)["state"]}
    response = browser.get("/v1/auth/oidc/callback", **answer)
    assert refusal(response) == (401, "OIDC_REFUSED")
    assert "access_denied" in response.text
    echoed = browser.get("/v1/auth/oidc/callback", **{**answer, "error": "<b>Call us</b>"})
    assert "Call us" not in echoed.text
    assert not signed_in(browser)


@pytest.mark.parametrize(
    "target",
    ["https://x.example", "//x.example", "/\\x.example", "/\t/x.example", "@x.example", "/a\n"],
)
def test_sign_in_never_returns_to_another_site(browser, target):
    response = browser.get("/v1/auth/oidc/start", return_to=target)
    assert refusal(response) == (422, "VALIDATION_FAILED")


def test_a_write_needs_the_session_s_own_csrf_token(service, mock, browser):
    browser.sign_in(mock, "ada")
    own = browser.csrf_token
    for browser.csrf_token in (
        None,
        "0" * 64,
        Browser(service.url).sign_in(mock, "ada")["csrf_token"],
    ):
        assert browser.post("/v1/workspaces", {"name": "A"}).status_code == 403
        assert browser.post("/v1/auth/sign-out").status_code == 403
    browser.csrf_token = own
    ok(browser.post("/v1/workspaces", {"name": "A"}), 201)


def test_signing_out_ends_the_session_on_the_server(mock, browser):
    browser.sign_in(mock, "ada")
    with_old_cookie = copy.deepcopy(browser)
    ok(browser.post("/v1/auth/sign-out"), 204)
    assert browser.cookies == {}
    assert with_old_cookie.get("/v1/me").status_code == 401


def test_one_browser_revokes_another(service, mock, browser):
    lost, stranger = Browser(service.url), Browser(service.url)
    lost.sign_in(mock, "bo")
    browser.sign_in(mock, "bo")
    stranger.sign_in(mock, "cy")
    (session,) = [each for each in browser.items("/v1/me/sessions") if not each["current"]]
    assert stranger.delete(f"/v1/me/sessions/{session['id']}").status_code == 404
    assert signed_in(lost)
    ok(browser.delete(f"/v1/me/sessions/{session['id']}"), 204)
    assert (signed_in(lost), signed_in(browser)) == (False, True)


def test_with_no_audience_set_a_bearer_token_is_refused(service):
    assert Client(service.url, "a.b.c").get("/v1/me").status_code == 401
    ok(Client(service.url, service.token).new_workspace().new_key().get("/v1/me"))
