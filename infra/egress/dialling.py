"""Connections that go only to checked addresses, and that end at a deadline."""

import socket
import ssl
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from ipaddress import ip_address
from typing import Any

import httpcore2

from infra.egress.addresses import Address, unmapped
from infra.egress.rules import EgressRules, Target

Resolver = Callable[[str], Sequence[Address]]
"""It raises `OSError` for a name that has no address."""

_WRITE_BYTES = 4096
_MAX_ADDRESSES = 4


def system_resolver(name: str) -> list[Address]:
    found = socket.getaddrinfo(name, None, type=socket.SOCK_STREAM)
    return [ip_address(entry[4][0]) for entry in found]


@dataclass(frozen=True)
class Deadline:
    at: float

    def left(self, timeout: float | None, expired: type[Exception]) -> float:
        """How long the next step may take."""
        left = self.at - time.monotonic()
        if left <= 0:
            raise expired("The request ran out of time.")
        return left if timeout is None else min(left, timeout)


class _Stream(httpcore2.NetworkStream):
    """A timeout for each read would let a peer that drips bytes go on for ever."""

    def __init__(self, stream: httpcore2.NetworkStream, deadline: Deadline) -> None:
        self._stream = stream
        self._deadline = deadline

    def read(self, max_bytes: int, timeout: float | None = None) -> bytes:
        return self._stream.read(max_bytes, self._deadline.left(timeout, httpcore2.ReadTimeout))

    def write(self, buffer: bytes, timeout: float | None = None) -> None:
        for start in range(0, len(buffer), _WRITE_BYTES):
            left = self._deadline.left(timeout, httpcore2.WriteTimeout)
            self._stream.write(buffer[start : start + _WRITE_BYTES], left)

    def start_tls(
        self,
        ssl_context: ssl.SSLContext,
        server_hostname: str | None = None,
        timeout: float | None = None,
    ) -> httpcore2.NetworkStream:
        try:
            left = self._deadline.left(timeout, httpcore2.ConnectTimeout)
        except httpcore2.ConnectTimeout:
            self.close()
            raise
        return _Stream(self._stream.start_tls(ssl_context, server_hostname, left), self._deadline)

    def close(self) -> None:
        self._stream.close()

    def get_extra_info(self, info: str) -> Any:
        return self._stream.get_extra_info(info)


@dataclass(frozen=True)
class Dialler(httpcore2.NetworkBackend):
    """It works below HTTP and TLS, so `Host`, SNI and the certificate check keep the URL's name."""

    rules: EgressRules
    resolver: Resolver
    network: httpcore2.NetworkBackend
    deadline: Deadline

    def connect_tcp(
        self,
        host: str,
        port: int,
        timeout: float | None = None,
        local_address: str | None = None,
        socket_options: Iterable[httpcore2.SOCKET_OPTION] | None = None,
    ) -> httpcore2.NetworkStream:
        target = Target.of(host, port)
        found = self._resolve(host, timeout) if isinstance(target.host, str) else [target.host]
        self.rules.check_addresses(target, found)
        addresses = list(dict.fromkeys(map(unmapped, found)))[:_MAX_ADDRESSES]
        failure: Exception = httpcore2.ConnectError("The host has no address.")
        for tried, address in enumerate(addresses):
            # An address that never answers must leave time for the others.
            share = self.deadline.left(timeout, httpcore2.ConnectTimeout) / (len(addresses) - tried)
            try:
                return _Stream(self.network.connect_tcp(str(address), port, share), self.deadline)
            except (httpcore2.ConnectError, httpcore2.ConnectTimeout) as error:
                failure = error
        raise failure

    def _resolve(self, name: str, timeout: float | None) -> Sequence[Address]:
        answer: Future[Sequence[Address]] = Future()

        def look_up() -> None:
            try:
                answer.set_result(self.resolver(name))
            except Exception as error:
                answer.set_exception(error)

        left = self.deadline.left(timeout, httpcore2.ConnectTimeout)
        # The system's resolver takes no timeout, and a tenant can run a slow name server.
        threading.Thread(target=look_up, name="egress resolver", daemon=True).start()
        try:
            return answer.result(left)
        except TimeoutError:
            raise httpcore2.ConnectTimeout("The host's name did not resolve in time.") from None
        except (OSError, UnicodeError):
            raise httpcore2.ConnectError("The host's name does not resolve.") from None
