"""Sends requests directly or through the environment's proxy, and times their retries."""

import ipaddress
import random
import threading
import time

import httpx2

from app.cli.endpoint import Endpoint
from app.cli.errors import CliError, NotConnected
from app.cli.output import note

_TIMEOUT = httpx2.Timeout(120, connect=10)
_SLOW_TIMEOUT = httpx2.Timeout(120, connect=10, read=None)
_LONGEST_PAUSE_SECONDS = 8


class Transport:
    """It holds no token, so a request carries one only if its own headers do."""

    def __init__(self, endpoint: Endpoint) -> None:
        self._local_host = httpx2.URL(endpoint.url).host if endpoint.is_local else None
        self._clients: dict[bool, httpx2.Client] = {}
        self._lock = threading.Lock()

    def send(
        self, request: httpx2.Request, *, stream: bool = False, slow: bool = False
    ) -> httpx2.Response:
        direct = request.url.host == self._local_host or _is_loopback(request.url.host)
        with self._lock:
            if direct not in self._clients:
                self._clients[direct] = _new_client(direct)
        request.extensions["timeout"] = (_SLOW_TIMEOUT if slow else _TIMEOUT).as_dict()
        return self._clients[direct].send(request, stream=stream)

    def close(self) -> None:
        for client in self._clients.values():
            client.close()


class Backoff:
    """Pauses that grow, for about a minute in all: long enough for a server to restart."""

    def __init__(self, retries: int = 12) -> None:
        self._retries = retries
        self._used = 0

    def pause(self, failure: CliError, retry_after: str = "") -> None:
        """Wait before the next attempt, or raise `failure` if there is to be none."""
        asked = int(retry_after) if retry_after.isdecimal() else 0
        if self._used >= self._retries or asked > 300:
            raise failure
        seconds = max(asked, min(0.2 * 2**self._used, _LONGEST_PAUSE_SECONDS))
        self._used += 1
        # A long run meets the rate limit's one-second pause all the time.
        if seconds > 1:
            note(f"{failure.code}: trying again in {seconds:.0f} s.")
        time.sleep(seconds * random.uniform(1, 1.2))


def _new_client(direct: bool) -> httpx2.Client:
    try:
        # A client that is given its transport ignores the proxy variables.
        return httpx2.Client(transport=httpx2.HTTPTransport() if direct else None)
    except (ImportError, ValueError, OSError, httpx2.InvalidURL) as error:
        # The error's own text can quote a proxy's password.
        raise NotConnected(
            "BAD_NETWORK_SETTINGS",
            "Cannot use the proxy or certificate settings. Check HTTP_PROXY, HTTPS_PROXY, "
            "ALL_PROXY, NO_PROXY and SSL_CERT_FILE; a SOCKS proxy needs the socksio package.",
        ) from error


def _is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return address.is_loopback or address.is_unspecified
