"""Connects with the operator's settings, and with nothing that this machine's SSH would use."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import asyncssh

from infra.remote.faults import NotStartedError
from infra.remote.settings import SshSettings

_KEEPALIVE_SECONDS = 15
# Each of these has a default that reads ~/.ssh or the environment, or offers another way in.
_NOTHING_ELSE: dict[str, Any] = {
    "config": None,
    "agent_path": None,
    "pkcs11_provider": None,
    "x509_trusted_certs": None,
    "x509_trusted_cert_paths": None,
    "gss_host": None,
    "host_based_auth": False,
    "kbdint_auth": False,
    "password_auth": False,
    "agent_forwarding": False,
    "x11_forwarding": False,
    "request_pty": False,
}

# It would log each step of each connection.
logging.getLogger("asyncssh").setLevel(logging.WARNING)


def _keys(settings: SshSettings) -> dict[str, Any]:
    message, code = "The operator's SSH keys cannot be used.", "REMOTE_KEYS_UNUSABLE"
    try:
        pinned = [asyncssh.import_public_key(key) for key in settings.pinned_keys]
    except ValueError:
        raise NotStartedError(message, code=code, cause="The host key is damaged") from None
    if not (pinned and settings.key_file):
        raise NotStartedError(message, code=code, cause="A key is not set")
    try:
        own = asyncssh.import_private_key(settings.key_file.expanduser().read_bytes())
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", "it must be a private key with no passphrase")
        raise NotStartedError(message, code=code, cause=f"The key file: {why}") from None
    return {"known_hosts": (pinned, [], []), "client_keys": [own]}


@contextmanager
def before_the_start() -> Iterator[None]:
    try:
        yield
    except asyncssh.HostKeyNotVerifiable:
        message = "The remote host's key is not the one that the operator pinned."
        raise NotStartedError(message, code="REMOTE_HOST_KEY_MISMATCH") from None
    except asyncssh.KeyExchangeFailed as error:
        message = "The remote host has no key of the pinned type, or no cipher in common."
        raise NotStartedError(message, code="REMOTE_HOST_KEY_MISMATCH", cause=str(error)) from None
    except asyncssh.PermissionDenied:
        message = "The remote host refused the operator's user or key."
        raise NotStartedError(message, code="REMOTE_SIGN_IN_REFUSED") from None
    except (OSError, asyncssh.Error) as error:
        cause = "No answer in time" if isinstance(error, TimeoutError) else str(error)
        message = "The remote host cannot be reached."
        raise NotStartedError(message, code="REMOTE_UNREACHABLE", cause=cause) from None


async def connect(settings: SshSettings, user: str) -> asyncssh.SSHClientConnection:
    with before_the_start():
        async with asyncio.timeout(settings.connect_seconds):
            return await asyncssh.connect(
                str(settings.host),
                settings.port,
                username=user,
                keepalive_interval=_KEEPALIVE_SECONDS,
                **_keys(settings),
                **_NOTHING_ELSE,
            )
