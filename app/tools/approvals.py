"""Approvals. Each binds one tool run, whose tool version and input never change."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.contract import models
from app.conversations import log, sources
from app.conversations import store as conversations
from app.tools import calls
from app.tools.kinds import CALL, EXPIRE
from app.tools.tables import approvals, standing_approvals, tool_runs
from infra.errors import ConflictError, InvalidInputError, Notice
from infra.schema import Row
from ingestion.jobs import queue
from ingestion.jobs.lease import Lease
from policy import audit, workspaces
from policy.decisions import Decision, deny
from policy.roles import Action
from policy.scope import MemberTx, Scope, TenantTx
from policy.tool_use import CONSEQUENTIAL, decide_approver
from policy.visibility import cleared_for

_OF_THE_CALL = (
    *("tool", "tool_id", "tool_version", "risk", "destination"),
    *("input", "sensitivity", "version_ids"),
)
_OVERDUE = (approvals.c.status == "PENDING") & (approvals.c.expires_at <= sa.func.now())
STATUS = sa.case((_OVERDUE, "EXPIRED"), else_=approvals.c.status).label("status")
_EXPIRED: Notice = {"code": "APPROVAL_EXPIRED", "message": "No one approved the call in time."}


def visible(tx: MemberTx) -> sa.Select[*tuple[Any, ...]]:
    """An admin sees another's input only if they may read the sources that could be in it."""
    for_admins = sa.and_(
        sa.true() if tx.scope.may(Action.TOOL_APPROVE) else sa.false(),
        approvals.c.why["code"].astext == CONSEQUENTIAL.reason,
        cleared_for(tx.scope, tool_runs),
        sources.readable_in(tx, tool_runs.c.shared_ids),
    )
    return (
        sa.select(
            *(column for column in approvals.c if column.name != "status"),
            STATUS,
            *tool_runs.c[_OF_THE_CALL],
            tool_runs.c.principal_id.label("requester_id"),
        )
        .join_from(approvals, tool_runs)
        .where(tx.here(approvals), (tool_runs.c.principal_id == tx.scope.principal.id) | for_admins)
    )


def access(tx: MemberTx, approval_id: UUID) -> Row:
    return tx.one(visible(tx).where(approvals.c.id == approval_id))


def may_approve_in(workspace: Row, scope: Scope, approval: Row) -> Decision:
    return decide_approver(
        approval.why["code"],
        scope.role,
        is_requester=approval.requester_id == scope.principal.id,
        second_person=workspace.second_person,
    )


def may_approve(tx: MemberTx, approval: Row) -> Decision:
    return may_approve_in(workspaces.load(tx), tx.scope, approval)


def decide(
    tx: MemberTx,
    jobs: queue.Jobs,
    approval_id: UUID,
    wanted: models.ApprovalDecision,
    require_match: Callable[[Row], None],
) -> None:
    call = calls.lock(tx, access(tx, approval_id).tool_run_id)
    approval, me = access(tx, approval_id), tx.scope.principal
    if wanted.decision == "APPROVE":
        may_approve(tx, approval).enforce()
    require_match(approval)
    if call is None or approval.status != "PENDING":
        raise ConflictError("The approval is no longer pending.", code="APPROVAL_ENDED")
    decided = {"decided_by": me.id, "decider": me.as_json(), "decided_at": sa.func.now()}
    if wanted.decision == "REJECT":
        _settle(tx, call, "REJECTED", **decided, reason=wanted.reason)
        error: Notice = {"code": "REJECTED", "message": "A person rejected the call."}
        calls.end(tx, jobs, call, "REJECTED", error)
    else:
        if me.id == call.principal_id and not sources.all_readable(tx, call.version_ids):
            deny(
                "SOURCE_HIDDEN", "You can no longer see the input, so you cannot approve."
            ).enforce()
        if wanted.remember:
            _remember(tx, call, wanted.remember)
        _settle(tx, call, "APPROVED", **decided, reason=wanted.reason)
        tx.update(tool_runs, tool_runs.c.id == call.id, status="QUEUED")
        jobs.add(tx, CALL, call.id, principal=call.principal)
    queue.cancel(tx, EXPIRE, [call.id])


def _settle(tx: TenantTx, call: Row, status: str, **more: Any) -> None:
    this = approvals.c.id == call.approval_id
    tx.update(approvals, this, status=status, revision=approvals.c.revision + 1, **more)
    calls.announce(
        tx, call, log.APPROVAL_RESOLVED, approval_id=str(call.approval_id), status=status
    )


def _remember(tx: MemberTx, call: Row, reach: str) -> None:
    if call.risk != "WRITE":
        raise InvalidInputError.at("remember", "applies only to tools whose risk is WRITE")
    name, place = "conversation_id", call.conversation_id
    if place and reach == "PROJECT":
        name, place = "project_id", conversations.load(tx, place).project_id
    elif place:
        place = conversations.load(tx, place).root_id or place
    if place is None:
        raise InvalidInputError.at("remember", f"the call was made in no {reach.lower()}")
    kept = {n: getattr(call, n) for n in ("principal_id", "tool", "tool_id", "tool_version")}
    kept[name] = place
    tx.delete(standing_approvals, *(standing_approvals.c[n] == value for n, value in kept.items()))
    tx.insert(standing_approvals, **kept)


def standing(tx: MemberTx) -> sa.Select[*tuple[Any, ...]]:
    return tx.select(standing_approvals, standing_approvals.c.principal_id == tx.scope.principal.id)


def access_standing(tx: MemberTx, standing_id: UUID) -> Row:
    return tx.one(standing(tx).where(standing_approvals.c.id == standing_id))


class Expire:
    kind = EXPIRE

    def __init__(self, jobs: queue.Jobs) -> None:
        self._jobs = jobs

    def run(self, lease: Lease) -> None:
        with lease.succeeding() as tx:
            call = calls.lock(tx, lease.subject_id)
            if call and call.status == "AWAITING_APPROVAL":
                _settle(tx, call, "EXPIRED")
                calls.end(tx, self._jobs, call, "EXPIRED", _EXPIRED)
                audit.record(tx, Action.TOOL_USE, call.id, allowed=False, reason=_EXPIRED["code"])
            elif call and call.status == "AWAITING_RESULT":
                calls.give_up_on_client(tx, self._jobs, call)

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        """An essential job never fails for good."""
