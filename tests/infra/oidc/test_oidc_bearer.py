import json
import time

import pytest
from joserfc import jwt
from joserfc.jwk import OctKey

from infra.errors import OutageError, UnauthenticatedError
from infra.oidc.identity import Identity
from infra.oidc.provider import OidcProvider
from tests.support.oidc import AUDIENCE, CLIENT_ID, DISCOVERY, base64url, new_key

TENANT = "11111111-2222-3333-4444-555555555555"
OTHER_TENANT = "99999999-2222-3333-4444-555555555555"
V1 = "https://sts.windows.net/{}/"
V2 = "https://login.microsoftonline.com/{}/v2.0"


def refused(oidc, token):
    with pytest.raises(UnauthenticatedError) as raised:
        oidc.verify_bearer(token)
    return raised.value.message


def test_a_subject_and_a_user_name_are_enough(issuer, oidc):
    token = issuer.token("u1", preferred_username="ada", iat=None)
    assert oidc.verify_bearer(token) == Identity(issuer.issuer, "u1", "ada")


def test_with_no_audience_set_all_are_refused_and_nothing_is_fetched(issuer, logged):
    oidc = OidcProvider(issuer.settings(audiences=None))
    assert "does not accept bearer tokens" in refused(oidc, issuer.token("u", aud=CLIENT_ID))
    assert "CITEWELL_OIDC_AUDIENCES" in logged()
    assert issuer.requests == []


def test_keycloak_without_an_audience_mapper(issuer, logged):
    oidc = OidcProvider(issuer.settings(audiences="app"))
    token = issuer.token("u", aud="account", azp="app")
    assert "another audience" in refused(oidc, token)
    assert "audience=account" in logged()
    assert not any(part in logged() for part in token.split("."))
    assert oidc.verify_bearer(issuer.token("u", aud=["account", "app"], azp="app"))


def test_entra_s_first_format_is_accepted_only_when_configured(issuer):
    def entra(**changes):
        url = issuer.url + DISCOVERY
        return OidcProvider(issuer.settings(issuer=V2.format(TENANT), discovery_url=url, **changes))

    old = issuer.token("u", iss=V1.format(TENANT), aud="api://app")
    assert "issuer" in refused(entra(audiences="api://app"), old)
    assert "audience" in refused(entra(extra_issuers=V1.format(TENANT), audiences="app"), old)

    both = entra(extra_issuers=[V1.format(TENANT), V1.format(OTHER_TENANT)], audiences="api://app")
    new = issuer.token("u", iss=V2.format(TENANT), aud="api://app")
    foreign = issuer.token("u", iss=V1.format(OTHER_TENANT), aud="api://app")
    assert both.verify_bearer(old) == both.verify_bearer(new)
    assert both.verify_bearer(foreign).issuer == V2.format(OTHER_TENANT)


def test_a_further_issuer_has_its_own_users(issuer):
    oidc = OidcProvider(issuer.settings(extra_issuers="urn:other"))
    assert oidc.verify_bearer(issuer.token("u", iss="urn:other")).issuer == "urn:other"


def test_entra_s_placeholder_is_no_wildcard(issuer):
    issuer.metadata["issuer"] = V2.format("{tenantid}")
    oidc = OidcProvider(
        issuer.settings(issuer=V2.format(TENANT), discovery_url=issuer.url + DISCOVERY)
    )
    assert oidc.verify_bearer(issuer.token("u", iss=V2.format(TENANT), tid=TENANT))
    for tenant in (OTHER_TENANT, "{tenantid}"):
        assert "issuer" in refused(oidc, issuer.token("u", iss=V2.format(tenant), tid=tenant))


def test_the_issuer_need_not_be_where_the_keys_are(issuer):
    issuer.issuer = "urn:company:sign-in"
    by_discovery = OidcProvider(issuer.settings(discovery_url=issuer.url + DISCOVERY))
    assert by_discovery.verify_bearer(issuer.token("u")).issuer == issuer.issuer
    assert "issuer" in refused(by_discovery, issuer.token("u", iss=issuer.url))

    issuer.requests.clear()
    by_keys = issuer.settings(discovery_url=issuer.url + "/none", jwks_url=issuer.url + "/keys")
    assert OidcProvider(by_keys).verify_bearer(issuer.token("u"))
    assert issuer.requests == ["/keys"]


def test_an_issuer_keeps_its_final_slash(issuer):
    issuer.issuer = issuer.url + "/"
    oidc = OidcProvider(issuer.settings())
    assert oidc.verify_bearer(issuer.token("u")).issuer == issuer.url + "/"
    assert issuer.requests == [DISCOVERY, "/keys"]
    assert "issuer" in refused(oidc, issuer.token("u", iss=issuer.url))


def test_a_forgotten_slash_is_shown_in_the_log(issuer, oidc, logged):
    issuer.issuer = issuer.url + "/"
    with pytest.raises(OutageError):
        oidc.verify_bearer(issuer.token("u"))
    assert f"issuer={issuer.url}/\nexpected={issuer.url}\n" in logged()


@pytest.mark.parametrize(
    "header",
    [{"client_id": "app"}, {"typ": "at+jwt"}, {"typ": None}, {"kid": None}, {"x5c": ["A" * 3000]}],
)
def test_headers_that_providers_send(issuer, oidc, header):
    issuer.rotate(keep_old=True)
    assert oidc.verify_bearer(issuer.token("u", header=header))


@pytest.mark.parametrize("alg", ["RS512", "PS256", "ES256", "Ed25519"])
def test_asymmetric_algorithms(issuer, oidc, alg):
    issuer.keys.append(new_key(alg))
    assert oidc.verify_bearer(issuer.token("u"))


def test_unsigned_and_symmetric_tokens_are_refused(issuer, oidc):
    unsigned = issuer.token("u", header={"alg": "none"}).rpartition(".")[0] + "."
    claims = {"iss": issuer.issuer, "sub": "u", "aud": AUDIENCE, "exp": time.time() + 600}
    secret = OctKey.generate_key(256, {"kid": "shared"})
    issuer.replies["/keys"] = {"keys": [secret.as_dict(private=True)]}
    for token in (unsigned, jwt.encode({"alg": "HS256", "kid": "shared"}, claims, secret)):
        assert "asymmetric" in refused(oidc, token)


def test_only_the_provider_s_keys_count(issuer, oidc):
    own = new_key(kid=issuer.keys[0].kid)
    header = {"jwk": own.as_dict(private=False), "jku": f"{issuer.url}/own-keys"}
    assert "not signed by" in refused(oidc, issuer.token("u", key=own, header=header))
    assert "/own-keys" not in issuer.requests

    head, _, signature = issuer.token("u").split(".")
    payload = issuer.token("admin").split(".")[1]
    assert "not signed by" in refused(oidc, f"{head}.{payload}.{signature}")
    assert "not signed by" in refused(oidc, issuer.token("u", header={"alg": "ES256"}))


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        ({"exp": 1}, "expired"),
        ({"exp": None}, "`exp`"),
        ({"exp": "never"}, "`exp`"),
        ({"exp": float("nan")}, "`exp`"),
        ({"nbf": 2**40}, "not valid yet"),
        ({"iat": 2**40}, "in the future"),
        ({"aud": None}, "audience"),
        ({"aud": []}, "audience"),
        ({"aud": AUDIENCE + "-2"}, "audience"),
        ({"aud": {AUDIENCE: 1}}, "audience"),
        ({"iss": None}, "issuer"),
        ({"sub": None}, "`sub`"),
        ({"sub": ""}, "`sub`"),
        ({"sub": 7}, "`sub`"),
        ({"sub": "a\x00"}, "`sub`"),
        ({"sub": "a\ud800"}, "`sub`"),
        ({"sub": "a" * 256}, "`sub`"),
        ({"nonce": "n"}, "not an access token"),
        ({"typ": "ID"}, "not an access token"),
        ({"token_use": "id"}, "not an access token"),
        ({"events": {}}, "not an access token"),
    ],
)
def test_claims_that_are_refused(issuer, oidc, claims, message):
    assert message in refused(oidc, issuer.token(**{"sub": "u", **claims}))


def test_an_access_token_may_repeat_the_nonce(issuer, oidc):
    assert oidc.verify_bearer(issuer.token("u", nonce="n", typ="Bearer", scope="openid"))


def test_a_clock_slightly_ahead_is_tolerated(issuer, oidc):
    soon = int(time.time()) + 20
    assert oidc.verify_bearer(issuer.token("u", iat=soon, nbf=soon))


@pytest.mark.parametrize("token", ["", "Xk3vOpaque", "eyJhbGciOiJkaXIifQ..aXY.Y2lwaGVy.dGFn"])
def test_an_opaque_token_is_told_apart(issuer, oidc, token):
    assert "opaque or encrypted" in refused(oidc, token)
    assert issuer.requests == []


def test_malformed_tokens_are_refused_without_a_fetch(issuer, oidc):
    def token(header, payload=b"{}"):
        return f"{base64url(json.dumps(header).encode())}.{base64url(payload)}.c2ln"

    usual = {"alg": "RS256"}
    headers = [7, None, "alg", ["alg"], {}, {"alg": ["RS256"]}, {**usual, "kid": {}}]
    headers += [{**usual, "crit": crit, "x": 1} for crit in (["x"], "x", 1, [[]])]
    payloads = [b"[]", b"\xff", b"[" * 50_000, b" " * 200_000, b'{"exp": %s}' % (b"9" * 5000)]
    for each in ("..", "a.b.c", "é.\ud800.\x00", *map(token, headers)):
        assert "well-formed" in refused(oidc, each)
    for payload in payloads:
        assert "well-formed" in refused(oidc, token(usual, payload))
    assert issuer.requests == []


def test_what_a_token_says_cannot_flood_or_break_the_log(issuer, oidc, logged):
    refused(oidc, issuer.token("u", aud="a\nforged line" + "x" * 9000))
    assert "\nforged" not in logged()
    assert len(logged()) < 1000
