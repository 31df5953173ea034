"""Authenticated encryption of secrets at rest, under the instance's secret key."""

import hmac
import os

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from infra.errors import CitewellError

_FORMAT = b"\x01"
_NONCE_BYTES = 12


class BrokenSealError(CitewellError):
    code = "SECRET_UNREADABLE"

    def __init__(self) -> None:
        super().__init__(
            "The stored secret cannot be read: it was altered, or the instance's key has changed."
        )


class Sealer:
    """`owner` names the row that holds a secret, so that a copy in another row does not open."""

    def __init__(self, secret_key: str, purpose: str) -> None:
        # The prefix keeps these keys apart from those of `Signer`.
        key = hmac.digest(secret_key.encode(), f"sealing\0{purpose}".encode(), "sha256")
        self._cipher = AESGCM(key)

    def seal(self, secret: str, owner: str) -> bytes:
        nonce = os.urandom(_NONCE_BYTES)
        return _FORMAT + nonce + self._cipher.encrypt(nonce, secret.encode(), owner.encode())

    def open(self, sealed: bytes, owner: str) -> str:
        form, nonce, rest = sealed[:1], sealed[1 : 1 + _NONCE_BYTES], sealed[1 + _NONCE_BYTES :]
        if form != _FORMAT or not rest:
            raise BrokenSealError
        try:
            return self._cipher.decrypt(nonce, rest, owner.encode()).decode()
        except InvalidTag:
            raise BrokenSealError from None
