"""Stands between the command line and a real server, to spoil chosen responses."""

import json
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx2

from tests.support.server import PATIENCE_SECONDS, TRUST_NOBODY

# It gets the server's real response, and returns the pieces to send before hanging up.
Fault = Callable[[httpx2.Response], Iterator[bytes]]


@dataclass
class Relay:
    upstream: str
    url: str = ""
    requests: list[httpx2.Request] = field(default_factory=list)
    faults: list[tuple[str, Fault]] = field(default_factory=list)

    def spoil(self, path_part: str, *faults: Fault) -> None:
        """Each fault is used once, on the next request whose path contains `path_part`."""
        self.faults += [(path_part, fault) for fault in faults]

    def seen(self, path_part: str) -> list[httpx2.Request]:
        return [request for request in self.requests if path_part in request.url.path]

    def forward(self, request: httpx2.Request) -> Iterator[bytes]:
        self.requests.append(request)
        with httpx2.Client(
            trust_env=False, timeout=PATIENCE_SECONDS, verify=TRUST_NOBODY
        ) as client:
            response = client.request(
                request.method, request.url, headers=request.headers, content=request.content
            )
        for index, (path_part, fault) in enumerate(self.faults):
            if path_part in request.url.path:
                del self.faults[index]
                return fault(response)
        body = response.content.replace(self.upstream.encode(), self.url.encode())
        kind, etag = response.headers.get("Content-Type", ""), response.headers.get("ETag")
        return iter([head(response.status_code, kind, f"ETag: {etag}\r\n" if etag else ""), body])


def head(status: int, content_type: str, extra: str = "") -> bytes:
    return f"HTTP/1.0 {status} -\r\nContent-Type: {content_type}\r\n{extra}\r\n".encode()


def hang_up(_: httpx2.Response) -> Iterator[bytes]:
    return iter([])


def refuse(status: int, code: str) -> Fault:
    error = {"code": code, "message": "Not now.", "request_id": "r", "details": {}}
    body = json.dumps({"error": error}).encode()
    return lambda _: iter([head(status, "application/json", "Retry-After: 0\r\n"), body])


@contextmanager
def relay_to(upstream: str, *, keep_host: bool = False) -> Iterator[Relay]:
    """S3 needs `keep_host`, since its signatures cover that header."""
    relay = Relay(upstream)

    class Handler(BaseHTTPRequestHandler):
        def forward(self) -> None:
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            headers = [
                item for item in self.headers.items() if keep_host or item[0].lower() != "host"
            ]
            url = upstream + self.path
            request = httpx2.Request(self.command, url, headers=headers, content=body)
            for piece in relay.forward(request):
                self.wfile.write(piece)

        do_GET = do_POST = do_PUT = do_PATCH = do_DELETE = forward

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as listener:
        relay.url = f"http://127.0.0.1:{listener.server_port}"
        threading.Thread(target=listener.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield relay
        finally:
            listener.shutdown()
