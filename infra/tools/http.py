"""Calls a tool that is a plain HTTP endpoint, once."""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import httpx2

from infra.egress.transport import GuardedTransport
from infra.tools.exchange import check_status, json_or_text, send, sendable


def call(
    transport: GuardedTransport,
    method: str,
    url: str,
    input: Mapping[str, Any],
    headers: Mapping[str, str],
    idempotency_key: str,
) -> Any:
    transport.rules.check_url(url)
    in_query = method.upper() in ("GET", "DELETE")
    with sendable():
        target = _with_query(httpx2.URL(url), input) if in_query else url
        sent = httpx2.Headers(headers)
        sent["Idempotency-Key"] = idempotency_key
    with send(transport, method, target, sent, None if in_query else dict(input)) as response:
        check_status(response, headers)
        return json_or_text(response)


def _with_query(url: httpx2.URL, input: Mapping[str, Any]) -> httpx2.URL:
    # Some servers read `ID` or `id[]` as `id`.
    fixed = {name.casefold() for name in url.params}
    added = {
        name: value if isinstance(value, str) else json.dumps(value, allow_nan=False)
        for name, value in input.items()
        if fixed.isdisjoint((name.casefold(), name.casefold().partition("[")[0]))
    }
    query = b"&".join(filter(None, (url.query, urlencode(added).encode())))
    return url.copy_with(query=query or None)
