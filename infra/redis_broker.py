"""Dramatiq's Redis broker, for messages that are only wake-ups and so may be lost."""

import threading
import time

import dramatiq
import redis
import structlog
from dramatiq.brokers.redis import RedisBroker
from redis.backoff import NoBackoff
from redis.retry import Retry

from infra.errors import StartupError

log = structlog.get_logger()

_SOCKET_SECONDS = 5
_WAIT_SECONDS = 1
_PAUSE_AFTER_FAULT_SECONDS = 0.5
# Out of a million commands. Maintenance clears away what dead processes have left.
_MAINTENANCE_CHANCE = 20_000
_MAX_QUEUED = 1000


class RedisWakeUps(RedisBroker):
    def __init__(self, url: str) -> None:
        try:
            client = redis.Redis.from_url(
                url,
                socket_connect_timeout=_SOCKET_SECONDS,
                socket_timeout=_SOCKET_SECONDS,
                # Once, for a pooled connection that the server has closed.
                retry=Retry(NoBackoff(), 1),
            )
            client.connection_pool.make_connection()  # Checks the options, without connecting.
        except (ValueError, TypeError, redis.RedisError):
            raise StartupError(
                "The broker URL must look like redis://:password@host:6379/0, "
                "rediss://host:6379/0 or unix:///path/to/socket."
            ) from None
        # No middleware: attempts, backoff and deadlines belong to the job's row.
        super().__init__(  # type: ignore[no-untyped-call]
            client=client,
            middleware=[],
            namespace="citewell",
            maintenance_chance=_MAINTENANCE_CHANCE,
        )

    def list_of(self, queue_name: str) -> str:
        return f"{self.namespace}:{queue_name}"

    def enqueue(
        self, message: dramatiq.Message[None], *, delay: int | None = None
    ) -> dramatiq.Message[None]:
        # While no worker runs, further wake-ups would only fill Redis.
        if self.client.llen(self.list_of(message.queue_name)) >= _MAX_QUEUED:
            return message
        return super().enqueue(message, delay=delay)

    def consume(self, queue_name: str, prefetch: int = 1, timeout: int = 5000) -> dramatiq.Consumer:
        return _Consumer(self, queue_name, prefetch)


class _Consumer(dramatiq.Consumer):
    """Waits inside Redis where Dramatiq's own polls, and acknowledges a message on taking it.

    So a dead worker holds no messages, and no worker thread ever waits for Redis.
    """

    def __init__(self, broker: RedisWakeUps, queue_name: str, prefetch: int) -> None:
        self._broker = broker
        self._queue_name = queue_name
        self._room = threading.Semaphore(prefetch)
        self._failing = False

    def __next__(self) -> dramatiq.MessageProxy | None:
        if not self._room.acquire(timeout=_WAIT_SECONDS):
            return None
        try:
            message = self._take()
            self._failing = False
        except redis.RedisError as error:
            if not self._failing:
                cause = type(error).__name__
                log.warning("waiting for the broker", queue=self._queue_name, cause=cause)
            message, self._failing = None, True
            time.sleep(_PAUSE_AFTER_FAULT_SECONDS)
        if message is None:
            self._room.release()
        return message

    def _take(self) -> dramatiq.MessageProxy | None:
        for data in self._broker.do_fetch(self._queue_name, 1):
            if data is None:  # Redis has evicted the message's body.
                return None
            message = dramatiq.Message.decode(data)
            self._broker.do_ack(self._queue_name, message.options["redis_message_id"])
            return dramatiq.MessageProxy(message)
        # Moving the head of a list onto itself changes nothing, but waits until it has one.
        name = self._broker.list_of(self._queue_name)
        self._broker.client.blmove(name, name, _WAIT_SECONDS, "LEFT", "LEFT")
        return None

    def ack(self, message: dramatiq.MessageProxy) -> None:
        self._room.release()

    def nack(self, message: dramatiq.MessageProxy) -> None:
        self._room.release()
