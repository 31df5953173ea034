"""A limit on a whole reply. A client's timeout is for each read, which a trickle never meets."""

import time
from collections.abc import Iterable

import httpx2


def read_by(deadline: float, pieces: Iterable[bytes]) -> bytearray:
    reply = bytearray()
    for piece in pieces:
        reply += piece
        if time.monotonic() > deadline:
            raise httpx2.ReadTimeout("The reply did not end.")
    return reply
