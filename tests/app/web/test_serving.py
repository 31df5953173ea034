import re

import pytest

from tests.support.api import Client, refusal


@pytest.fixture
def anyone(server):
    return Client(server.url, None)


def policy_of(response):
    directives = response.headers["Content-Security-Policy"].split(";")
    return {name: sources for name, *sources in map(str.split, directives)}


@pytest.mark.parametrize("address", ["/", "/sign-in", "/w/any/chat/any"])
def test_a_page_allows_only_its_own_scripts_and_a_fresh_nonce_for_styles(anyone, address):
    page, again = anyone.get(address), anyone.get(address)
    policy = policy_of(page)
    nonce = re.search(r'nonce="([\w-]{20,})"', page.text)[1]
    assert policy.pop("style-src") == ["'self'", f"'nonce-{nonce}'"]
    assert nonce not in again.text
    assert (policy["default-src"], policy["script-src"]) == (["'none'"], ["'self'"])
    assert policy.pop("img-src") == ["'self'", "blob:"]
    assert {source for sources in policy.values() for source in sources} <= {"'self'", "'none'"}
    assert page.headers["Cache-Control"] == "no-store"


def test_assets_are_compressed_and_cached_and_other_addresses_are_errors(anyone):
    script = anyone.get(re.search(r'src="\.(/assets/[^"]+)"', anyone.get("/").text)[1])
    assert script.headers["Content-Encoding"] == "gzip"
    assert "immutable" in script.headers["Cache-Control"]
    for address in ("/assets/gone.js", "/assets/%2e%2e/index.html", "/v1/nothing", "/nothing"):
        assert refusal(anyone.get(address)) == (404, "NOT_FOUND")
