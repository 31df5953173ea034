"""Wakes tasks when another process commits something, through Postgres NOTIFY."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncGenerator, Iterable, Iterator
from contextlib import contextmanager, suppress
from uuid import UUID

import psycopg
import structlog

from infra.connections import is_pooler, with_timeouts

CHANNEL = "citewell"
"""NOTIFY it with a topic to wake its subscribers at commit. Any role can listen: send only ids."""
_POOLED_POLL_SECONDS = 0.25


class Listener:
    """One connection for the whole process. Wake-ups can be lost, so subscribers also poll."""

    def __init__(self, database_url: str) -> None:
        self._url = with_timeouts(database_url)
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

    async def wakings(self, topic: UUID, poll_seconds: float) -> AsyncGenerator[None]:
        """Yields at once, then at each wake-up or poll. One that comes as you read is kept."""
        with self.subscribe(topic) as woken:
            while True:
                woken.clear()
                yield
                with suppress(TimeoutError):
                    async with asyncio.timeout(poll_seconds):
                        await woken.wait()

    async def listen_forever(self) -> None:
        while True:
            try:
                if await asyncio.to_thread(self._is_pooled):
                    break
                connection = await psycopg.AsyncConnection.connect(self._url, autocommit=True)
                async with connection:
                    await connection.execute(f"LISTEN {CHANNEL}")
                    self._wake(self._subscribers)
                    async for notice in connection.notifies():
                        self._wake([notice.payload])
            except psycopg.OperationalError:
                await asyncio.sleep(1)
        structlog.get_logger().warning(
            "behind a pooler streams must poll; set CITEWELL_DATABASE_LISTEN_URL"
        )
        while True:
            await asyncio.sleep(_POOLED_POLL_SECONDS)
            self._wake(self._subscribers)

    def _is_pooled(self) -> bool:
        with psycopg.connect(self._url, autocommit=True) as connection:
            return is_pooler(connection)

    def _wake(self, topics: Iterable[str]) -> None:
        for topic in topics:
            for woken in self._subscribers.get(topic, ()):
                woken.set()
