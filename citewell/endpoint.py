"""Decides which server to call, and with which token."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import httpx2

from citewell.errors import NotConnected
from citewell.local import LocalInstance, find_local_instance, instance_in

ARGUMENT = "the `token` argument"


@dataclass(frozen=True)
class Endpoint:
    url: str
    token: str = field(repr=False)
    token_source: str
    is_local: bool


def find_endpoint(
    url: str | None = None, token: str | None = None, data_dir: Path | None = None
) -> Endpoint:
    """A token that was not passed goes only to the address that it was set or made for."""
    if url is not None and data_dir:
        raise ValueError("Give `url` or `data_dir`, not both.")
    named = os.environ.get("CITEWELL_URL", "").strip()
    if url is not None:
        address: httpx2.URL | None = _parsed(url, "The URL")
    else:
        address = _parsed(named, "CITEWELL_URL") if named else None
    local = instance_in(data_dir.expanduser()) if data_dir else find_local_instance()
    is_elsewhere = address is not None and not (local and _is_address_of(local, address))

    if token is not None:
        token, source = token.strip(), ARGUMENT
    else:
        token, source = os.environ.get("CITEWELL_TOKEN", "").strip() or None, "CITEWELL_TOKEN"
        # An argument overrides the address, and this token belongs to that address.
        if is_elsewhere and (data_dir or (url and url.rstrip("/") != named.rstrip("/"))):
            token = None
        elif url and named and not is_elsewhere:
            assert local
            token = token if _is_address_of(local, _parsed(named, "CITEWELL_URL")) else None

    if is_elsewhere and not data_dir:
        remote = str(address).rstrip("/")
        if token is None:
            fix = "Pass `token`." if url else "Set CITEWELL_TOKEN, or unset CITEWELL_URL."
            raise NotConnected(
                "NO_TOKEN",
                f"{remote} is not the running local instance, so it needs a token. {fix}",
            )
        return _checked(Endpoint(remote, token, source, is_local=False))
    if local is None:
        raise _not_running(data_dir or os.environ.get("CITEWELL_DATA_DIR"))
    if token is None:
        token, source = _own_token(local)
    return _checked(Endpoint(local.url, token, source, is_local=True))


def _not_running(folder: Path | str | None) -> NotConnected:
    return NotConnected(
        "NO_SERVER",
        f"Citewell is not running in {folder}. Start it with `citewell serve --data-dir` "
        "and that folder."
        if folder
        else "Citewell is not running. Start it with `citewell serve`, or set CITEWELL_URL "
        "and CITEWELL_TOKEN to use another server.",
    )


def _own_token(local: LocalInstance) -> tuple[str, str]:
    if not local.token:
        raise NotConnected(
            "NO_TOKEN",
            f"The server at {local.url} keeps no token in its data folder. Set "
            "CITEWELL_ADMIN_TOKEN as it was set for `citewell serve`, or set CITEWELL_TOKEN.",
        )
    is_given = local.token == os.environ.get("CITEWELL_ADMIN_TOKEN")
    return local.token, "CITEWELL_ADMIN_TOKEN" if is_given else str(local.data_dir)


def _parsed(text: str, name: str) -> httpx2.URL:
    try:
        url = httpx2.URL(text)
    except (httpx2.InvalidURL, UnicodeError):
        url = httpx2.URL()
    has_extras = url.userinfo or url.query or url.fragment
    if url.scheme not in ("http", "https") or not url.host or has_extras or (url.port or 0) > 65535:
        raise NotConnected("BAD_URL", f"{name} must look like https://host or http://host:8000.")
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
