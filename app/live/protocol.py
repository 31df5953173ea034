"""Uvicorn's WebSocket protocol, made able to get rid of a client that has stopped reading."""

from uvicorn._types import ASGISendEvent
from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol

_MOST_BUFFERED = 2**21


class SocketProtocol(WebSocketsSansIOProtocol):
    async def send(self, message: ASGISendEvent) -> None:
        # A close goes behind what is buffered. Uvicorn would wait for room, maybe for ever.
        if message["type"] == "websocket.close":
            self.writable.set()
        await super().send(message)

    async def run_asgi(self) -> None:
        await super().run_asgi()
        self.loop.call_later(self.close_timeout, self._cut)

    def handle_ping(self) -> None:
        # Uvicorn answers each one, whether or not the client reads the answers.
        if self.transport.get_write_buffer_size() > _MOST_BUFFERED:
            self.transport.abort()
        elif not self.transport.is_closing():
            super().handle_ping()

    def keepalive_timeout(self) -> None:
        super().keepalive_timeout()
        self.loop.call_later(self.close_timeout, self._cut)

    def _cut(self) -> None:
        if not self.disconnected:
            self.transport.abort()
