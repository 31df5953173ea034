"""Wake-up messages for workers, through Dramatiq."""

import queue
import threading
from typing import Protocol

import dramatiq
import structlog
from dramatiq_postgres import PostgresBroker
from psycopg_pool import ConnectionPool

log = structlog.get_logger()


class JobDispatcher(Protocol):
    def enqueue(self, name: str, copies: int = 1) -> None:
        """Wake up to `copies` threads that serve the named queue. Never blocks or fails."""


def open_broker(database_url: str) -> dramatiq.Broker:
    pool = ConnectionPool(
        database_url, min_size=0, max_size=10, open=True, check=ConnectionPool.check_connection
    )
    # No middleware: attempts, backoff and deadlines belong to the job's row, not to its message.
    broker: dramatiq.Broker = PostgresBroker(
        pool=pool, results=False, middleware=[], purge_maxage="1 hour"
    )
    return broker


def actor_name(queue_name: str) -> str:
    return f"work_on_{queue_name}"


class DramatiqDispatcher:
    """Sends from its own thread, so a slow broker never holds up a request that has committed."""

    def __init__(self, broker: dramatiq.Broker) -> None:
        self._broker = broker
        self._unsent: queue.SimpleQueue[str] = queue.SimpleQueue()
        threading.Thread(target=self._send_forever, name="dispatcher", daemon=True).start()

    def enqueue(self, name: str, copies: int = 1) -> None:
        for _ in range(copies):
            self._unsent.put(name)

    def _send_forever(self) -> None:
        while True:
            name = self._unsent.get()
            message: dramatiq.Message[None] = dramatiq.Message(
                queue_name=name, actor_name=actor_name(name), args=(), kwargs={}, options={}
            )
            try:
                self._broker.enqueue(message)
            except Exception as error:
                log.warning("wake-up lost; the sweeper will resend it", cause=type(error).__name__)
