"""Argon2id password hashes."""

import threading
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

_hasher = PasswordHasher()
# Each hash takes 64 MiB, and anyone can ask for one.
_turns = threading.Semaphore(4)


def hashed(password: str) -> str:
    with _turns:
        return _hasher.hash(unicodedata.normalize("NFKC", password))


@cache
def _decoy() -> str:
    return hashed("")


def matches(password_hash: str | None, password: str) -> bool:
    """It takes as long without a hash, so that timing does not tell which accounts exist."""
    against = password_hash or _decoy()
    try:
        with _turns:
            _hasher.verify(against, unicodedata.normalize("NFKC", password))
    except VerificationError:
        return False
    return password_hash is not None
