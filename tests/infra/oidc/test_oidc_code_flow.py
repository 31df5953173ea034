import hashlib

import pytest

from infra.errors import OutageError, UnauthenticatedError
from infra.oidc.identity import Identity
from infra.oidc.provider import OidcProvider
from tests.support.oidc import (
    CLIENT_ID,
    CLIENT_SECRET,
    DISCOVERY,
    MockProvider,
    base64url,
    new_key,
    query_of,
)

CALLBACK = "http://127.0.0.1/callback"
PROOFS = {"nonce": "the-nonce", "code_verifier": "the-verifier-" * 4}
PROFILE = {"name": "Ada", "email": "ada@x.example", "email_verified": True, "groups": ["staff"]}


def code_for(oidc, issuer, sub="u", **claims):
    url = oidc.authorization_url(CALLBACK, state="the-state", **PROOFS)
    answer = query_of(issuer.authorize(url, sub, **claims))
    assert answer["state"] == "the-state"
    return answer["code"]


def sign_in(oidc, issuer, **claims):
    return oidc.exchange(code_for(oidc, issuer, **claims), CALLBACK, **PROOFS)


def test_with_a_real_provider():
    with MockProvider() as mock:
        oidc = OidcProvider(mock.settings())
        code = code_for(oidc, mock, "auth0|1", **PROFILE)
        assert oidc.exchange(code, CALLBACK, **PROOFS) == Identity(
            mock.issuer, "auth0|1", "Ada", "ada@x.example", True, ("staff",)
        )
        with pytest.raises(UnauthenticatedError, match="Start it again"):
            oidc.exchange(code, CALLBACK, **PROOFS)
        with pytest.raises(UnauthenticatedError, match="nonce"):
            oidc.exchange(code_for(oidc, mock), CALLBACK, **{**PROOFS, "nonce": "another"})
        sparse = sign_in(oidc, mock, sub="2", preferred_username="bo")
        assert sparse == Identity(mock.issuer, "2", "bo")


def test_the_browser_carries_the_challenge_and_no_secret(issuer, oidc):
    issuer.metadata["authorization_endpoint"] = f"{issuer.url}/authorize?p=policy"
    assert query_of(oidc.authorization_url(CALLBACK, state="s", **PROOFS)) == {
        "p": "policy",
        "response_type": "code",
        "client_id": CLIENT_ID,
        "redirect_uri": CALLBACK,
        "scope": "openid profile email",
        "state": "s",
        "nonce": PROOFS["nonce"],
        "code_challenge": base64url(hashlib.sha256(PROOFS["code_verifier"].encode()).digest()),
        "code_challenge_method": "S256",
    }


def test_a_code_needs_its_own_verifier(issuer, oidc, logged):
    assert sign_in(oidc, issuer)
    code = code_for(oidc, issuer)
    with pytest.raises(UnauthenticatedError):
        oidc.exchange(code, CALLBACK, **{**PROOFS, "code_verifier": "another-" * 6})
    assert "invalid_grant" in logged()
    assert code not in logged()


def test_an_empty_nonce_does_not_turn_the_check_off(issuer, oidc):
    empty = {**PROOFS, "nonce": ""}
    with pytest.raises(ValueError, match="required"):
        oidc.authorization_url(CALLBACK, state="s", **empty)
    with pytest.raises(UnauthenticatedError):
        oidc.exchange(code_for(oidc, issuer), CALLBACK, **empty)


@pytest.mark.parametrize("code", ["", "\ud800", "a" * 9000, "é &=%zz#"], ids=lambda c: ascii(c[:9]))
def test_a_made_up_code(oidc, code):
    with pytest.raises(UnauthenticatedError):
        oidc.exchange(code, CALLBACK, **PROOFS)


@pytest.mark.parametrize(
    ("secret", "offered", "chosen", "used"),
    [
        (CLIENT_SECRET, None, None, "client_secret_basic"),
        (CLIENT_SECRET, ["client_secret_post"], None, "client_secret_post"),
        (CLIENT_SECRET, None, "client_secret_post", "client_secret_post"),
        (None, ["client_secret_basic"], None, "none"),
    ],
)
def test_client_authentication(issuer, secret, offered, chosen, used):
    issuer.client_secret = secret
    issuer.metadata["token_endpoint_auth_methods_supported"] = offered
    assert sign_in(OidcProvider(issuer.settings(client_auth_method=chosen)), issuer)
    assert issuer.client_auth_method == used


def test_a_wrong_secret_is_named_but_not_logged(issuer, oidc, logged):
    issuer.client_secret = "renewed"
    with pytest.raises(UnauthenticatedError, match="client id or secret"):
        sign_in(oidc, issuer)
    assert CLIENT_SECRET not in logged()


@pytest.mark.parametrize(
    "claims",
    [
        {"nonce": "another"},
        {"nonce": None},
        {"aud": "another", "azp": CLIENT_ID},
        {"aud": [CLIENT_ID, "another"]},
        {"azp": "another"},
        {"iss": "urn:another"},
        {"exp": 1},
        {"iat": None},
        {"at_hash": "AAAA"},
        {"at_hash": ["AAAA"]},
        {"header": {"alg": "none"}},
        {"key": new_key()},
    ],
    ids=lambda claims: next(iter(claims)),
)
def test_id_tokens_that_are_refused(issuer, oidc, claims):
    with pytest.raises(UnauthenticatedError):
        sign_in(oidc, issuer, **claims)
    assert "/userinfo" not in issuer.requests


@pytest.mark.parametrize(
    "claims",
    [
        {"aud": [CLIENT_ID, "b"], "azp": CLIENT_ID},
        {"at_hash": None},
        {"header": {"client_id": "a"}},
    ],
)
def test_id_tokens_that_are_accepted(issuer, oidc, claims):
    assert sign_in(oidc, issuer, **claims).subject == "u"


def test_userinfo_is_asked_only_to_fill_gaps(issuer, oidc):
    whole = sign_in(oidc, issuer, **PROFILE)
    assert "/userinfo" not in issuer.requests
    assert sign_in(oidc, issuer, userinfo={**PROFILE, "iss": "urn:another"}) == whole
    assert sign_in(oidc, issuer, groups=[], userinfo=PROFILE).groups == ()


def test_userinfo_about_someone_else_is_refused(issuer, oidc):
    with pytest.raises(UnauthenticatedError, match="different users"):
        sign_in(oidc, issuer, userinfo={**PROFILE, "sub": "another"})


@pytest.mark.parametrize("reply", [401, 503, b"a.signed.reply"])
def test_sign_in_survives_userinfo_failing(issuer, oidc, reply):
    issuer.replies["/userinfo"] = reply
    identity = sign_in(oidc, issuer, userinfo=PROFILE)
    assert (identity.groups, identity.warnings[0]["code"]) == ((), "USERINFO_UNAVAILABLE")


@pytest.mark.parametrize(
    "reply",
    [503, 429, 404, b"<html>", {"access_token": "a"}, {"error": "server_error"}, b" " * 2**21],
    ids=lambda reply: str(reply)[:12],
)
def test_a_broken_token_endpoint_is_an_outage(issuer, oidc, reply):
    issuer.replies["/token"] = reply
    with pytest.raises(OutageError):
        sign_in(oidc, issuer)


def test_the_service_can_reach_the_provider_at_other_addresses_than_the_browser(issuer):
    public = ("token_endpoint", "userinfo_endpoint", "jwks_uri")
    issuer.metadata = dict.fromkeys(public, f"{issuer.url}/public")
    settings = issuer.settings(
        discovery_url=issuer.url + DISCOVERY,
        token_url=f"{issuer.url}/token",
        userinfo_url=f"{issuer.url}/userinfo",
        jwks_url=f"{issuer.url}/keys",
    )
    assert sign_in(OidcProvider(settings), issuer, userinfo=PROFILE).groups == ("staff",)
    assert "/public" not in issuer.requests
