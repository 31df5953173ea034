"""Wakes tasks when another process commits something, through Postgres NOTIFY."""

import asyncio
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

import psycopg

CHANNEL = "citewell"
"""NOTIFY it with a topic to wake its subscribers at commit. Any role can listen: send only ids."""


class Listener:
    """One connection for the whole process. Wake-ups can be lost, so subscribers also poll."""

    def __init__(self, database_url: str) -> None:
        self._url = database_url
        self._subscribers: defaultdict[str, set[asyncio.Event]] = defaultdict(set)

    @contextmanager
    def subscribe(self, topic: UUID) -> Iterator[asyncio.Event]:
        key, woken = str(topic), asyncio.Event()
        self._subscribers[key].add(woken)
        try:
            yield woken
        finally:
            self._subscribers[key].discard(woken)
            if not self._subscribers[key]:
                del self._subscribers[key]

    async def listen_forever(self) -> None:
        while True:
            try:
                connection = await psycopg.AsyncConnection.connect(self._url, autocommit=True)
                async with connection:
                    await connection.execute(f"LISTEN {CHANNEL}")
                    async for notice in connection.notifies():
                        for woken in self._subscribers.get(notice.payload, ()):
                            woken.set()
            except psycopg.OperationalError:
                await asyncio.sleep(1)
