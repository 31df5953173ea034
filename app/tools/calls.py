"""The life of a tool run, for a model's calls and the API's alike.

Whoever changes one locks in this order: conversation, sources, run, tool run, approval, job.
"""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from app.conversations import log, sources
from app.conversations import store as conversations
from app.conversations.tables import runs
from app.delegation import tree
from app.services import Services
from app.tools import schemas
from app.tools.definitions import Tool
from app.tools.kinds import CALL, EXPIRE
from app.tools.tables import approvals, standing_approvals, tool_runs
from infra.errors import ConflictError, Notice
from infra.schema import Row
from ingestion.jobs.queue import Jobs
from policy import audit
from policy.decisions import Decision, Effect
from policy.roles import Action
from policy.scope import MemberTx, TenantTx
from policy.sensitivity import Sensitivity
from policy.tool_use import decide_tool_call

_MOST_UNFINISHED = 100
WITHDRAWN: Notice = {"code": "CANCELLED", "message": "The run ended before the call was made."}
_NO_RESULT: Notice = {"code": "NO_RESULT", "message": "The client gave no result in time."}


@dataclass(frozen=True)
class Origin:
    """What may have shaped a call's input."""

    level: Sensitivity
    exposed: bool = False
    conversation: Row | None = None
    run_id: UUID | None = None
    source_ids: Collection[UUID] = ()
    output_ceiling: Sensitivity = Sensitivity.RESTRICTED


def decide(tx: MemberTx, tool: Tool, origin: Origin) -> Decision:
    remembered = False
    if conversation := origin.conversation:
        kept = standing_approvals.c
        here = kept.conversation_id == (conversation.root_id or conversation.id)
        if conversation.project_id:
            here |= kept.project_id == conversation.project_id
        mine = kept.principal_id == tx.scope.principal.id
        same = kept.tool_id == tool.id, kept.tool_version == tool.version
        remembered = bool(tx.execute(tx.select(standing_approvals, mine, here, *same)).first())
    return decide_tool_call(
        tx.scope.role,
        tx.scope.clearance,
        tool.terms,
        origin.level,
        exposed=origin.exposed,
        remembered=remembered,
    )


def request(
    tx: MemberTx, services: Services, tool: Tool, given: dict[str, Any], origin: Origin
) -> UUID:
    """It writes nothing before it has decided not to raise."""
    decision, me = decide(tx, tool, origin), tx.scope.principal
    if decision.effect is Effect.DENY:
        decision.enforce()
    schemas.check_input(tool.definition["input_schema"], given)
    if len(tx.execute(visible(tx).where(_UNFINISHED)).all()) >= _MOST_UNFINISHED:
        message = f"You have {_MOST_UNFINISHED} calls under way. Decide some approvals first."
        raise ConflictError(message, code="TOO_MANY_TOOL_RUNS")
    approval_id = None if decision.allowed else uuid4()
    call_id = tx.insert(
        tool_runs,
        status="QUEUED" if decision.allowed else "AWAITING_APPROVAL",
        principal_id=me.id,
        principal=me.as_json(),
        conversation_id=origin.conversation and origin.conversation.id,
        run_id=origin.run_id,
        approval_id=approval_id,
        tool=tool.name,
        tool_id=tool.id,
        tool_version=tool.version,
        risk=tool.terms.risk,
        destination=tool.host,
        input=given,
        sensitivity=origin.level,
        exposed=origin.exposed,
        output_ceiling=origin.output_ceiling,
        version_ids=list(origin.source_ids),
        shared_ids=sources.shared(tx, origin.source_ids),
    )
    call = load(tx, call_id)
    announce(tx, call, log.TOOL_CALL, tool_run_id=str(call_id), tool=tool.name, input=given)
    if approval_id:
        _await_approval(tx, services, call, decision)
    else:
        services.jobs.add(tx, CALL, call_id, principal=call.principal)
    return call_id


def _await_approval(tx: MemberTx, services: Services, call: Row, decision: Decision) -> None:
    life = timedelta(seconds=services.settings.approval_seconds)
    why = {"code": decision.reason, "message": decision.message}
    until = sa.func.now() + life
    keys = {"workspace_id": call.workspace_id, "id": call.approval_id, "tool_run_id": call.id}
    tx.execute(sa.insert(approvals).values(**keys, why=why, expires_at=until))
    services.jobs.add(tx, EXPIRE, call.id, delay=life)
    ids = {"approval_id": str(call.approval_id), "tool_run_id": str(call.id)}
    announce(tx, call, log.APPROVAL_REQUIRED, **ids, summary=f"{call.tool}: {decision.message}")


_UNFINISHED = tool_runs.c.finished_at.is_(None)


def visible(tx: MemberTx) -> sa.Select[*tuple[Any, ...]]:
    return tx.select(tool_runs, tool_runs.c.principal_id == tx.scope.principal.id)


def access(tx: MemberTx, call_id: UUID) -> Row:
    return tx.one(visible(tx).where(tool_runs.c.id == call_id))


def load(tx: TenantTx, call_id: UUID) -> Row:
    return tx.one(tx.select(tool_runs, tool_runs.c.id == call_id))


def lock(tx: TenantTx, call_id: UUID) -> Row | None:
    """None if it has ended, or has been deleted with its conversation."""
    found = tx.select(tool_runs, tool_runs.c.id == call_id, _UNFINISHED)
    if (call := tx.execute(found).first()) and call.conversation_id:
        conversations.hold(tx, call.conversation_id)
        tx.execute(tx.select(runs, runs.c.id == call.run_id).with_for_update(key_share=True))
    return tx.execute(found.with_for_update(key_share=True)).first()


def announce(tx: TenantTx, call: Row, event_type: str, **data: Any) -> None:
    if not call.run_id:
        return
    if not (run := conversations.load_run(tx, call.run_id)).finished_at:
        log.append(tx, run, event_type, **data)
    if run.parent_run_id and event_type in log.APPROVALS:
        # A client follows the run that it asked for or, once that has ended, the conversation.
        root = conversations.load_run(tx, tree.root_run_id(tx, run))
        as_run = run if root.finished_at else root
        log.announce(tx, root.conversation_id, as_run.id, event_type, **data)


def end(
    tx: TenantTx, jobs: Jobs, call: Row, status: str, error: Notice | None, **result: Any
) -> None:
    """`call` comes from `lock`. The last of a model's calls to end wakes its run."""
    this = tool_runs.c.id == call.id
    tx.update(tool_runs, this, status=status, error=error, finished_at=sa.func.now(), **result)
    told = {"status": status, "output": result.get("output"), "error": error}
    announce(tx, call, log.TOOL_RESULT, tool_run_id=str(call.id), **told)
    if call.run_id:
        wake(tx, jobs, call.run_id, call.principal)


def give_up_on_client(tx: TenantTx, jobs: Jobs, call: Row) -> None:
    status = "EXPIRED" if call.risk == "READ" else "UNKNOWN"
    end(tx, jobs, call, status, _NO_RESULT)
    audit.record(tx, Action.TOOL_USE, call.id, tool=call.tool, stage=status)


def wake(tx: TenantTx, jobs: Jobs, run_id: UUID, principal: dict[str, Any]) -> None:
    if not tx.execute(tx.select(tool_runs, tool_runs.c.run_id == run_id, _UNFINISHED)).first():
        waiting = runs.c.id == run_id, runs.c.status == "WAITING"
        if tx.update(runs, *waiting, status="RUNNING"):
            jobs.add(tx, conversations.ANSWER, run_id, principal=principal)


def withdraw(tx: TenantTx, jobs: Jobs, run_id: UUID) -> None:
    """The run has ended, and its conversation is locked. A call that a worker has begun goes on."""
    with_client = tool_runs.c.run_id == run_id, tool_runs.c.status == "AWAITING_RESULT"
    for call in tx.execute(tx.select(tool_runs, *with_client)).all():
        give_up_on_client(tx, jobs, call)
    unstarted = (
        tool_runs.c.run_id == run_id,
        tool_runs.c.status.in_(["AWAITING_APPROVAL", "QUEUED"]),
    )
    withdrawn = tx.execute(tx.select(tool_runs, *unstarted)).all()
    ids = [call.id for call in withdrawn]
    tx.update(tool_runs, *unstarted, status="REJECTED", error=WITHDRAWN, finished_at=sa.func.now())
    pending = approvals.c.tool_run_id.in_(ids), approvals.c.status == "PENDING"
    tx.update(approvals, *pending, status="EXPIRED", revision=approvals.c.revision + 1)
    for call in withdrawn:
        if call.status == "AWAITING_APPROVAL":
            announce(
                tx, call, log.APPROVAL_RESOLVED, approval_id=str(call.approval_id), status="EXPIRED"
            )
