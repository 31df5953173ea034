"""The one table of which role may do which action. `docs/security.md` is generated from it."""

from collections.abc import Iterable
from enum import StrEnum


class Role(StrEnum):
    """From the most access to content to the least."""

    OWNER = "OWNER"
    ADMIN = "ADMIN"
    CURATOR = "CURATOR"
    MEMBER = "MEMBER"
    VIEWER = "VIEWER"
    AUDITOR = "AUDITOR"


class Action(StrEnum):
    WORKSPACE_READ = "WORKSPACE_READ"
    WORKSPACE_UPDATE = "WORKSPACE_UPDATE"
    WORKSPACE_DELETE = "WORKSPACE_DELETE"
    MEMBER_READ = "MEMBER_READ"
    MEMBER_MANAGE = "MEMBER_MANAGE"
    API_KEY_MANAGE = "API_KEY_MANAGE"
    PROJECT_READ = "PROJECT_READ"
    PROJECT_WRITE = "PROJECT_WRITE"
    PROJECT_MANAGE = "PROJECT_MANAGE"
    DOCUMENT_READ = "DOCUMENT_READ"
    DOCUMENT_WRITE = "DOCUMENT_WRITE"
    DOCUMENT_DELETE = "DOCUMENT_DELETE"
    DOCUMENT_MANAGE = "DOCUMENT_MANAGE"
    RETRIEVAL_QUERY = "RETRIEVAL_QUERY"
    RETRIEVAL_DEBUG = "RETRIEVAL_DEBUG"
    CONVERSATION_USE = "CONVERSATION_USE"
    PROVIDER_CALL = "PROVIDER_CALL"
    PROVIDER_MANAGE = "PROVIDER_MANAGE"
    PRESET_MANAGE = "PRESET_MANAGE"
    MEMORY_READ = "MEMORY_READ"
    MEMORY_PROPOSE = "MEMORY_PROPOSE"
    MEMORY_MANAGE = "MEMORY_MANAGE"
    TOOL_USE = "TOOL_USE"
    TOOL_APPROVE = "TOOL_APPROVE"
    TOOL_MANAGE = "TOOL_MANAGE"
    WEBHOOK_MANAGE = "WEBHOOK_MANAGE"
    RETRIEVAL_MANAGE = "RETRIEVAL_MANAGE"
    EVALUATION_RUN = "EVALUATION_RUN"
    EVALUATION_READ = "EVALUATION_READ"
    POLICY_EXPLAIN = "POLICY_EXPLAIN"
    QUOTA_READ = "QUOTA_READ"
    AUDIT_READ = "AUDIT_READ"

    # Outside any workspace, so no role has them.
    SIGN_IN = "SIGN_IN"
    ACCOUNT_MANAGE = "ACCOUNT_MANAGE"
    WORKSPACE_CREATE = "WORKSPACE_CREATE"
    INSTANCE_MANAGE = "INSTANCE_MANAGE"


_OWNERS = frozenset({Role.OWNER})
_ADMINS = _OWNERS | {Role.ADMIN}
_CURATORS = _ADMINS | {Role.CURATOR}
_MEMBERS = _CURATORS | {Role.MEMBER}
_VIEWERS = _MEMBERS | {Role.VIEWER}
_AUDITORS = frozenset({Role.AUDITOR})

TABLE: dict[Action, tuple[frozenset[Role], str]] = {
    Action.WORKSPACE_READ: (_VIEWERS | _AUDITORS, "See the workspace"),
    Action.PROJECT_READ: (_VIEWERS, "See projects"),
    Action.DOCUMENT_READ: (_VIEWERS, "List, read and download documents"),
    Action.RETRIEVAL_QUERY: (_VIEWERS, "Search"),
    Action.CONVERSATION_USE: (_VIEWERS, "Ask"),
    Action.PROVIDER_CALL: (_VIEWERS, "Have a model provider called"),
    Action.MEMORY_READ: (_VIEWERS, "Read memories, and delete one's own"),
    Action.TOOL_USE: (_VIEWERS, "Call the tools that are open to the role, and approve own calls"),
    Action.MEMBER_READ: (_MEMBERS | _AUDITORS, "List members and groups"),
    Action.DOCUMENT_WRITE: (_MEMBERS, "Upload, and change one's own documents"),
    Action.DOCUMENT_DELETE: (_MEMBERS, "Delete one's own documents"),
    Action.MEMORY_PROPOSE: (_MEMBERS, "Propose memories, and approve and edit one's own"),
    Action.DOCUMENT_MANAGE: (_CURATORS, "Change and delete any document one can read"),
    Action.PROJECT_WRITE: (_CURATORS, "Create, rename and archive projects"),
    Action.RETRIEVAL_DEBUG: (_CURATORS, "Search with `debug`"),
    Action.RETRIEVAL_MANAGE: (_CURATORS, "Change retrieval settings"),
    Action.EVALUATION_RUN: (_CURATORS, "Run evaluations, keep their datasets and read feedback"),
    Action.PRESET_MANAGE: (_CURATORS, "Manage presets"),
    Action.MEMORY_MANAGE: (_CURATORS, "Manage shared memories"),
    Action.EVALUATION_READ: (_CURATORS | _AUDITORS, "Read evaluation results"),
    Action.WORKSPACE_UPDATE: (_ADMINS, "Rename the workspace"),
    Action.MEMBER_MANAGE: (_ADMINS, "Manage members, groups and invitations"),
    Action.API_KEY_MANAGE: (_ADMINS, "Manage API keys"),
    Action.PROJECT_MANAGE: (_ADMINS, "Decide who is in a project"),
    Action.PROVIDER_MANAGE: (_ADMINS, "Manage providers, and who may use their models"),
    Action.TOOL_APPROVE: (_ADMINS, "Approve consequential calls"),
    Action.TOOL_MANAGE: (_ADMINS, "Manage tools"),
    Action.WEBHOOK_MANAGE: (_ADMINS, "Manage webhooks"),
    Action.POLICY_EXPLAIN: (_ADMINS, "Have a decision explained"),
    Action.QUOTA_READ: (_ADMINS | _AUDITORS, "See quotas and use"),
    Action.AUDIT_READ: (_ADMINS | _AUDITORS, "Read, export and verify the audit log"),
    Action.WORKSPACE_DELETE: (_OWNERS, "Delete the workspace"),
}

ACTIONS: dict[Role, frozenset[Action]] = {
    role: frozenset(action for action, (roles, _) in TABLE.items() if role in roles)
    for role in Role
}


def strongest(roles: Iterable[str]) -> Role | None:
    held = set(roles)
    return next((role for role in Role if role in held), None)


def actions_of(role: Role) -> list[Action]:
    return [action for action in Action if action in ACTIONS[role]]
