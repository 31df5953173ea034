"""Sends requests directly or through the environment's proxy."""

import ipaddress
import threading

import httpx2

from citewell.endpoint import Endpoint
from citewell.errors import NotConnected

_CONNECT_SECONDS = 10


class Transport:
    """It holds no token, so a request carries one only if its own headers do."""

    def __init__(self, endpoint: Endpoint, timeout: float | None) -> None:
        self._timeout = timeout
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
        request.extensions["timeout"] = httpx2.Timeout(
            self._timeout,
            connect=min(self._timeout or _CONNECT_SECONDS, _CONNECT_SECONDS),
            read=None if slow else self._timeout,
        ).as_dict()
        return self._clients[direct].send(request, stream=stream)

    def close(self) -> None:
        for client in self._clients.values():
            client.close()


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
