"""The Dramatiq side of a worker: one actor and one pool of threads for each queue."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import dramatiq

from infra.broker import JobDispatcher, actor_name
from infra.errors import UnavailableError
from infra.memory import release_memory
from ingestion.jobs.runner import JobRunner

_SWEEP_SECONDS = 0.5
_TIDY_SECONDS = 60
# An idle thread wakes this often only to ask whether Dramatiq is stopping, which it never is.
_IDLE_MILLISECONDS = 60_000


def work(
    runner: JobRunner,
    open_broker: Callable[[], dramatiq.Broker],
    dispatcher: JobDispatcher,
    tidy: Callable[[], None],
    drain_seconds: float,
) -> None:
    """Serve the queues until `runner.stopping` is set. Threads may outlive the call."""
    threads = runner.threads
    for queue, count in threads.items():
        broker = open_broker()  # A Dramatiq broker serves one pool of threads.
        declare = dramatiq.actor(
            actor_name=actor_name(queue), queue_name=queue.value, broker=broker
        )
        declare(partial(runner.drain, queue))
        dramatiq.Worker(
            broker, queues={queue.value}, worker_threads=count, worker_timeout=_IDLE_MILLISECONDS
        ).start()

    release_memory()
    renewed = tidied = time.monotonic()

    def renew() -> bool:
        nonlocal renewed
        if is_due := time.monotonic() - renewed > runner.lease_seconds / 4:
            runner.renew_leases()
            renewed = time.monotonic()
        return is_due

    while not runner.stopping.wait(_SWEEP_SECONDS):
        with suppress(UnavailableError):
            if renew():
                runner.recall_abandoned()
            if time.monotonic() - tidied > _TIDY_SECONDS:
                tidied = time.monotonic()
                tidy()
                release_memory()
            # This finds lost messages, retries whose wait is over, and dead workers' jobs.
            for queue in runner.queues_with_due_jobs():
                dispatcher.enqueue(queue, runner.wake_ups_needed(queue))

    deadline = time.monotonic() + drain_seconds
    while any(map(runner.busy, threads)) and time.monotonic() < deadline:
        time.sleep(0.05)
        with suppress(UnavailableError):
            renew()
    with suppress(UnavailableError):
        runner.release_leases()
