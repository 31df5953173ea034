"""Explains a decision by running the checks that a real request would meet."""

from dataclasses import replace
from uuid import UUID

import sqlalchemy as sa

from app.contract import models
from app.conversations.tables import conversations
from app.http.call import Call, Caller
from app.http.routing import Json, Routes
from infra.errors import ConflictError, ForbiddenError, InvalidInputError, NotFoundError
from infra.schema import Row
from ingestion.fields import require_change
from policy import projects, standing
from policy.decisions import ALLOW, Decision, deny
from policy.principals import Principal, PrincipalKind
from policy.roles import TABLE, Action
from policy.scope import MemberTx, TenantTx
from policy.tables import members
from policy.tables import projects as project_table
from policy.visibility import maintainable, read_conditions
from retrieval.tables import documents, traces

routes = Routes()

_CHANGES = (Action.DOCUMENT_WRITE, Action.DOCUMENT_DELETE, Action.DOCUMENT_MANAGE)
_WHY_HIDDEN = {
    "ROLE_LACKS_ACTION": "The role reads no documents.",
    "ABOVE_CLEARANCE": "The document's class is above the principal's clearance.",
    "NOT_IN_PROJECT": "The project is closed, and the principal is not in it.",
    "NOT_A_READER": "The document has readers, and the principal is not among them.",
}


@routes.operation("explainPolicy")
def explain_policy(call: Caller, body: models.ExplainRequest) -> Json:
    with call.transaction() as tx:
        resource = _find(tx, body.resource_id) if body.resource_id else None
    if body.action not in TABLE:
        raise InvalidInputError.at("action", f"must be one of {', '.join(TABLE)}")
    principal, action = _subject(call, body.principal_id), Action(body.action)
    if body.groups is not None:
        principal = replace(principal, groups=tuple(body.groups))
    with call.transaction() as tx:
        rights = standing.of(tx, principal)
        listed = tx.execute(tx.select(members, members.c.principal_id == principal.id)).first()
        call.audit(tx, principal.id, asked=action, about=resource and str(resource[1].id))
    decision: Decision | None = deny("NOT_A_MEMBER", "No membership or group gives access here.")
    if rights or listed:
        decision = call.services.policy.barred(principal.id, call.scope.workspace_id)
    if decision is None:
        scope = call.services.policy.scope(principal, call.scope.workspace_id, call.request_id)
        with scope.transaction() as tx:
            decision = _decide(tx, action, resource)
    shown = vars(rights) if rights else {"role": None, "clearance": None, "via_groups": []}
    return {**vars(decision), **shown}


def _subject(call: Call, principal_id: UUID) -> Principal:
    """An unknown id is explained like any outsider, so that the answer tells nothing of others."""
    try:
        return call.services.policy.known_principal(principal_id)
    except NotFoundError:
        return Principal(principal_id, PrincipalKind.USER)


def _find(tx: TenantTx, resource_id: UUID) -> tuple[sa.Table, Row]:
    for table in (documents, project_table, conversations, traces):
        row = tx.execute(tx.select(table, table.c.id == resource_id)).first()
        if row and not getattr(row, "deleted_at", None) and not getattr(row, "attached_as", None):
            return table, row
    raise NotFoundError


def _decide(tx: MemberTx, action: Action, resource: tuple[sa.Table, Row] | None) -> Decision:
    try:
        tx.scope.require(action)
        if resource:
            table, row = resource
            if table is documents:
                _check_document(tx, action, row)
            elif table is project_table:
                _check_project(tx, action, row)
            elif row.principal_id != tx.scope.principal.id:
                return deny("NOT_THE_AUTHOR", "Conversations and traces belong to their author.")
    except ForbiddenError as error:
        return deny(error.details["reason"], error.message)
    except ConflictError as error:
        return deny(error.code, error.message)
    except NotFoundError:
        return deny("NOT_IN_PROJECT", _WHY_HIDDEN["NOT_IN_PROJECT"])
    return ALLOW


def _check_document(tx: MemberTx, action: Action, document: Row) -> None:
    conditions = read_conditions(tx.scope, documents)
    passed = tx.one(
        tx.select(documents, documents.c.id == document.id).with_only_columns(
            maintainable(tx.scope, documents).label("maintains"),
            *(conditions[reason].label(reason) for reason in _WHY_HIDDEN),
        )
    )
    if action in _CHANGES and passed.maintains:
        require_change(tx, document, action, {})
        return
    for reason, message in _WHY_HIDDEN.items():
        if not getattr(passed, reason):
            deny(reason, message).enforce()


def _check_project(tx: MemberTx, action: Action, project: Row) -> None:
    projects.access(tx, project.id)
    if action is Action.PROJECT_WRITE:
        projects.require_update(tx, project.id)
    elif action not in (Action.PROJECT_READ, Action.PROJECT_MANAGE):
        projects.require_within(tx, project.id, action)
    if action is Action.DOCUMENT_WRITE:
        projects.require_unarchived(tx, project.id)
