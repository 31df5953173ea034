"""The job behind a tool run. It asks the policy again, and never repeats a side effect."""

from typing import Any

import sqlalchemy as sa

from app.conversations import sources
from app.conversations import store as conversations
from app.conversations.acting import asker_scope, current_scope
from app.delegation import starting
from app.delegation.tool import DELEGATE
from app.services import Services
from app.tools import approvals, calls, client, editing, registry, results
from app.tools.executors import Execution, OutsideTools, Result, ToolExecutor
from app.tools.kinds import CALL
from app.tools.knowledge import KnowledgeTools
from app.tools.tables import approvals as approval_table
from app.tools.tables import tool_runs
from infra.errors import (
    CitewellError,
    ConflictError,
    ForbiddenError,
    InvalidInputError,
    NotFoundError,
    Notice,
    UnavailableError,
)
from infra.schema import Row
from infra.tools.faults import OutcomeUnknownError
from ingestion.jobs.lease import Lease
from ingestion.parsing import Parsers
from policy import audit
from policy.decisions import Effect, deny
from policy.principals import Principal
from policy.roles import Action
from policy.scope import MemberTx, Scope, TenantTx
from policy.sensitivity import Sensitivity, highest

_SHORTEST_SECRET = 6
_INTERRUPTED: Notice = {
    "code": OutcomeUnknownError.code,
    "message": "The service stopped during the call, which may have taken effect.",
}


class CallTool:
    kind = CALL

    def __init__(self, services: Services, parsers: Parsers) -> None:
        self._services = services
        self._inside: ToolExecutor = KnowledgeTools(services)
        self._outside: ToolExecutor = OutsideTools(services, parsers)

    def run(self, lease: Lease) -> None:
        with lease.transaction() as tx:
            call = calls.lock(tx, lease.subject_id)
        if call and _may_have_acted(call):
            raise CitewellError(_INTERRUPTED["message"], code=_INTERRUPTED["code"])
        execution = call and self._begin(lease, call)
        if not execution:
            with lease.succeeding():
                pass
        elif execution.tool.kind == "CLIENT" or execution.tool.id == DELEGATE.id:
            self._hand_over(lease, execution)
        else:
            self._carry_out(lease, execution)

    def _carry_out(self, lease: Lease, execution: Execution) -> None:
        executor = self._outside if execution.tool.reaches_outside else self._inside
        status, error, result = "SUCCEEDED", None, Result(None)
        try:
            result = executor.execute(execution)
        except UnavailableError:
            raise
        except CitewellError as fault:
            unknown = isinstance(fault, OutcomeUnknownError) and execution.call.risk != "READ"
            status, error = "UNKNOWN" if unknown else "FAILED", fault.notice
        headers = editing.credentials_of(self._services, lease.tenant.workspace_id, execution.tool)
        secrets = {part for value in headers.values() for part in (value, value.split()[-1])}
        with lease.succeeding() as tx:
            results.admit(tx, execution.call, execution.tool, result.sources.values())
            results.finish(
                tx,
                self._services.jobs,
                execution.call.id,
                status,
                _scrubbed(error, secrets),
                output=_scrubbed(result.output, secrets),
                source_ids=result.sources,
                passage_keys=[passage.key for passage in result.passages],
            )

    def _hand_over(self, lease: Lease, execution: Execution) -> None:
        """The call goes on with no job, until a client or a child run ends it."""
        jobs = self._services.jobs
        with lease.succeeding() as job, job.visiting(execution.scope) as tx:
            if not (call := calls.lock(tx, execution.call.id)):
                return
            if call.run_id and conversations.load_run(tx, call.run_id).finished_at:
                calls.end(tx, jobs, call, "REJECTED", calls.WITHDRAWN)
            elif call.input is None:
                calls.end(tx, jobs, call, "FAILED", sources.hidden().notice)
            elif execution.tool.kind == "CLIENT":
                client.await_result(tx, self._services, call, execution.tool)
            else:
                try:
                    starting.start(tx, self._services, call, execution.level)
                except (ConflictError, InvalidInputError) as fault:
                    results.finish(tx, jobs, call.id, "FAILED", fault.notice)

    def _begin(self, lease: Lease, call: Row) -> Execution | None:
        scope = asker_scope(self._services.policy, lease)
        if call.approval_id:
            self._check_approver(scope, call)
        with lease.transaction() as job, job.visiting(scope) as tx:
            if not (locked := calls.lock(tx, call.id)):
                return None
            if _may_have_acted(locked):
                raise CitewellError(_INTERRUPTED["message"], code=_INTERRUPTED["code"])
            execution = _authorised(tx, locked)
            tx.update(tool_runs, tool_runs.c.id == call.id, status="RUNNING")
            details = {"tool": call.tool, "version": call.tool_version, "stage": "STARTED"}
            approval_id = call.approval_id and str(call.approval_id)
            more = {"sensitivity": execution.level, "approval_id": approval_id}
            audit.record(tx, Action.TOOL_USE, call.id, allowed=True, **details, **more)
        return execution

    def _check_approver(self, scope: Scope, call: Row) -> None:
        """Whoever approved must still be someone who could."""
        with scope.transaction() as tx:
            decider = approvals.access(tx, call.approval_id).decider
        try:
            theirs = current_scope(self._services.policy, Principal.from_json(decider), scope)
            with theirs.transaction() as tx:
                approvals.may_approve(tx, approvals.access(tx, call.approval_id)).enforce()
        except (ForbiddenError, NotFoundError):
            deny("APPROVER_NOT_ENTITLED", "Whoever approved the call no longer may.").enforce()

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        if call := calls.lock(tx, job.subject_id):
            status, error = (
                ("UNKNOWN", _INTERRUPTED) if _may_have_acted(call) else ("FAILED", error)
            )
            calls.end(tx, self._services.jobs, call, status, error)
            details = {"tool": call.tool, "stage": status, "reason": error["code"]}
            audit.record(tx, Action.TOOL_USE, call.id, allowed=call.status == "RUNNING", **details)


def _may_have_acted(call: Row) -> bool:
    return bool(call.status == "RUNNING" and call.risk != "READ")


def _authorised(tx: MemberTx, call: Row) -> Execution:
    tool = registry.every(tx).get(call.tool_id)
    if tool is None or tool.version != call.tool_version:
        raise ForbiddenError("The tool has changed since the call was made.", code="TOOL_CHANGED")
    classes = sources.readable_classes(tx, call.version_ids)
    if classes.keys() != set(call.version_ids) or call.input is None:
        raise sources.hidden()
    level = highest([Sensitivity(call.sensitivity), *classes.values()])
    conversation = call.conversation_id and conversations.load(tx, call.conversation_id)
    decision = calls.decide(tx, tool, calls.Origin(level, call.exposed, conversation))
    if decision.effect is Effect.DENY or not (decision.allowed or call.approval_id):
        decision.enforce()
    if call.approval_id and call.status != "RUNNING":
        columns = approval_table.c
        unused = columns.id == call.approval_id, columns.status == "APPROVED"
        in_time = columns.consumed_at.is_(None), columns.expires_at > sa.func.now()
        if not tx.update(approval_table, *unused, *in_time, consumed_at=sa.func.now()):
            raise ForbiddenError("The approval has expired.", code="APPROVAL_EXPIRED")
    return Execution(tx.scope, tool, call, level)


def _scrubbed(value: Any, secrets: set[str]) -> Any:
    """Servers echo their requests, and a tool's credentials are not its caller's to see."""
    if isinstance(value, dict):
        return {_scrubbed(key, secrets): _scrubbed(item, secrets) for key, item in value.items()}
    if isinstance(value, list):
        return [_scrubbed(item, secrets) for item in value]
    for secret in secrets if isinstance(value, str) else ():
        value = value.replace(secret, "[credential]") if len(secret) >= _SHORTEST_SECRET else value
    return value
