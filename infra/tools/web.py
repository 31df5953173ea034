"""Searches and reads the web, within the domains that are allowed."""

import re
import time
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import httpx2

from infra.egress.transport import GuardedTransport
from infra.text import storable
from infra.tools.exchange import check_status, json_or_text, send, sendable
from infra.tools.faults import ToolFailedError

_MAX_REDIRECTS = 5
_SNIPPET = 1000
_HOST = re.compile(r"[a-z0-9_.:-]+")


@dataclass(frozen=True)
class Domains:
    """A domain covers its subdomains. Exclusion wins, and no `include` means everywhere."""

    include: Sequence[str] = ()
    exclude: Sequence[str] = ()

    def allows(self, url: str) -> bool:
        host = _host(url)
        if not host or _covered(host, self.exclude):
            return False
        return not self.include or _covered(host, self.include)


@dataclass(frozen=True)
class Fetched:
    url: str
    content_type: str
    data: bytes


def fetch(transport: GuardedTransport, url: str, domains: Domains) -> Fetched:
    ends = time.monotonic() + transport.deadline_seconds
    for _ in range(_MAX_REDIRECTS + 1):
        transport.rules.check_url(url)
        if not domains.allows(url):
            raise ToolFailedError(f"The domain {_host(url)} is not allowed.")
        rest = replace(transport, deadline_seconds=ends - time.monotonic())
        with send(rest, "GET", url, {}) as response:
            if not response.has_redirect_location:
                check_status(response, {})
                content_type = storable(response.headers.get("Content-Type", ""))
                return Fetched(storable(url), content_type, response.read())
            with sendable():
                url = str(httpx2.URL(url).join(response.headers["Location"]))
    raise ToolFailedError(f"The page redirects more than {_MAX_REDIRECTS} times.")


def search(
    transport: GuardedTransport,
    engine: Literal["SEARXNG", "EXA"],
    url: str,
    headers: Mapping[str, str],
    query: str,
    count: int,
    filters: Sequence[Domains],
) -> list[dict[str, str]]:
    transport.rules.check_url(url)
    base = httpx2.URL(url)
    target = base.copy_with(path=f"{base.path.rstrip('/')}/search")
    if engine == "EXA":
        request = send(transport, "POST", target, headers, _exa_body(query, count, filters))
    else:
        target = target.copy_merge_params({"q": storable(query), "format": "json"})
        request = send(transport, "GET", target, headers)
    with request as response:
        if engine == "SEARXNG" and response.status_code == 403:
            raise ToolFailedError(
                "SearXNG answered with status 403, as it does when format=json is switched off. "
                "Add json to search.formats in its settings.yml."
            )
        check_status(response, headers)
        answer = json_or_text(response)
    results = answer.get("results") if isinstance(answer, dict) else None
    if not isinstance(results, list):
        raise ToolFailedError("The search engine's answer is not a list of results.")
    found = [_result(item) for item in results if isinstance(item, dict)]
    checks = filters or [Domains()]
    return [item for item in found if all(each.allows(item["url"]) for each in checks)][:count]


def _exa_body(query: str, count: int, filters: Sequence[Domains]) -> dict[str, Any]:
    body = {
        "query": storable(query),
        "numResults": count,
        "contents": {"text": {"maxCharacters": _SNIPPET}},
    }
    include = {_name(domain) for each in filters for domain in each.include} - {""}
    exclude = {_name(domain) for each in filters for domain in each.exclude} - {""}
    common = [name for name in include if all(each.allows(f"http://{name}") for each in filters)]
    if include:
        body["includeDomains"] = sorted(common or include)
    elif exclude:
        body["excludeDomains"] = sorted(exclude)
    return body


def _result(item: dict[str, Any]) -> dict[str, str]:
    texts = {key: value for key, value in item.items() if isinstance(value, str)}
    return {
        "title": texts.get("title", "")[:_SNIPPET],
        "url": texts.get("url", ""),
        "snippet": (texts.get("content") or texts.get("text", ""))[:_SNIPPET],
    }


def _host(url: str) -> str:
    """Empty unless the URL is http(s), with a host that every parser would read alike."""
    try:
        parsed = httpx2.URL(url)
        host = parsed.raw_host.decode("ascii").lower().rstrip(".")
    except (httpx2.InvalidURL, ValueError):
        return ""
    plain = parsed.scheme in ("http", "https") and not parsed.userinfo and _HOST.fullmatch(host)
    return host if plain else ""


def _name(domain: str) -> str:
    return _host("http://" + unicodedata.normalize("NFKC", domain).strip().lstrip("*."))


def _covered(host: str, domains: Sequence[str]) -> bool:
    return any(f".{host}".endswith(f".{_name(domain)}") for domain in domains)
