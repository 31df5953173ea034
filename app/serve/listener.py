"""The listening socket. The supervisor holds it, so requests queue while the API restarts."""

import errno
import socket
import time

from infra.embedded_postgres.processes import Pause
from infra.errors import StartupError

# A process that was just killed needs a moment to let go of the port.
_PATIENCE_SECONDS = 1.5
_LOOPBACK_FOR = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def listen(host: str, port: int, pause: Pause) -> socket.socket:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise StartupError(f"The host {host!r} is not known. Check --host.") from None
    family, _, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            listener = socket.create_server(address, family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE or time.monotonic() > deadline:
                raise StartupError(_explain(error, host, port)) from None
            pause(0.05)
        else:
            # Connections inherit this. asyncio sets it only on sockets that it made itself.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return listener


def local_address(listener: socket.socket) -> tuple[str, int]:
    host, port = listener.getsockname()[:2]
    return _LOOPBACK_FOR.get(host, host), port


def local_url(listener: socket.socket) -> str:
    host, port = local_address(listener)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _explain(error: OSError, host: str, port: int) -> str:
    match error.errno:
        case errno.EADDRINUSE:
            return (
                f"Port {port} on {host} is already in use. "
                "Stop the program that has it, or choose another with --port."
            )
        case errno.EACCES:
            return f"This user may not listen on port {port}. Choose one above 1023 with --port."
        case errno.EADDRNOTAVAIL:
            return f"{host} is not an address of this machine. Check --host."
        case _:
            return f"Listening on {host}, port {port}, failed: {error.strerror}."
