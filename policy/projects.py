"""Projects: parts of a workspace that can be closed to all but their members."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from infra.errors import ConflictError, InvalidInputError, NotFoundError
from infra.schema import Row
from policy import members, standing
from policy.decisions import AuthorizationRequest, Decision, deny
from policy.principals import Principal
from policy.roles import Action, Role, strongest
from policy.scope import MemberTx
from policy.tables import members as member_table
from policy.tables import project_groups, project_members, projects
from policy.visibility import in_groups, open_project_ids, project_visible

Select = sa.Select[*tuple[Any, ...]]


def visible(tx: MemberTx) -> Select:
    return tx.select(projects, project_visible(tx.scope))


def access(tx: MemberTx, project_id: UUID) -> Row:
    return tx.one(visible(tx).where(projects.c.id == project_id))


def members_of(tx: MemberTx, project_id: UUID) -> Select:
    return tx.select(project_members, project_members.c.project_id == project_id)


def groups_of(tx: MemberTx, project_id: UUID) -> Select:
    return tx.select(project_groups, project_groups.c.project_id == project_id)


class Rights:
    """What the caller may do with the content of some projects, found with one statement."""

    def __init__(self, tx: MemberTx, project_ids: Iterable[UUID | None]) -> None:
        self.scope = tx.scope
        wanted = {project_id for project_id in project_ids if project_id}
        rows = tx.execute(_with_roles(tx).where(projects.c.id.in_(wanted))) if wanted else ()
        self._projects = {row.id: row for row in rows}

    def decide(self, project_id: UUID | None, action: Action) -> Decision:
        """None stands for content outside any project."""
        role = None
        if project_id:
            project = self._projects.get(project_id)
            if not (project and project.is_open):
                return deny("NOT_IN_PROJECT", "Only the project's members may use its content.")
            role = strongest(project.own_roles or project.group_roles)
        return self.scope.authorize(AuthorizationRequest(action, role))

    def require(self, project_id: UUID | None, action: Action) -> None:
        if project_id and project_id not in self._projects:
            raise NotFoundError
        self.decide(project_id, action).enforce()


def require_within(tx: MemberTx, project_id: UUID | None, action: Action) -> None:
    """Check an action on content, in a project or, given None, outside any."""
    Rights(tx, [project_id]).require(project_id, action)


def _with_roles(tx: MemberTx) -> Select:
    me = tx.scope.principal
    own = tx.select(project_members, project_members.c.principal_id == me.id)
    groups = tx.select(project_groups, in_groups(project_groups, me))
    return visible(tx).add_columns(
        _roles(own).label("own_roles"),
        _roles(groups).label("group_roles"),
        projects.c.id.in_(open_project_ids(tx.scope)).label("is_open"),
    )


def _roles(grants: Select) -> sa.ColumnElement[Any]:
    grant = grants.selected_columns
    roles = grants.where(grant.project_id == projects.c.id).with_only_columns(grant.role)
    return sa.func.array(roles.scalar_subquery())


def require_unarchived(tx: MemberTx, project_id: UUID | None) -> None:
    if project_id and access(tx, project_id).archived:
        message = "The project is archived, and takes no new content."
        raise ConflictError(message, code="PROJECT_ARCHIVED")


def create(tx: MemberTx, name: str, visibility: str) -> UUID:
    project_id = tx.insert(projects, name=name, visibility=visibility)
    keys = {"principal_id": tx.scope.principal.id, "project_id": project_id}
    tx.insert(project_members, **keys, role=tx.scope.role)
    return project_id


def require_update(tx: MemberTx, project_id: UUID) -> None:
    if not tx.scope.may(Action.PROJECT_MANAGE):
        require_within(tx, project_id, Action.PROJECT_WRITE)


def update(tx: MemberTx, project: Row, changes: dict[str, Any]) -> None:
    """The caller has called `members.begin_change` and `require_update`."""
    if changes.get("visibility", project.visibility) != project.visibility:
        tx.scope.require(Action.PROJECT_MANAGE)
    tx.update(projects, projects.c.id == project.id, **changes, revision=project.revision + 1)


def access_member(tx: MemberTx, project_id: UUID, principal_id: UUID) -> Row:
    return tx.one(members_of(tx, project_id).where(project_members.c.principal_id == principal_id))


def access_group(tx: MemberTx, project_id: UUID, grant_id: UUID) -> Row:
    return tx.one(groups_of(tx, project_id).where(project_groups.c.id == grant_id))


def _begin_grant(tx: MemberTx, role: Role) -> None:
    members.begin_change(tx)
    if role is Role.AUDITOR:
        raise InvalidInputError.at("role", "AUDITOR is a role in the workspace, not in a project")
    tx.scope.require(Action.PROJECT_MANAGE, granted_role=role)


def _workspace_role(tx: MemberTx, principal: Principal) -> Role | None:
    """Suspended members count too."""
    listed = tx.select(member_table, member_table.c.principal_id == principal.id)
    found = tx.execute(listed).first() or standing.of(tx, principal)
    return Role(found.role) if found else None


def set_member(tx: MemberTx, project_id: UUID, principal: Principal, role: Role) -> None:
    workspace_role = _workspace_role(tx, principal)
    if workspace_role is None:
        raise NotFoundError
    _begin_grant(tx, role)
    tx.scope.require(Action.PROJECT_MANAGE, granted_role=workspace_role)
    tx.upsert(project_members, {"principal_id": principal.id, "project_id": project_id}, role=role)


def remove_member(tx: MemberTx, project_id: UUID, principal: Principal) -> None:
    members.begin_change(tx)
    member = access_member(tx, project_id, principal.id)
    tx.scope.require(Action.PROJECT_MANAGE, granted_role=_workspace_role(tx, principal))
    tx.delete(project_members, project_members.c.id == member.id)


def set_group(tx: MemberTx, project_id: UUID, group: str, role: Role) -> UUID:
    _begin_grant(tx, role)
    return tx.upsert(project_groups, {"group": group, "project_id": project_id}, role=role)


def remove_group(tx: MemberTx, project_id: UUID, grant_id: UUID) -> None:
    members.begin_change(tx)
    tx.delete(project_groups, project_groups.c.id == access_group(tx, project_id, grant_id).id)
