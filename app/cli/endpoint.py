"""Decides which server to call, and with which token."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import httpx2

from app.cli.errors import NotConnected
from app.instance import LocalInstance, find_local_instance, instance_in


@dataclass(frozen=True)
class Endpoint:
    url: str
    token: str = field(repr=False)
    token_source: str
    is_local: bool


def find_endpoint(data_dir: Path | None) -> Endpoint:
    url = _configured_url()
    token = os.environ.get("CITEWELL_TOKEN", "").strip()
    local = instance_in(data_dir.expanduser()) if data_dir else find_local_instance()

    if url and not (local and _is_address_of(local, url)):
        if not data_dir:
            return _remote(url, token)
        # The option overrides the address, and the token belongs to that address.
        token = ""
    if local is None:
        folder = data_dir or os.environ.get("CITEWELL_DATA_DIR")
        raise NotConnected(
            "NO_SERVER",
            f"Citewell is not running in {folder}. Start it with `citewell serve --data-dir` "
            "and that folder."
            if folder
            else "Citewell is not running. Start it with `citewell serve`, or set CITEWELL_URL "
            "and CITEWELL_TOKEN to use another server.",
        )
    if token:
        return _checked(Endpoint(local.url, token, "CITEWELL_TOKEN", is_local=True))
    if not local.token:
        raise NotConnected(
            "NO_TOKEN",
            f"The server at {local.url} keeps no token in its data folder. Set "
            "CITEWELL_ADMIN_TOKEN as it was set for `citewell serve`, or set CITEWELL_TOKEN.",
        )
    is_given = local.token == os.environ.get("CITEWELL_ADMIN_TOKEN")
    source = "CITEWELL_ADMIN_TOKEN" if is_given else str(local.data_dir)
    return _checked(Endpoint(local.url, local.token, source, is_local=True))


def _remote(url: httpx2.URL, token: str) -> Endpoint:
    address = str(url).rstrip("/")
    if not token:
        raise NotConnected(
            "NO_TOKEN",
            f"{address} is not the running local instance, so it needs a token. "
            "Set CITEWELL_TOKEN, or unset CITEWELL_URL.",
        )
    return _checked(Endpoint(address, token, "CITEWELL_TOKEN", is_local=False))


def _configured_url() -> httpx2.URL | None:
    if not (text := os.environ.get("CITEWELL_URL", "").strip()):
        return None
    try:
        url = httpx2.URL(text)
    except (httpx2.InvalidURL, UnicodeError):
        url = httpx2.URL()
    has_extras = url.userinfo or url.query or url.fragment
    if url.scheme not in ("http", "https") or not url.host or has_extras or (url.port or 0) > 65535:
        raise NotConnected(
            "BAD_URL", "CITEWELL_URL must look like https://host or http://host:8000."
        )
    return url


def _is_address_of(local: LocalInstance, url: httpx2.URL) -> bool:
    """On a match, call `local.url`: `localhost` may also lead to someone else's port on ::1."""
    own = httpx2.URL(local.url)
    hosts = (own.host, "localhost") if own.host in ("127.0.0.1", "::1") else (own.host,)
    return url.host in hosts and (url.scheme, url.port, url.path) == (own.scheme, own.port, "/")


def _checked(endpoint: Endpoint) -> Endpoint:
    # The HTTP library would quote an illegal header, token and all, in its error.
    if not (endpoint.token.isascii() and endpoint.token.isprintable()):
        raise NotConnected(
            "BAD_TOKEN",
            f"The token from {endpoint.token_source} has a line break or another character that "
            "no token has. Copy it again.",
        )
    return endpoint
