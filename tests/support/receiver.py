"""An HTTP endpoint on the loopback address, which records requests and answers as scripted."""

import threading
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from uuid import uuid4


@dataclass(frozen=True)
class Received:
    headers: dict
    body: bytes


def answer(status, body=b"", **headers):
    def write(handler):
        handler.send_response(status)
        for name, value in headers.items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()
        handler.wfile.write(body)

    return write


class Endpoint:
    """It takes its steps in order, and repeats the last."""

    def __init__(self, port, steps):
        self.path = f"/{uuid4()}"
        self.url = f"http://127.0.0.1:{port}{self.path}"
        self.steps = [answer(step) if isinstance(step, int) else step for step in steps]
        self.received = []


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        endpoint = self.server.endpoints[self.path]
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        step = endpoint.steps[min(len(endpoint.received), len(endpoint.steps) - 1)]
        endpoint.received.append(Received({k.lower(): v for k, v in self.headers.items()}, body))
        with suppress(OSError):
            step(self)

    def do_GET(self):
        self.do_POST()

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.port = self.server_address[1]
        self.endpoints = {}
        threading.Thread(target=self.serve_forever, args=[0.2], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def endpoint(self, *steps):
        endpoint = Endpoint(self.port, steps or [204])
        self.endpoints[endpoint.path] = endpoint
        return endpoint
