"""How the guard loads each kind of id that a path can hold. A route with another does not start.

Each raises `NotFoundError` unless the caller can see the resource.
"""

from collections.abc import Callable
from uuid import UUID

import sqlalchemy as sa

from app.attachments import store as attachments
from app.conversations import sources
from app.conversations import store as conversations
from app.conversations.tables import runs
from app.delegation import tree
from app.evaluations import datasets
from app.evaluations import store as evaluations
from app.feedback import store as feedback
from app.http.call import Call
from app.memory import access as memory
from app.presets import store as presets
from app.protocols import preset_names
from app.providers import store as providers
from app.sharing import access as sharing
from app.tools import approvals, calls, registry
from app.webhooks import store as webhooks
from infra.errors import NotFoundError
from infra.schema import Row
from ingestion import library, uploads
from policy import api_keys, invitations, members, projects
from policy.decisions import deny
from policy.identity import accounts, sessions
from policy.principals import Principal, PrincipalKind
from policy.scope import MemberTx, TenantTx
from policy.tables import workspaces
from retrieval import documents, traces


def _member(tx: MemberTx, call: Call) -> object:
    if "project_id" in call.ids:
        return projects.access_member(tx, call.ids["project_id"], call.ids["principal_id"])
    return members.access(tx, call.ids["principal_id"])


def _opened(tx: MemberTx, call: Call, conversation_id: UUID) -> Row:
    conversation = sharing.to_read(tx, conversation_id)
    if not call.operation.definition.get("x-shared"):
        if not sharing.is_author(tx, conversation):
            deny("NOT_THE_AUTHOR", "Only its author can do that. Fork it to go on.").enforce()
        if conversation.root_id and call.operation.id != "cancelRun":
            sharing.DELEGATED.enforce()
    return conversation


def _conversation(tx: MemberTx, call: Call) -> None:
    if _opened(tx, call, call.ids["conversation_id"]).search is not None:
        raise NotFoundError


def _trace(tx: MemberTx, call: Call) -> None:
    subject_id = traces.access(tx, call.ids["trace_id"]).subject_id
    # A child run searches for its task, which a model wrote from the parent's sources.
    for run in tx.execute(tree.children(tx, runs.c.conversation_id == subject_id)):
        if not sources.all_readable(tx, run.version_ids):
            raise NotFoundError


IN_WORKSPACE: dict[str, Callable[[MemberTx, Call], object]] = {
    "principal_id": _member,
    "group_grant_id": lambda tx, call: members.access_group(tx, call.ids["group_grant_id"]),
    "invitation_id": lambda tx, call: invitations.access(tx, call.ids["invitation_id"]),
    "api_key_id": lambda tx, call: api_keys.access(tx, call.ids["api_key_id"]),
    "project_id": lambda tx, call: projects.access(tx, call.ids["project_id"]),
    "project_group_id": lambda tx, call: projects.access_group(
        tx, call.ids["project_id"], call.ids["project_group_id"]
    ),
    "upload_id": lambda tx, call: uploads.access(tx, call.ids["upload_id"]),
    "document_id": lambda tx, call: documents.access(tx, call.ids["document_id"]),
    "job_id": lambda tx, call: library.access_job(tx, call.ids["job_id"]),
    "trace_id": _trace,
    "conversation_id": _conversation,
    "run_id": lambda tx, call: _opened(
        tx, call, conversations.load_run(tx, call.ids["run_id"]).conversation_id
    ),
    "message_id": lambda tx, call: _opened(
        tx, call, conversations.load_message(tx, call.ids["message_id"]).conversation_id
    ),
    "attachment_id": lambda tx, call: attachments.access(
        tx, call.ids["conversation_id"], call.ids["attachment_id"]
    ),
    "feedback_id": lambda tx, call: feedback.access(tx, call.ids["feedback_id"]),
    "saved_search_id": lambda tx, call: conversations.access(
        tx, call.ids["saved_search_id"], saved_search=True
    ),
    "provider_id": lambda tx, call: call.services.chats.access(tx, call.ids["provider_id"]),
    "preset_id": lambda tx, call: presets.access(tx, call.ids["preset_id"]),
    "candidate_id": lambda tx, call: memory.candidate(tx, call.ids["candidate_id"]),
    "memory_id": lambda tx, call: memory.memory(tx, call.ids["memory_id"]),
    "tool_id": lambda tx, call: registry.access(tx, call.ids["tool_id"]),
    "tool_run_id": lambda tx, call: calls.access(tx, call.ids["tool_run_id"]),
    "approval_id": lambda tx, call: approvals.access(tx, call.ids["approval_id"]),
    "standing_approval_id": lambda tx, call: approvals.access_standing(
        tx, call.ids["standing_approval_id"]
    ),
    "dataset_id": lambda tx, call: datasets.access(tx, call.ids["dataset_id"]),
    "evaluation_run_id": lambda tx, call: evaluations.access(tx, call.ids["evaluation_run_id"]),
    "baseline_run_id": lambda tx, call: evaluations.access(tx, call.ids["baseline_run_id"]),
    "webhook_id": lambda tx, call: webhooks.access(tx, call.ids["webhook_id"]),
}

# These are no UUIDs, so each gives the id of what it names.
BY_NAME: dict[str, Callable[[MemberTx, str], UUID]] = {
    "model": lambda tx, name: preset_names.access(tx, name).id,
}

_Load = Callable[[TenantTx, Principal, UUID], object]


def _for_administrator(load: Callable[[TenantTx, UUID], object]) -> _Load:
    def checked(tx: TenantTx, principal: Principal, resource_id: UUID) -> object:
        if principal.kind is not PrincipalKind.ADMINISTRATOR:
            raise NotFoundError
        return load(tx, resource_id)

    return checked


IN_INSTANCE: dict[str, _Load] = {
    "session_id": sessions.access,
    "user_id": _for_administrator(accounts.load_user),
    "instance_provider_id": _for_administrator(providers.load),
    "managed_workspace_id": _for_administrator(
        lambda tx, id_: tx.one(sa.select(workspaces).where(workspaces.c.id == id_))
    ),
}
