from functools import partial
from typing import Literal
from uuid import UUID

from app.contract import models
from app.conversations import store as conversations
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from app.tools import approvals, calls, client, registry, views
from app.tools.tables import standing_approvals, tool_runs
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity, highest

routes = Routes()


def _origin(tx: MemberTx, wanted: models.ToolRunCreate) -> calls.Origin:
    level = Sensitivity(wanted.sensitivity or Sensitivity.PUBLIC)
    if wanted.conversation_id is None:
        return calls.Origin(level)
    conversation = conversations.lock(tx, wanted.conversation_id)
    level = highest([level, Sensitivity(conversation.sensitivity)])
    return calls.Origin(level, conversation.exposed, conversation)


@routes.operation("listToolRuns")
def list_tool_runs(call: Caller, page: Paging, run_id: UUID | None = None) -> Json:
    only = [tool_runs.c.run_id == run_id] if run_id else []
    with call.transaction() as tx:
        return page.of(tx, calls.visible(tx).where(*only), partial(views.tool_run, tx))


@routes.operation("createToolRun")
def create_tool_run(call: Caller, body: models.ToolRunCreate) -> Json:
    call.audit_details = {"tool": body.tool}
    with call.transaction() as tx:

        def request() -> UUID:
            tool = registry.access(tx, body.tool)
            return calls.request(tx, call.services, tool, body.input, _origin(tx, body))

        return views.tool_run(tx, calls.access(tx, call.write(tx, body, request)))


@routes.operation("getToolRun")
def get_tool_run(call: Caller, tool_run_id: UUID) -> Json:
    with call.transaction() as tx:
        return views.tool_run(tx, calls.access(tx, tool_run_id))


@routes.operation("postToolResult")
def post_tool_result(call: Caller, tool_run_id: UUID, body: models.ClientResult) -> Json:
    with call.transaction() as tx:
        call.write(tx, body, lambda: client.take_result(tx, call.services.jobs, tool_run_id, body))
        return views.tool_run(tx, calls.access(tx, tool_run_id))


@routes.operation("listApprovals")
def list_approvals(
    call: Caller,
    page: Paging,
    status: Literal["PENDING", "APPROVED", "REJECTED", "EXPIRED"] | None = None,
) -> Json:
    only = [approvals.STATUS.in_([status])] if status else []
    with call.transaction() as tx:
        found = approvals.visible(tx).where(*only)
        return page.together(tx, found, partial(views.approvals_of, tx))


@routes.operation("getApproval")
def get_approval(call: Caller, approval_id: UUID) -> Json:
    with call.transaction() as tx:
        return views.approval(tx, call.tagged(approvals.access(tx, approval_id)))


@routes.operation("decideApproval")
def decide_approval(call: Caller, approval_id: UUID, body: models.ApprovalDecision) -> Json:
    jobs, call.audit_details = call.services.jobs, body.model_dump(exclude={"reason"})
    with call.transaction() as tx:
        call.write(
            tx, body, lambda: approvals.decide(tx, jobs, approval_id, body, call.require_match)
        )
        return views.approval(tx, call.tagged(approvals.access(tx, approval_id)))


@routes.operation("listStandingApprovals")
def list_standing_approvals(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, approvals.standing(tx))


@routes.operation("revokeStandingApproval")
def revoke_standing_approval(call: Caller, standing_approval_id: UUID) -> None:
    with call.transaction() as tx:

        def revoke() -> None:
            tx.delete(standing_approvals, standing_approvals.c.id == standing_approval_id)

        call.write(tx, None, revoke)
