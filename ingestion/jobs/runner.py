"""Claims jobs, keeps their leases alive, and retries or fails them."""

import threading
from collections.abc import Iterable
from datetime import timedelta
from uuid import UUID

import sqlalchemy as sa
import structlog

from infra.errors import CitewellError, Notice, OutageError, UnavailableError
from infra.logs import log_crash
from infra.schema import Row
from ingestion.jobs.lease import Handler, Lease, LeaseLostError
from ingestion.jobs.queue import Queue, ended
from ingestion.tables import jobs
from policy.service import PolicyService

log = structlog.get_logger()

_MAX_BACKOFF_SECONDS = 300

# Takes the oldest due job of a workspace chosen at random, so that no backlog holds up another's
# work. A job found still running has lost its worker: counting that here ends a crash loop.
_CLAIM = sa.text("""
    WITH RECURSIVE waiting AS (
        (SELECT workspace_id FROM jobs WHERE queue = :queue AND due_at IS NOT NULL
         ORDER BY workspace_id LIMIT 1)
        UNION ALL
        SELECT (SELECT j.workspace_id FROM jobs j
                WHERE queue = :queue AND due_at IS NOT NULL AND j.workspace_id > w.workspace_id
                ORDER BY j.workspace_id LIMIT 1)
        FROM waiting w WHERE w.workspace_id IS NOT NULL
    ), next AS MATERIALIZED (
        SELECT job.* FROM (SELECT workspace_id FROM waiting ORDER BY random()) w, LATERAL (
            SELECT workspace_id, id FROM jobs
            WHERE queue = :queue AND workspace_id = w.workspace_id AND due_at <= now()
                AND kind = ANY (:kinds)
            ORDER BY due_at LIMIT 1 FOR UPDATE SKIP LOCKED) job
        LIMIT 1
    )
    UPDATE jobs SET status = 'RUNNING', attempts = attempts + 1, lease_id = gen_random_uuid(),
        crashes = crashes + CAST(status = 'RUNNING' AS int), due_at = now() + :lease
    WHERE workspace_id = (SELECT workspace_id FROM next) AND id = (SELECT id FROM next)
    RETURNING *
""")

_CRASHED: Notice = {
    "code": "WORKER_CRASHED",
    "message": "The worker stopped each time that it tried this job.",
}
_BUG: Notice = {
    "code": "INTERNAL",
    "message": "The job failed unexpectedly. The log has the cause.",
}


class JobRunner:
    def __init__(
        self, policy: PolicyService, handlers: Iterable[Handler], lease_seconds: float
    ) -> None:
        self._policy = policy
        self._handlers = {handler.kind.name: handler for handler in handlers}
        self._lease = timedelta(seconds=lease_seconds)
        self._held: dict[UUID, Row] = {}
        self.stopping = threading.Event()

    def drain(self, queue: Queue) -> None:
        """Run the queue's due jobs until none is left."""
        try:
            while not self.stopping.is_set() and (job := self._claim(queue)):
                self._held[job.lease_id] = job
                try:
                    with structlog.contextvars.bound_contextvars(
                        job_id=str(job.id), request_id=job.request_id
                    ):
                        self._attempt(job)
                except LeaseLostError:
                    log.info("job was cancelled or taken over", job_id=str(job.id))
                finally:
                    del self._held[job.lease_id]
        except UnavailableError:
            # The job's lease runs out, and the sweeper wakes a worker for it.
            return

    def busy(self, queue: Queue) -> int:
        return sum(job.queue == queue for job in list(self._held.values()))

    def due(self, queue: Queue, at_most: int) -> int:
        waiting = sa.select(jobs.c.id).where(jobs.c.queue == queue, jobs.c.due_at <= sa.func.now())
        with self._policy.job_queue() as connection:
            return len(connection.execute(waiting.limit(at_most)).all())

    def renew_leases(self) -> None:
        self._change_held(due_at=sa.func.now() + self._lease)

    def release_leases(self) -> None:
        """Hand back unfinished jobs at shutdown. An orderly stop costs them no attempt."""
        self._change_held(
            status="QUEUED", due_at=sa.func.now(), lease_id=None, attempts=jobs.c.attempts - 1
        )

    def _change_held(self, **changes: object) -> None:
        key = sa.tuple_(*jobs.c["workspace_id", "id", "lease_id"])
        held = [(job.workspace_id, job.id, job.lease_id) for job in list(self._held.values())]
        if held:
            # A locked row is being written by its holder. Waiting for it would starve the others.
            free = sa.select(*key.clauses).where(key.in_(held)).with_for_update(skip_locked=True)
            with self._policy.job_queue() as connection:
                connection.execute(sa.update(jobs).where(key.in_(free)).values(changes))

    def _claim(self, queue: Queue) -> Row | None:
        terms = {"queue": queue.value, "kinds": list(self._handlers), "lease": self._lease}
        with self._policy.job_queue() as connection:
            return connection.execute(_CLAIM, terms).first()

    def _attempt(self, job: Row) -> None:
        handler = self._handlers[job.kind]
        lease = Lease(job, self._policy.tenant(job.workspace_id, job.principal_id, job.request_id))
        kind = handler.kind
        if job.crashes >= kind.max_attempts and not kind.essential:
            self._fail(handler, lease, _CRASHED)
            return
        try:
            handler.run(lease)
            return
        except LeaseLostError:
            raise
        except OutageError as error:
            cause, attempts = error.notice, kind.max_attempts_in_outage
        except UnavailableError as error:
            cause, attempts = error.notice, kind.max_attempts
        except CitewellError as error:
            cause, attempts = error.notice, 1
        except Exception as error:
            log_crash("job crashed", error)
            cause, attempts = _BUG, 1
        if kind.essential or job.attempts < attempts:
            self._retry(lease, cause)
        else:
            self._fail(handler, lease, cause)

    def _retry(self, lease: Lease, error: Notice) -> None:
        backoff = timedelta(seconds=min(2 ** (lease.job.attempts - 1), _MAX_BACKOFF_SECONDS))
        due_at = sa.func.now() + backoff
        with lease.transaction(status="QUEUED", lease_id=None, due_at=due_at, error=error):
            log.warning("job will be tried again", code=error["code"])

    def _fail(self, handler: Handler, lease: Lease, error: Notice) -> None:
        with lease.transaction(**ended("FAILED"), error=error) as tx:
            handler.failed(tx, lease.job, error)
        log.warning("job failed", kind=lease.job.kind, code=error["code"])
