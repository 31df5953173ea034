"""Wake-up messages for workers, through Dramatiq."""

import threading
import time
from collections import Counter
from typing import Protocol

import dramatiq
import structlog
from dramatiq_postgres import PostgresBroker
from psycopg_pool import ConnectionPool

log = structlog.get_logger()

# A woken thread works until its queue is empty, and the sweeper wakes any that were left out.
_MAX_UNSENT_PER_QUEUE = 64
_PAUSE_AFTER_FAULT_SECONDS = 0.25
# A message is announced by NOTIFY, and the sweeper sends another if one goes unheard.
_POLL_SECONDS = 10


class JobDispatcher(Protocol):
    def enqueue(self, name: str, copies: int = 1) -> None:
        """Wake up to `copies` threads that serve the named queue. Never blocks or fails."""


class _PostgresWakeUps(PostgresBroker):  # type: ignore[misc]
    def declare_queue(self, queue_name: str) -> None:
        """No wake-up is delayed, and a queue for those would hold a connection and poll it."""
        if queue_name not in self.queues:
            self.emit_before("declare_queue", queue_name)
            self.queues[queue_name] = True
            self.emit_after("declare_queue", queue_name)


def open_broker(database_url: str, broker_url: str | None = None) -> dramatiq.Broker:
    """Redis at `broker_url`, or without one Postgres. Neither has to be reachable yet."""
    if broker_url:
        from infra.redis_broker import RedisWakeUps

        return RedisWakeUps(broker_url)
    pool = ConnectionPool(
        database_url, min_size=0, max_size=10, open=True, check=ConnectionPool.check_connection
    )
    # No middleware: attempts, backoff and deadlines belong to the job's row, not to its message.
    broker: dramatiq.Broker = _PostgresWakeUps(
        pool=pool, results=False, middleware=[], poll_interval=_POLL_SECONDS, purge_maxage="1 hour"
    )
    return broker


def ping(broker: dramatiq.Broker) -> None:
    """Raises if Redis is away. Postgres has a check of its own."""
    if client := getattr(broker, "client", None):
        client.ping()


def actor_name(queue_name: str) -> str:
    return f"work_on_{queue_name}"


class DramatiqDispatcher:
    """Sends from its own thread, so a slow broker never holds up a request that has committed."""

    def __init__(self, broker: dramatiq.Broker) -> None:
        self._broker = broker
        self._unsent: Counter[str] = Counter()
        self._changed = threading.Condition()
        threading.Thread(target=self._send_forever, name="dispatcher", daemon=True).start()

    def enqueue(self, name: str, copies: int = 1) -> None:
        if copies > 0:
            with self._changed:
                self._unsent[name] = min(self._unsent[name] + copies, _MAX_UNSENT_PER_QUEUE)
                self._changed.notify()

    def _take_one(self) -> str:
        """Queues take turns, so that a burst for one does not delay another."""
        with self._changed:
            self._changed.wait_for(lambda: self._unsent)
            name = next(iter(self._unsent))
            if left := self._unsent.pop(name) - 1:
                self._unsent[name] = left
            return name

    def _send_forever(self) -> None:
        failing = False
        while True:
            name = self._take_one()
            message: dramatiq.Message[None] = dramatiq.Message(
                queue_name=name, actor_name=actor_name(name), args=(), kwargs={}, options={}
            )
            try:
                self._broker.enqueue(message)
            except Exception as error:
                if not failing:
                    cause = type(error).__name__
                    log.warning("wake-ups cannot be sent; the sweeper will resend", cause=cause)
                failing = True
                time.sleep(_PAUSE_AFTER_FAULT_SECONDS)
            else:
                if failing:
                    log.info("wake-ups are being sent again")
                failing = False
