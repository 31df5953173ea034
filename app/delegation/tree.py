"""A run and those that it led to. Whoever changes several holds the root conversation's lock."""

from collections.abc import Sequence
from uuid import UUID

import sqlalchemy as sa

from app.conversations import store
from app.conversations.tables import conversations, runs
from app.delegation.tables import delegations
from infra.schema import Row
from ingestion.jobs.queue import JobKind, Jobs, Queue
from policy.scope import TenantTx

REPORT = JobKind("REPORT_TO_PARENT", Queue.TOOLS, essential=True)


def children(tx: TenantTx, *where: sa.ColumnElement[bool]) -> store.Select:
    """Runs, each with the terms of its delegation."""
    terms = [column for column in delegations.c if column.name not in runs.c]
    return tx.select(runs, *where).add_columns(*terms).join_from(runs, delegations)


def child(tx: TenantTx, run_id: UUID) -> Row:
    return tx.one(children(tx, runs.c.id == run_id))


def root_run_id(tx: TenantTx, run: Row) -> UUID:
    return UUID(str(child(tx, run.id).root_run_id if run.parent_run_id else run.id))


def children_of(tx: TenantTx, run: Row) -> Sequence[Row]:
    if not run.rounds:
        return []
    its = delegations.c.root_run_id == root_run_id(tx, run), runs.c.parent_run_id == run.id
    return tx.execute(children(tx, *its).order_by(runs.c.created_at)).all()


def lock(tx: TenantTx, conversation_id: UUID) -> None:
    """A conversation, and if it has children the whole family: runs in the order of a purge."""
    store.hold(tx, conversation_id)
    root_id = store.load(tx, conversation_id).root_id or conversation_id
    below = tx.select(conversations, conversations.c.root_id == root_id)
    if ids := [one.id for one in tx.execute(below.with_for_update(key_share=True))]:
        family = tx.select(runs, runs.c.conversation_id.in_([root_id, *ids]))
        in_order = family.with_only_columns(runs.c.id).order_by(runs.c.id)
        tx.execute(in_order.with_for_update(key_share=True))


def shown(run: Row) -> dict[str, object]:
    ids = {name: str(getattr(run, name)) for name in ("id", "conversation_id", "tool_run_id")}
    return {**ids, "preset": run.preset["name"], "background": run.background, "status": run.status}


def spent_by_others(tx: TenantTx, run: Row) -> tuple[int, float]:
    """Rounds of calls, and seconds."""
    root = root_run_id(tx, run)
    below = sa.select(delegations.c.id).where(
        tx.here(delegations), delegations.c.root_run_id == root
    )
    ids = {root, *tx.execute(below).scalars()} - {run.id}
    others = tx.execute(tx.select(runs, runs.c.id.in_(ids))).all() if ids else []
    return sum(other.rounds for other in others), sum(other.seconds for other in others)


def ended(tx: TenantTx, jobs: Jobs, run: Row, passage_keys: Sequence[int] = ()) -> None:
    """A job tells its parent, since a run that is writing holds no lock but its own."""
    if run.parent_run_id:
        tx.update(delegations, delegations.c.id == run.id, passage_keys=list(passage_keys))
        jobs.add(tx, REPORT, run.id)
