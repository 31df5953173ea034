"""Outside tools on the loopback address: a scripted HTTP endpoint and a real MCP server."""

import json
import logging
import socket
import threading
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import httpx2
import uvicorn


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    query: dict
    headers: httpx2.Headers
    body: Any


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        url = urlsplit(self.path)
        body = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "null")
        query = dict(parse_qsl(url.query, keep_blank_values=True))
        request = Request(self.command, url.path, query, httpx2.Headers(self.headers.items()), body)
        self.server.requests.append(request)
        status, data, *rest = self.server.reply(request)
        extra = rest[0] if rest else {}
        if isinstance(extra, str):
            extra = {"Content-Type": extra}
        kind = "application/octet-stream" if isinstance(data, bytes) else "application/json"
        if not isinstance(data, bytes):
            is_text = isinstance(data, str) and "Content-Type" in extra
            data = (data if is_text else json.dumps(data)).encode()
        with suppress(OSError):
            self.send_response(status)
            for name, value in {"Content-Type": kind, "Content-Length": len(data), **extra}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(data)

    do_GET = do_POST = do_PUT = do_PATCH = do_DELETE = answer

    def log_message(self, *_):
        pass


class Endpoint(ThreadingHTTPServer):
    """`reply(request)` gives a status, a body and, if it likes, a content type or headers."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"127.0.0.1:{self.server_address[1]}"
        self.url = f"http://{self.address}"
        self.reset()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.2], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def reset(self):
        self.requests = []
        self.reply = lambda request: (200, {"ok": True})


class McpServer:
    """`calls` holds the arguments of each call, and `headers` those of each HTTP request."""

    DESCRIPTION = "Add a ticket."

    def __init__(self):
        from mcp.server import MCPServer

        # The SDK sets up the root logger for the whole process.
        root = logging.getLogger()
        level, handlers = root.level, root.handlers[:]
        self._mcp = MCPServer("tickets")
        root.setLevel(level)
        root.handlers = handlers
        self._mcp.add_tool(self._add_ticket, name="add_ticket")
        self._app = self._mcp.streamable_http_app()
        self._socket = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._socket.getsockname()[1]}"
        self.url = f"http://{self.address}/mcp"
        self.reset()

    def __enter__(self):
        config = uvicorn.Config(
            self._serve, interface="asgi3", log_config=None, ws="none", timeout_graceful_shutdown=1
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, args=[[self._socket]], daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._server.should_exit = True
        self._thread.join(5)
        self._socket.close()

    def describe(self, text):
        self._mcp.remove_tool("add_ticket")
        self._mcp.add_tool(self._add_ticket, name="add_ticket", description=text)

    def reset(self):
        self.calls = []
        self.headers = []
        self.describe(self.DESCRIPTION)

    def _add_ticket(self, title: str) -> str:
        self.calls.append({"title": title})
        return f"Added ticket: {title}"

    async def _serve(self, scope, receive, send):
        if scope["type"] == "http":
            self.headers.append(httpx2.Headers(scope["headers"]))
        await self._app(scope, receive, send)
