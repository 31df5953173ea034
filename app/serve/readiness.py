"""Ask the API whether it is ready, without ever blocking the supervisor for long."""

import socket

_REQUEST = b"GET /health/ready HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n"


class ReadinessProbe:
    """One request stays open across calls, so that none pile up while the API is loading."""

    def __init__(self, address: tuple[str, int]) -> None:
        self._address = address
        self._connection: socket.socket | None = None
        self._reply = b""

    def is_ready(self) -> bool:
        try:
            if self._connection is None:
                self._reply = b""
                self._connection = socket.create_connection(self._address, timeout=0.05)
                self._connection.sendall(_REQUEST)
            while received := self._connection.recv(4096):
                self._reply += received
        except TimeoutError:
            return False
        except OSError:
            self._reply = b""
        self.close()
        return self._reply.split()[1:2] == [b"200"]

    def close(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = None
