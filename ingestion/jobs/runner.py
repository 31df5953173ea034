"""Claims jobs, keeps their leases alive, and retries or fails them."""

import threading
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from functools import partial
from itertools import compress
from uuid import UUID

import sqlalchemy as sa

from infra.errors import CitewellError, Notice, OutageError, UnavailableError
from infra.logs import log_crash
from infra.observability.outlets import outlets
from ingestion.jobs.claiming import claim
from ingestion.jobs.lease import Handler, Lease, LeaseLostError
from ingestion.jobs.measuring import Attempt, backlogs, measured
from ingestion.jobs.queue import Queue, ended
from ingestion.tables import jobs
from policy.service import PolicyService

_MAX_BACKOFF_SECONDS = 300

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
        self,
        policy: PolicyService,
        handlers: Iterable[Handler],
        threads: Mapping[Queue, int],
        lease_seconds: float,
    ) -> None:
        self._policy = policy
        self._handlers = {handler.kind.name: handler for handler in handlers}
        self._held: set[Lease] = set()
        self._claiming = {queue: threading.Lock() for queue in threads}
        due = sa.exists().where(jobs.c.due_at <= sa.func.now())
        self._any_due = sa.select(*(due.where(jobs.c.queue == queue) for queue in threads))
        self.threads = threads
        self.lease_seconds = lease_seconds
        self.stopping = threading.Event()
        outlets.watch_queues(partial(backlogs, policy))

    def drain(self, queue: Queue) -> None:
        """Run the queue's due jobs until none is left."""
        # If the database is away, the lease runs out and the sweeper wakes a worker for the job.
        with suppress(UnavailableError):
            while not self.stopping.is_set() and (lease := self._claim(queue)):
                try:
                    with measured(lease.jobs) as attempt:
                        try:
                            attempt.outcome = self._attempt(lease, attempt)
                        except LeaseLostError:
                            attempt.outcome = "lease_lost"
                            self._hand_back([lease])
                finally:
                    self._held.remove(lease)

    def busy(self, queue: Queue) -> list[UUID]:
        """The workspace of each thread that is working."""
        return [lease.job.workspace_id for lease in list(self._held) if lease.job.queue == queue]

    def _at_their_share(self, queue: Queue) -> list[UUID]:
        """However long its jobs take, a workspace leaves a fifth of what others have left it."""
        busy, threads = Counter(self.busy(queue)), self.threads[queue]
        share = min(max(1, threads - 1), 4 * (threads - busy.total()))
        return [workspace for workspace, count in busy.items() if count >= share]

    def queues_with_due_jobs(self) -> list[Queue]:
        with self._policy.job_queue() as connection:
            found = connection.execute(self._any_due).one()
        return list(compress(self.threads, found))

    def wake_ups_needed(self, queue: Queue) -> int:
        waiting = sa.select(jobs.c.id).where(
            jobs.c.queue == queue,
            jobs.c.due_at <= sa.func.now(),
            jobs.c.workspace_id.not_in(self._at_their_share(queue)),
        )
        idle = self.threads[queue] - len(self.busy(queue))
        with self._policy.job_queue() as connection:
            return len(connection.execute(waiting.limit(max(0, idle))).all())

    def renew_leases(self) -> None:
        until = sa.func.now() + timedelta(seconds=self.lease_seconds)
        self._change(list(self._held), due_at=until)

    def recall_abandoned(self) -> None:
        """A dead worker's jobs get back their place in line, ahead of any backlog."""
        late = (
            jobs.c.lease_id.is_not(None),
            jobs.c.due_at < sa.func.now(),
            jobs.c.due_at > jobs.c.created_at,
        )
        self._change_where(sa.and_(*late), due_at=jobs.c.created_at)

    def release_leases(self) -> None:
        """The last thing that a stopping worker does, so its last spans are sent too."""
        try:
            self._hand_back(list(self._held))
        finally:
            outlets.flush()

    def _hand_back(self, leases: Sequence[Lease]) -> None:
        """The jobs are not to blame, so it costs them no attempt."""
        queued = {"status": "QUEUED", "due_at": jobs.c.created_at, "lease_id": None}
        self._change(leases, **queued, attempts=jobs.c.attempts - 1)

    def _change(self, leases: Sequence[Lease], **changes: object) -> None:
        if leases:
            self._change_where(sa.or_(*(lease.ours for lease in leases)), **changes)

    def _change_where(self, which: sa.ColumnElement[bool], **changes: object) -> None:
        # A locked row is being written by its holder. Waiting for it would starve the others.
        address = sa.literal_column("ctid", sa.Text)
        found = sa.select(address).where(which).correlate(None).with_for_update(skip_locked=True)
        free = address == sa.any_(sa.func.array(found.scalar_subquery()))
        with self._policy.job_queue() as connection:
            connection.execute(sa.update(jobs).where(free).values(changes))

    def _claim(self, queue: Queue) -> Lease | None:
        life = timedelta(seconds=self.lease_seconds)
        with self._claiming[queue]:
            with self._policy.job_queue() as connection:
                taken = claim(
                    connection, queue.value, list(self._handlers), life, self._at_their_share(queue)
                )
            if not taken:
                return None
            job = taken[0]
            lease = Lease(
                taken, self._policy.tenant(job.workspace_id, job.principal_id, job.request_id), life
            )
            self._held.add(lease)
        return lease

    def _attempt(self, lease: Lease, attempt: Attempt) -> str:
        """Returns the outcome."""
        job = lease.job
        handler = self._handlers[job.kind]
        kind = handler.kind
        if job.crashes >= kind.max_attempts and not kind.essential:
            attempt.code = _CRASHED["code"]
            self._fail(handler, lease, _CRASHED)
            return "failed"
        try:
            handler.run(lease)
            return "succeeded"
        except LeaseLostError:
            raise
        except OutageError as error:
            cause, allowed, shared = error.notice, kind.max_attempts_in_outage, True
        except UnavailableError as error:
            cause, allowed, shared = error.notice, kind.max_attempts, False
        except CitewellError as error:
            cause, allowed, shared = error.notice, 1, False
        except Exception as error:
            log_crash("job crashed", error)
            cause, allowed, shared = _BUG, 1, False
        attempt.code = cause["code"]
        made = lease.attempts()
        if len(lease.jobs) > 1 and not (shared and made < allowed):
            self._hand_back([lease])  # Each now runs by itself, which shows whose fault it was.
            return "split"
        if kind.essential or made < allowed:
            self._retry(lease, cause, made)
            return "retried"
        self._fail(handler, lease, cause)
        return "failed"

    def _retry(self, lease: Lease, error: Notice, made: int) -> None:
        due_at = sa.func.now() + timedelta(seconds=min(2 ** (made - 1), _MAX_BACKOFF_SECONDS))
        together = len(lease.jobs) > 1
        with lease.transaction(
            status="QUEUED", lease_id=None, due_at=due_at, light=together, error=error
        ):
            pass

    def _fail(self, handler: Handler, lease: Lease, error: Notice) -> None:
        with lease.transaction(**ended("FAILED"), error=error) as tx:
            handler.failed(tx, lease.job, error)
