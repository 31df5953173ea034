"""Who may see what, as SQL conditions. Each rule is written here and nowhere else."""

from uuid import UUID

import sqlalchemy as sa

from policy.principals import Principal
from policy.roles import Action
from policy.scope import Scope
from policy.sensitivity import Sensitivity
from policy.tables import project_groups, project_members, projects

ACCESS_COLUMNS = ("project_id", "sensitivity", "reader_ids", "reader_groups")

Condition = sa.ColumnElement[bool]


def in_groups(grants: sa.FromClause, principal: Principal) -> Condition:
    return grants.c.group == sa.any_(sa.literal(list(principal.groups), sa.ARRAY(sa.Text)))


def open_project_ids(scope: Scope) -> sa.CompoundSelect[*tuple[object, ...]]:
    """The projects whose documents the caller may read."""
    return sa.union_all(
        sa.select(projects.c.id)
        .where(projects.c.workspace_id == scope.workspace_id, projects.c.visibility == "WORKSPACE")
        .correlate(None),
        sa.select(project_members.c.project_id)
        .where(
            project_members.c.workspace_id == scope.workspace_id,
            project_members.c.principal_id == scope.principal.id,
        )
        .correlate(None),
        sa.select(project_groups.c.project_id)
        .where(
            project_groups.c.workspace_id == scope.workspace_id,
            in_groups(project_groups, scope.principal),
        )
        .correlate(None),
    )


def project_visible(scope: Scope) -> Condition:
    """Admins see every project so as to manage it. That lets them read none of its documents."""
    if scope.may(Action.PROJECT_MANAGE):
        return sa.true()
    if not scope.may(Action.PROJECT_READ):
        return sa.false()
    return projects.c.id.in_(open_project_ids(scope))


def cleared_for(scope: Scope, table: sa.FromClause) -> Condition:
    cleared = [level.value for level in Sensitivity if scope.clearance.covers(level)]
    return table.c.sensitivity == sa.any_(sa.literal(cleared, sa.ARRAY(sa.Text)))


def in_open_project(scope: Scope, table: sa.FromClause) -> Condition:
    return table.c.project_id.is_(None) | table.c.project_id.in_(open_project_ids(scope))


def _access_conditions(scope: Scope, table: sa.FromClause) -> dict[str, Condition]:
    row = table.c
    return {
        "ABOVE_CLEARANCE": cleared_for(scope, table),
        "NOT_IN_PROJECT": in_open_project(scope, table),
        "NOT_A_READER": sa.or_(
            row.reader_ids.is_(None),
            row.reader_ids.overlap([scope.principal.id]),
            row.reader_groups.overlap(list(scope.principal.groups)),
        ),
    }


def read_conditions(scope: Scope, documents: sa.FromClause) -> dict[str, Condition]:
    """The parts of the read predicate, each under the reason for a denial when it fails."""
    here = documents.c.workspace_id == scope.workspace_id
    return {
        "NOT_FOUND": here & documents.c.deleted_at.is_(None),
        "ROLE_LACKS_ACTION": sa.true() if scope.may(Action.DOCUMENT_READ) else sa.false(),
        **_access_conditions(scope, documents),
    }


def not_held(scope: Scope, holds: sa.FromClause, version_id: sa.ColumnElement[UUID]) -> Condition:
    """Goes with `readable` wherever a version is read: the caller passes every hold on it too."""
    failed = sa.select(holds.c.id).where(
        holds.c.workspace_id == scope.workspace_id,
        holds.c.version_id == version_id,
        ~sa.and_(*_access_conditions(scope, holds).values()),
    )
    # Most workspaces have no hold, which is then found out once and not for each row.
    anywhere = sa.select(holds.c.id).where(holds.c.workspace_id == scope.workspace_id)
    none_failed = failed.correlate_except(holds).limit(1).scalar_subquery().is_(None)
    return ~anywhere.correlate(None).exists() | none_failed


def readable(scope: Scope, documents: sa.FromClause) -> Condition:
    """The read predicate. Search, lists, downloads, citations and traces all apply it."""
    return sa.and_(*read_conditions(scope, documents).values())


def maintainable(scope: Scope, documents: sa.FromClause) -> Condition:
    """Whose record the caller may fetch by id, to watch, change or delete it. Never its content.

    A pipeline gives documents `readers` that leave itself out, and must still keep them in step.
    It may, for as long as everything in the document came from it alone.
    """
    conditions = read_conditions(scope, documents)
    if scope.may(Action.DOCUMENT_WRITE):
        conditions["NOT_A_READER"] |= documents.c.sole_author_id == scope.principal.id
    return sa.and_(*conditions.values())


def memory_readable(scope: Scope, memories: sa.FromClause) -> Condition:
    """Lists, recall and the answers that used a memory all apply it."""
    return sa.and_(
        memories.c.workspace_id == scope.workspace_id,
        sa.true() if scope.may(Action.MEMORY_READ) else sa.false(),
        (memories.c.scope != "USER") | (memories.c.principal_id == scope.principal.id),
        cleared_for(scope, memories),
        in_open_project(scope, memories),
    )
