"""How the guard loads each kind of id that a path can hold. A route with another does not start.

Each raises `NotFoundError` unless the caller can see the resource.
"""

from collections.abc import Callable
from uuid import UUID

import sqlalchemy as sa

from app.attachments import store as attachments
from app.conversations import store as conversations
from app.evaluations import datasets
from app.evaluations import store as evaluations
from app.feedback import store as feedback
from app.memory import access as memory
from app.presets import store as presets
from app.providers import store as providers
from app.tools import approvals, calls, registry
from app.webhooks import store as webhooks
from infra.errors import NotFoundError
from ingestion import library, uploads
from policy import api_keys, invitations, members, projects
from policy.identity import accounts, sessions
from policy.principals import Principal, PrincipalKind
from policy.scope import MemberTx, TenantTx
from policy.tables import workspaces
from retrieval import documents, traces

Ids = dict[str, UUID]


def _member(tx: MemberTx, ids: Ids) -> object:
    if "project_id" in ids:
        return projects.access_member(tx, ids["project_id"], ids["principal_id"])
    return members.access(tx, ids["principal_id"])


IN_WORKSPACE: dict[str, Callable[[MemberTx, Ids], object]] = {
    "principal_id": _member,
    "group_grant_id": lambda tx, ids: members.access_group(tx, ids["group_grant_id"]),
    "invitation_id": lambda tx, ids: invitations.access(tx, ids["invitation_id"]),
    "api_key_id": lambda tx, ids: api_keys.access(tx, ids["api_key_id"]),
    "project_id": lambda tx, ids: projects.access(tx, ids["project_id"]),
    "project_group_id": lambda tx, ids: projects.access_group(
        tx, ids["project_id"], ids["project_group_id"]
    ),
    "upload_id": lambda tx, ids: uploads.access(tx, ids["upload_id"]),
    "document_id": lambda tx, ids: documents.access(tx, ids["document_id"]),
    "job_id": lambda tx, ids: library.access_job(tx, ids["job_id"]),
    "trace_id": lambda tx, ids: traces.access(tx, ids["trace_id"]),
    "conversation_id": lambda tx, ids: conversations.access(tx, ids["conversation_id"]),
    "run_id": lambda tx, ids: conversations.access_run(tx, ids["run_id"]),
    "message_id": lambda tx, ids: conversations.access_message(tx, ids["message_id"]),
    "attachment_id": lambda tx, ids: attachments.access(
        tx, ids["conversation_id"], ids["attachment_id"]
    ),
    "feedback_id": lambda tx, ids: feedback.access(tx, ids["feedback_id"]),
    "saved_search_id": lambda tx, ids: conversations.access(
        tx, ids["saved_search_id"], saved_search=True
    ),
    "preset_id": lambda tx, ids: presets.access(tx, ids["preset_id"]),
    "candidate_id": lambda tx, ids: memory.candidate(tx, ids["candidate_id"]),
    "memory_id": lambda tx, ids: memory.memory(tx, ids["memory_id"]),
    "tool_id": lambda tx, ids: registry.access(tx, ids["tool_id"]),
    "tool_run_id": lambda tx, ids: calls.access(tx, ids["tool_run_id"]),
    "approval_id": lambda tx, ids: approvals.access(tx, ids["approval_id"]),
    "standing_approval_id": lambda tx, ids: approvals.access_standing(
        tx, ids["standing_approval_id"]
    ),
    "dataset_id": lambda tx, ids: datasets.access(tx, ids["dataset_id"]),
    "evaluation_run_id": lambda tx, ids: evaluations.access(tx, ids["evaluation_run_id"]),
    "baseline_run_id": lambda tx, ids: evaluations.access(tx, ids["baseline_run_id"]),
    "webhook_id": lambda tx, ids: webhooks.access(tx, ids["webhook_id"]),
}

IN_CATALOGUE = "provider_id"
"""Loaded by `Catalogue.access`, since a provider may come from the settings."""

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
