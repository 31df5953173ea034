"""A conversation's tasks in the background. Their results enter it only when it is fired."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.contract import models
from app.conversations import running, sources, store
from app.conversations.material import Report
from app.conversations.redaction import Redactor
from app.conversations.state import State
from app.conversations.tables import messages, runs
from app.delegation import reporting, tree
from app.delegation.tables import delegations
from app.services import Services
from infra.errors import ConflictError
from infra.schema import Row
from policy.scope import MemberTx, TenantTx
from policy.sensitivity import Sensitivity, highest
from retrieval import passages

_GO_ON = "Go on with the results of the tasks that ran in the background."

STATUS = sa.case(
    (delegations.c.delivered_in.is_not(None), "DELIVERED"),
    (runs.c.finished_at.is_(None), "RUNNING"),
    (runs.c.status == "CANCELLED", "CANCELLED"),
    else_="READY",
)


def items(tx: TenantTx, conversation_id: UUID) -> store.Select:
    """But those of an answer that a retry has replaced."""
    parent = runs.alias()
    replaced = sa.exists().where(
        tx.here(parent), parent.c.id == runs.c.parent_run_id, parent.c.superseded
    )
    here = delegations.c.root_id == conversation_id, delegations.c.background
    return tree.children(tx, *here, ~replaced).add_columns(STATUS.label("standing"))


def shown(tx: MemberTx, rows: Sequence[Row]) -> list[dict[str, Any]]:
    found = store.with_runs(tx).where(messages.c.run_id.in_([row.id for row in rows]))
    redactor = Redactor(tx, rows)
    said = {(one.run_id, one.role): redactor.message(one) for one in tx.execute(found)}
    return [
        {
            **row._asdict(),
            "status": row.standing,
            "preset": row.preset["name"],
            "task": said[row.id, "USER"]["content"],
            "answer": said.get((row.id, "ASSISTANT")),
        }
        for row in rows
    ]


def fire(
    tx: MemberTx, services: Services, conversation_id: UUID, wanted: models.MailboxFire
) -> UUID:
    conversation = store.lock(tx, conversation_id)
    question = wanted.content or _GO_ON
    run_id = running.ask(
        tx, services, conversation, question, wanted.overrides, state=State(fired=True)
    )
    if not (ready := tx.execute(items(tx, conversation_id).where(STATUS == "READY")).all()):
        raise ConflictError("No result is waiting in the mailbox.", code="MAILBOX_EMPTY")
    for child in ready:
        store.admit_from(tx, conversation_id, store.load(tx, child.conversation_id))
    tx.update(delegations, delegations.c.id.in_([one.id for one in ready]), delivered_in=run_id)
    return run_id


def reports(tx: MemberTx, run: Row) -> tuple[list[Report], int]:
    """What the run was given, and how many more drew on something that is now hidden."""
    given = items(tx, run.conversation_id).where(delegations.c.delivered_in == run.id)
    children = tx.execute(given.order_by(runs.c.created_at)).all()
    found = [report for child in children if (report := _report(tx, child))]
    return found, len(children) - len(found)


def _report(tx: MemberTx, child: Row) -> Report | None:
    classes = sources.readable_classes(tx, child.version_ids)
    if classes.keys() != set(child.version_ids):
        return None
    if child.status == "SUCCEEDED":
        found = reporting.findings(tx, child)
        text, support = found["answer"], reporting.borne_out(**found)
    else:
        text = support = f"It failed. {child.error['message']}"
    own = Sensitivity(store.load(tx, child.conversation_id).sensitivity)
    return Report(
        child.id,
        child.preset["name"],
        store.said_in(tx, child.id)[0],
        text,
        support,
        classes,
        highest([own, *classes.values()]),
        list(passages.by_label(tx, dict(enumerate(child.passage_keys))).values()),
    )
