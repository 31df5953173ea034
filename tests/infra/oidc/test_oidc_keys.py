"""Rotation, caching and outages, on a clock that the tests move."""

import itertools
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from joserfc.jwk import RSAKey

from infra.errors import OutageError, UnauthenticatedError
from infra.oidc import transport
from infra.oidc.provider import OidcProvider
from tests.support.oidc import DISCOVERY, new_key
from tests.support.server import PATIENCE_SECONDS, wait_for

COOLDOWN, LIFETIME, GRACE = 10, 300, 3600


@pytest.fixture
def clock():
    return SimpleNamespace(now=0)


@pytest.fixture
def oidc(issuer, clock):
    return OidcProvider(issuer.settings(refetch_seconds=None), clock=lambda: clock.now)


@pytest.fixture
def held(issuer):
    """Call it to make the key set wait. It returns the event that lets it go."""
    release = threading.Event()

    def wait():
        release.wait(PATIENCE_SECONDS)

    def hold():
        issuer.requests.clear()
        issuer.replies["/keys"] = wait
        return release

    yield hold
    release.set()


def test_nothing_is_fetched_until_needed_and_then_once(issuer, oidc, clock):
    assert issuer.requests == []
    for clock.now in (0, 1, LIFETIME - 1):
        oidc.verify_bearer(issuer.token("u"))
    assert issuer.requests == [DISCOVERY, "/keys"]


def test_a_new_key_is_fetched_on_sight_and_a_removed_one_ends_with_it(issuer, oidc, clock):
    old = issuer.token("u")
    oidc.verify_bearer(old)
    issuer.rotate(keep_old=True)
    clock.now += COOLDOWN
    assert oidc.verify_bearer(issuer.token("u")) == oidc.verify_bearer(old)

    issuer.rotate()
    clock.now += COOLDOWN
    assert oidc.verify_bearer(issuer.token("u"))
    with pytest.raises(UnauthenticatedError):
        oidc.verify_bearer(old)


def test_a_key_replaced_under_the_same_id(issuer, oidc, clock):
    oidc.verify_bearer(issuer.token("u"))
    issuer.keys = [new_key(kid=issuer.keys[0].kid)]
    clock.now += COOLDOWN
    assert oidc.verify_bearer(issuer.token("u"))


@pytest.mark.parametrize("remaining", [0, 1])
def test_a_removed_key_stops_working_within_the_lifetime(issuer, oidc, clock, remaining):
    token = issuer.token("u")
    oidc.verify_bearer(token)
    issuer.keys = [new_key() for _ in range(remaining)]
    clock.now += LIFETIME
    with pytest.raises(UnauthenticatedError):
        oidc.verify_bearer(token)


def test_unknown_keys_cost_one_fetch_in_each_cooldown(issuer, oidc, clock):
    for clock.now in range(3 * COOLDOWN):
        with pytest.raises(UnauthenticatedError):
            oidc.verify_bearer(issuer.token("u", header={"kid": str(clock.now)}))
    assert issuer.requests.count("/keys") == 3


def test_known_keys_outlast_an_outage_for_a_while(issuer, oidc, clock):
    token = issuer.token("u")
    oidc.verify_bearer(token)
    issuer.replies = {DISCOVERY: 503, "/keys": 503}
    for clock.now in (LIFETIME, LIFETIME + 1, LIFETIME + GRACE - 1):
        assert oidc.verify_bearer(token)
    assert issuer.requests.count("/keys") == 3
    with pytest.raises(OutageError):
        oidc.verify_bearer(issuer.token("u", key=new_key()))

    clock.now += 1
    with pytest.raises(OutageError):
        oidc.verify_bearer(token)
    issuer.replies = {}
    clock.now += COOLDOWN
    assert oidc.verify_bearer(token)


@pytest.mark.parametrize("path", [DISCOVERY, "/keys"])
@pytest.mark.parametrize(
    "reply",
    [500, 429, 404, 302, b"<html>", [1], {"keys": 1}, b"[" * 50_000, {"keys": [" " * 2**20]}],
    ids=lambda reply: str(reply)[:12],
)
def test_an_unusable_reply_is_an_outage_and_is_not_asked_for_again(issuer, oidc, path, reply):
    issuer.replies[path] = reply
    for _ in range(2):
        with pytest.raises(OutageError):
            oidc.verify_bearer(issuer.token("u"))
    assert issuer.requests.count(path) == 1


def test_a_provider_that_never_answers(issuer, held, logged):
    held()
    oidc = OidcProvider(issuer.settings(jwks_url=f"{issuer.url}/keys", timeout_seconds=0.05))
    with pytest.raises(OutageError):
        oidc.verify_bearer(issuer.token("u"))
    assert "Timeout" in logged()


def test_the_time_limit_covers_the_whole_body(issuer, oidc, logged, monkeypatch):
    hours = itertools.count(step=3600)
    monkeypatch.setattr(transport, "time", SimpleNamespace(monotonic=lambda: next(hours)))
    with pytest.raises(OutageError):
        oidc.verify_bearer(issuer.token("u"))
    assert "too slow" in logged()


def test_discovery_cannot_send_the_browser_to_a_script(issuer, oidc, logged):
    issuer.metadata["authorization_endpoint"] = "javascript:void(0)"
    with pytest.raises(OutageError):
        oidc.authorization_url(issuer.url, state="s", nonce="n", code_verifier="v" * 43)
    assert "authorization_endpoint in the discovery document must be" in logged()


@pytest.mark.filterwarnings("ignore:Key size")
def test_unsupported_keys_are_skipped(issuer, oidc):
    weak = RSAKey.generate_key(1024, {"kid": "weak", "alg": "RS256"})
    for_encryption = new_key()
    issuer.replies["/keys"] = {
        "keys": [
            None,
            {"kty": "AKP", "alg": "ML-DSA-44"},
            {"kty": ["RSA"]},
            {"kty": "RSA", "n": "!", "e": 3},
            {"kty": "EC", "crv": "P-1", "x": "AA", "y": "AA"},
            {"kty": "OKP", "crv": "X25519", "x": "A" * 43},
            weak.as_dict(private=False),
            {**for_encryption.as_dict(private=False), "use": "enc"},
            {**issuer.keys[0].as_dict(private=False), "x5c": "odd", "issuer": "x"},
        ]
    }
    assert oidc.verify_bearer(issuer.token("u"))
    for token in (
        issuer.token("u", key=weak),
        issuer.token("u", key=for_encryption),
        issuer.token("u", header={"alg": "Ed25519", "kid": None}),
    ):
        with pytest.raises(UnauthenticatedError):
            oidc.verify_bearer(token)


def test_threads_share_one_fetch(issuer, oidc, held):
    token, release = issuer.token("u"), held()
    with ThreadPoolExecutor(8) as pool:
        calls = [pool.submit(oidc.verify_bearer, token) for _ in range(8)]
        wait_for(lambda: "/keys" in issuer.requests and all(call.running() for call in calls))
        release.set()
        assert all(call.result() for call in calls)
    assert issuer.requests == [DISCOVERY, "/keys"]


def test_a_slow_refresh_holds_up_no_other_request(issuer, oidc, clock, held):
    token = issuer.token("u")
    oidc.verify_bearer(token)
    clock.now += LIFETIME
    release = held()
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(oidc.verify_bearer, token)
        wait_for(lambda: "/keys" in issuer.requests)
        assert oidc.verify_bearer(token)
        assert not slow.done()
        release.set()
