"""The httpx2 transport for every request to a URL that a tenant supplied."""

import ssl
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import httpcore2
import httpx2

from infra.egress.dialling import Deadline, Dialler, Resolver, system_resolver
from infra.egress.rules import EgressRules

# httpx2 hands a request's extensions on to its redirects, so they share one deadline.
_DEADLINE = "citewell_deadline"

_ERRORS: dict[type[Exception], type[httpx2.TransportError]] = {
    httpcore2.ConnectTimeout: httpx2.ConnectTimeout,
    httpcore2.WriteTimeout: httpx2.WriteTimeout,
    httpcore2.TimeoutException: httpx2.ReadTimeout,
    httpcore2.ConnectError: httpx2.ConnectError,
    httpcore2.WriteError: httpx2.WriteError,
    httpcore2.NetworkError: httpx2.ReadError,
    httpcore2.LocalProtocolError: httpx2.LocalProtocolError,
    httpcore2.ProtocolError: httpx2.RemoteProtocolError,
}


class ResponseTooLargeError(httpx2.TransportError):
    """The body is over the cap, or is compressed and so could grow past it."""


@contextmanager
def _as_httpx_errors() -> Iterator[None]:
    try:
        yield
    except tuple(_ERRORS) as error:
        ours = next(ours for theirs, ours in _ERRORS.items() if isinstance(error, theirs))
        raise ours(str(error)) from error


@dataclass
class _Body(httpx2.SyncByteStream):
    response: httpcore2.Response
    pool: httpcore2.ConnectionPool
    max_bytes: int

    def __iter__(self) -> Iterator[bytes]:
        encodings = httpx2.Headers(self.response.headers).get("Content-Encoding", "")
        if encodings.lower() not in ("", "identity"):
            raise ResponseTooLargeError("The response is compressed, which was not asked for.")
        size = 0
        with _as_httpx_errors():
            for part in self.response.iter_stream():
                size += len(part)
                if size > self.max_bytes:
                    raise ResponseTooLargeError(f"The response is over {self.max_bytes} bytes.")
                yield part

    def close(self) -> None:
        self.response.close()
        self.pool.close()


@dataclass(frozen=True)
class GuardedTransport(httpx2.BaseTransport):
    """Each request, and so each redirect, is checked and gets a connection of its own.

    A refusal is an `EgressRefusedError`. Every other failure is an `httpx2.TransportError`.
    """

    rules: EgressRules
    deadline_seconds: float
    """For all of a request: resolving, connecting, redirects and the response's last byte."""
    max_response_bytes: int
    resolver: Resolver = system_resolver
    tls: ssl.SSLContext = field(default_factory=httpx2.create_ssl_context)
    network: httpcore2.NetworkBackend = field(default_factory=httpcore2.SyncBackend)

    def client(self, *, follow_redirects: bool = False) -> httpx2.Client:
        """A client keeps cookies, so tenants must not share one. They can share the transport."""
        # A proxy would resolve the name again, out of the guard's sight.
        return httpx2.Client(
            transport=self,
            trust_env=False,
            timeout=None,
            follow_redirects=follow_redirects,
            max_redirects=5,
        )

    def handle_request(self, request: httpx2.Request) -> httpx2.Response:
        assert isinstance(request.stream, httpx2.SyncByteStream)
        url = request.url
        self.rules.check_url(url)
        fresh = Deadline(time.monotonic() + self.deadline_seconds)
        deadline = request.extensions.get(_DEADLINE, fresh)
        request.extensions = {**request.extensions, _DEADLINE: deadline}
        request.headers["Accept-Encoding"] = "identity"
        outgoing = httpcore2.Request(
            request.method,
            httpcore2.URL(
                scheme=url.raw_scheme, host=url.raw_host, port=url.port, target=url.raw_path
            ),
            headers=request.headers.raw,
            content=request.stream,
            extensions={"timeout": request.extensions.get("timeout", {})},
        )
        dialler = Dialler(self.rules, self.resolver, self.network, deadline)
        pool = httpcore2.ConnectionPool(ssl_context=self.tls, network_backend=dialler)
        with _as_httpx_errors():
            response = pool.handle_request(outgoing)
        body = _Body(response, pool, self.max_response_bytes)
        return httpx2.Response(response.status, headers=response.headers, stream=body)
