from dataclasses import replace

import pytest

from infra.tools.faults import ToolFailedError
from infra.tools.web import Domains, Fetched, fetch, search


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://WWW.A.test./x", True),
        ("https://xn--bcher-kva.test", True),
        ("https://www.bücher.test", True),
        ("https://nota.test", False),
        ("https://x.no.a.test", False),
        ("https://b.test\\@a.test", False),
        ("ftp://a.test", False),
    ],
)
def test_domains(url, allowed):
    assert Domains(["a.test.", "BÜCHER.test"], ["No.a.test"]).allows(url) is allowed


def test_redirects_are_followed_without_cookies(transport, endpoint):
    moved = (302, b"", {"Location": "/b", "Set-Cookie": "a=1"})
    endpoint.reply = lambda request: (200, "Hi", "text/html") if request.path == "/b" else moved
    page = fetch(transport, endpoint.url, Domains())
    assert page == Fetched(f"{endpoint.url}/b", "text/html", b"Hi")
    assert "cookie" not in endpoint.requests[1].headers


def test_redirects_are_counted(transport, endpoint):
    endpoint.reply = lambda _: (302, b"", {"Location": "/"})
    with pytest.raises(ToolFailedError, match="more than 5"):
        fetch(transport, endpoint.url, Domains())
    assert len(endpoint.requests) == 6


def test_redirects_are_checked(transport, endpoint):
    offline = replace(transport, resolver=lambda _: [])
    endpoint.reply = lambda _: (302, b"", {"Location": "http://b.test/"})
    with pytest.raises(ToolFailedError, match="not allowed"):
        fetch(offline, endpoint.url, Domains(exclude=["b.test"]))


@pytest.mark.parametrize(("engine", "key"), [("SEARXNG", "content"), ("EXA", "text")])
def test_every_filter_is_enforced(transport, endpoint, engine, key):
    urls = ["ftp://x.a.test", "https://a.test", None, "https://x.a.test/1", "https://x.a.test/2"]
    endpoint.reply = lambda _: (200, {"results": [{"url": url, key: "S"} for url in urls]})
    filters = [Domains(["a.test"]), Domains(["x.a.test"])]
    found = search(transport, engine, endpoint.url, {}, "q", 1, filters)
    assert found == [{"title": "", "url": "https://x.a.test/1", "snippet": "S"}]
    [request] = endpoint.requests
    assert request.path == "/search"
    if engine == "EXA":
        assert request.body["includeDomains"] == ["x.a.test"]
    else:
        assert request.query == {"q": "q", "format": "json"}


def test_searxng_without_json(transport, endpoint):
    endpoint.reply = lambda _: (403, b"")
    with pytest.raises(ToolFailedError, match="format=json"):
        search(transport, "SEARXNG", endpoint.url, {}, "q", 1, [])
