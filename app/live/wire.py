"""The two directions of one socket. Nothing queues here: a sender waits, and the logs keep."""

import json
from contextlib import suppress

import anyio
from fastapi import WebSocket, WebSocketDisconnect

from app.http.errors import status_of
from app.live.frames import Json
from infra.errors import CitewellError

TOO_SLOW = 4408
_MAX_REASON_BYTES = 123
# Frames are read no faster than this, since a refused one meets no rate limit.
_SECONDS_PER_FRAME, _SECONDS_PER_CHARACTER, _BURST_SECONDS = 0.02, 2e-6, 5


class Wire:
    def __init__(self, socket: WebSocket, stall_seconds: float) -> None:
        self.life = anyio.CancelScope()
        """All of the socket's work runs in it."""
        self.code, self._reason = 1011, ""
        self._socket = socket
        self._stall_seconds = stall_seconds
        self._sending = anyio.Lock()
        self._paid_until = 0.0

    def end(self, code: int, reason: str = "") -> None:
        if not self.life.cancel_called:
            self.code, self._reason = code, reason
            self.life.cancel()

    def refuse(self, error: CitewellError) -> None:
        self.end(4000 + status_of(error), f"{error.code}: {error.message}")

    async def receive(self) -> str | None:
        """None stands for a binary frame."""
        await anyio.sleep_until(self._paid_until - _BURST_SECONDS)
        message = await self._socket.receive()
        if message["type"] == "websocket.disconnect":
            self.end(message["code"])
            await anyio.sleep_forever()
        text: str | None = message.get("text")
        cost = _SECONDS_PER_FRAME + _SECONDS_PER_CHARACTER * len(text or "")
        self._paid_until = max(self._paid_until, anyio.current_time()) + cost
        return text

    async def send(self, frame: Json) -> None:
        async with self._sending:
            try:
                with anyio.fail_after(self._stall_seconds):
                    await self._socket.send_text(json.dumps(frame))
            except TimeoutError:
                self.end(TOO_SLOW, "TOO_SLOW: Read faster. Resume from the last sequence.")
            # The second comes when the server has closed the socket itself.
            except (WebSocketDisconnect, RuntimeError):
                self.end(1006)

    async def close(self) -> None:
        reason = self._reason.encode()[:_MAX_REASON_BYTES].decode(errors="ignore")
        with suppress(WebSocketDisconnect, RuntimeError):
            await self._socket.close(self.code, reason)
