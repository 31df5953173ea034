"""Calls that the caller's own client carries out, once the policy has let them through."""

from datetime import timedelta
from uuid import UUID

from app.contract import models
from app.conversations import log
from app.conversations import store as conversations
from app.services import Services
from app.tools import calls, results
from app.tools.definitions import Tool
from app.tools.kinds import EXPIRE
from app.tools.tables import tool_runs
from infra.errors import ConflictError, InvalidInputError, Notice
from infra.schema import Row
from ingestion.jobs import queue
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity


def await_result(tx: MemberTx, services: Services, call: Row, tool: Tool) -> None:
    """`call` comes from `calls.lock`."""
    # Now, because the tool may have been changed or deleted by the time that its output arrives.
    results.admit(tx, call, tool)
    tx.update(tool_runs, tool_runs.c.id == call.id, status="AWAITING_RESULT")
    told = {"tool_run_id": str(call.id), "tool": call.tool, "input": call.input}
    calls.announce(tx, call, log.RESULT_REQUIRED, **told)
    life = timedelta(seconds=services.settings.approval_seconds)
    services.jobs.add(tx, EXPIRE, call.id, delay=life)


def take_result(tx: MemberTx, jobs: queue.Jobs, call_id: UUID, given: models.ClientResult) -> None:
    if (given.error is None) == ("output" not in given.model_fields_set):
        raise InvalidInputError.at("output", "or else `error` is needed, and not both")
    call = calls.lock(tx, calls.access(tx, call_id).id)
    if call is None or call.status != "AWAITING_RESULT":
        raise ConflictError("The call is not waiting for a result.", code="NOT_AWAITING_RESULT")
    if call.run_id and given.sensitivity:
        conversations.admit(tx, call.conversation_id, Sensitivity(given.sensitivity))
    error: Notice | None = {"code": "TOOL_FAILED", "message": given.error} if given.error else None
    results.finish(
        tx, jobs, call_id, "FAILED" if error else "SUCCEEDED", error, output=given.output
    )
    queue.cancel(tx, EXPIRE, [call_id])
