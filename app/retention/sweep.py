"""The hourly job that applies the rules to every workspace in turn. An instance has one at most."""

import time
from datetime import timedelta
from uuid import UUID

import sqlalchemy as sa

from app.retention.rules import Rule, rules
from app.retention.settings import RetentionSettings
from infra.errors import Notice
from infra.schema import Row
from ingestion.jobs.lease import Lease
from ingestion.jobs.queue import BACKGROUND, JobKind, Jobs, Queue
from ingestion.tables import jobs
from policy.scope import INSTANCE, TenantTx
from policy.service import PolicyService
from policy.tables import workspaces

SWEEP = JobKind("SWEEP_OLD_RECORDS", Queue.INGESTION)

_EVERY = timedelta(hours=1)
# Then the job goes back in line, so that no document waits long for its thread.
_TURN_SECONDS = 1.0
_WORKSPACES_PER_TURN = 500
_ONLY_SCHEDULER = sa.text("SELECT pg_try_advisory_xact_lock(hashtext('citewell sweep'))")


def schedule(policy: PolicyService, job_queue: Jobs) -> None:
    """Any worker may call this, as often as it likes."""
    sweeps = jobs.c.subject_id == INSTANCE, jobs.c.kind == SWEEP.name
    current = jobs.c.finished_at.is_(None) | (jobs.c.created_at > sa.func.now() - _EVERY)
    with policy.tenant(INSTANCE).transaction() as tx:
        ours = tx.execute(_ONLY_SCHEDULER).scalar()
        if ours and not tx.execute(tx.select(jobs, *sweeps, current)).first():
            tx.delete(jobs, *sweeps)
            job_queue.add(tx, SWEEP, INSTANCE, priority=BACKGROUND)


class Sweep:
    kind = SWEEP

    def __init__(self, policy: PolicyService, settings: RetentionSettings) -> None:
        self._policy = policy
        self._settings = settings

    def run(self, lease: Lease) -> None:
        start = UUID(lease.job.arguments.get("next", str(INSTANCE)))
        # Ages count from the job's creation, so that it ends however busy a workspace is.
        applied = rules(self._settings, lease.job.created_at)
        left = self._take_turn(applied, start) if applied else None
        if left is None:
            with lease.succeeding():
                return
        again = {"status": "QUEUED", "lease_id": None, "due_at": sa.func.now()}
        with lease.transaction(**again, attempts=0, crashes=0, arguments={"next": str(left)}):
            pass

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        """The next hour brings another."""

    def _take_turn(self, applied: list[Rule], start: UUID) -> UUID | None:
        """Return the workspace to go on from, if any is left."""
        deadline = time.monotonic() + _TURN_SECONDS
        later = sa.select(workspaces.c.id).where(workspaces.c.id >= start).order_by(workspaces.c.id)
        with self._policy.directory() as tx:
            found = tx.execute(later.limit(_WORKSPACES_PER_TURN + 1)).scalars()
            ids: list[UUID] = [*([INSTANCE] if start == INSTANCE else []), *found]
        # Most workspaces have nothing to delete, and cost this one statement.
        probe = sa.select(*(rule.old.limit(1).scalar_subquery().is_not(None) for rule in applied))
        for place, workspace_id in enumerate(ids):
            if place == _WORKSPACES_PER_TURN or (place and time.monotonic() > deadline):
                return workspace_id
            tenant = self._policy.tenant(workspace_id)
            with tenant.transaction() as tx:
                due = tx.execute(probe, {"workspace": workspace_id}).one()
            for rule, more in zip(applied, due, strict=True):
                while more:
                    with tenant.transaction() as tx:
                        more = rule.remove(tx, rule.old.params(workspace=workspace_id))
                    if more and time.monotonic() > deadline:
                        return workspace_id
        return None
