"""Projects: parts of a workspace that can be closed to all but their members."""

from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from infra.errors import NotFoundError
from infra.schema import Row
from policy.decisions import deny
from policy.roles import Action, Role
from policy.scope import MemberTx
from policy.tables import project_members, projects
from policy.visibility import open_project_ids, project_visible
from policy.workspaces import membership


def visible(tx: MemberTx) -> sa.Select[*tuple[Any, ...]]:
    return tx.select(projects, project_visible(tx.scope))


def access(tx: MemberTx, project_id: UUID) -> Row:
    return tx.one(visible(tx).where(projects.c.id == project_id))


def require_within(tx: MemberTx, project_id: UUID | None, action: Action) -> None:
    """Check an action on content, in a project or, given None, outside any."""
    role = None
    if project_id:
        own_role = members_of(tx, project_id).with_only_columns(project_members.c.role)
        own_role = own_role.where(project_members.c.principal_id == tx.scope.principal.id)
        is_open = projects.c.id.in_(open_project_ids(tx.scope))
        project = tx.one(
            visible(tx)
            .where(projects.c.id == project_id)
            .add_columns(own_role.scalar_subquery().label("role"), is_open.label("is_open"))
        )
        if not project.is_open:
            deny("NOT_IN_PROJECT", "Only the project's members may use its content.").enforce()
        role = project.role and Role(project.role)
    tx.scope.require(action, project_role=role)


def create(tx: MemberTx, name: str, visibility: str) -> UUID:
    project_id = tx.insert(projects, name=name, visibility=visibility)
    tx.insert(
        project_members,
        project_id=project_id,
        principal_id=tx.scope.principal.id,
        role=tx.scope.role,
    )
    return project_id


def members_of(tx: MemberTx, project_id: UUID) -> sa.Select[*tuple[Any, ...]]:
    return tx.select(project_members, project_members.c.project_id == project_id)


def access_member(tx: MemberTx, project_id: UUID, principal_id: UUID) -> Row:
    return tx.one(members_of(tx, project_id).where(project_members.c.principal_id == principal_id))


def _require_not_above(tx: MemberTx, principal_id: UUID) -> None:
    member = membership(tx, principal_id)
    if member is None:
        raise NotFoundError
    tx.scope.require(Action.PROJECT_MANAGE, granted_role=Role(member.role))


def set_member(tx: MemberTx, project_id: UUID, principal_id: UUID, role: Role) -> None:
    _require_not_above(tx, principal_id)
    tx.scope.require(Action.PROJECT_MANAGE, granted_role=role)
    tx.execute(
        insert(project_members)
        .values(
            workspace_id=tx.scope.workspace_id,
            id=uuid4(),
            project_id=project_id,
            principal_id=principal_id,
            role=role,
        )
        .on_conflict_do_update(
            index_elements=["workspace_id", "principal_id", "project_id"], set_={"role": role}
        )
    )


def remove_member(tx: MemberTx, project_id: UUID, principal_id: UUID) -> None:
    member = access_member(tx, project_id, principal_id)
    _require_not_above(tx, principal_id)
    tx.delete(project_members, project_members.c.id == member.id)
