"""Carries the MCP SDK's asynchronous requests over the guarded transport."""

import json
import time
from collections.abc import AsyncIterator
from dataclasses import replace

import httpx2
from anyio import to_thread

from infra.egress.rules import EgressRefusedError
from infra.egress.transport import GuardedTransport
from infra.tools.exchange import NEVER_SENT

_FAREWELL_SECONDS = 2


class Bridge(httpx2.AsyncBaseTransport):
    """For one session. The guard ends every thread by the deadline, so none is abandoned."""

    def __init__(self, transport: GuardedTransport) -> None:
        self._transport = transport
        self._ends = time.monotonic() + transport.deadline_seconds
        self.called = False
        """Whether a tool call may have left."""
        self.status = 0
        """Of the latest JSON-RPC request."""
        self.fault: Exception | None = None
        """Why its body broke off, which the SDK does not pass on."""

    @property
    def seconds_left(self) -> float:
        return self._ends - time.monotonic()

    async def handle_async_request(self, request: httpx2.Request) -> httpx2.Response:
        if request.method == "GET" and "Last-Event-ID" not in request.headers:
            # The stream of unprompted messages would hold a thread until the deadline.
            return httpx2.Response(405)
        response = await to_thread.run_sync(self._send, request)
        return httpx2.Response(
            response.status_code, headers=response.headers, stream=_Body(response, self)
        )

    def _send(self, request: httpx2.Request) -> httpx2.Response:
        message = json.loads(request.content or b"{}")
        method = message.get("method") if "id" in message else None
        if method:
            self.status, self.fault = 0, None
        if method == "tools/call":
            if self.called:
                raise RuntimeError("A tool call must not be sent twice.")
            self.called = True
        left = self.seconds_left
        if request.method == "DELETE":
            left = min(left, _FAREWELL_SECONDS)
        try:
            response = replace(self._transport, deadline_seconds=left).handle_request(request)
        except (*NEVER_SENT, EgressRefusedError):
            if method == "tools/call":
                self.called = False
            raise
        if method:
            self.status = response.status_code
        return response


class _Body(httpx2.AsyncByteStream):
    def __init__(self, response: httpx2.Response, bridge: Bridge) -> None:
        self._response = response
        self._bridge = bridge

    async def __aiter__(self) -> AsyncIterator[bytes]:
        parts = self._response.iter_raw()
        try:
            while part := await to_thread.run_sync(lambda: next(parts, b"")):
                yield part
        except httpx2.TransportError as error:
            self._bridge.fault = error
            raise

    async def aclose(self) -> None:
        self._response.close()
