"""Who may see what, as SQL conditions. Each rule is written here and nowhere else."""

import sqlalchemy as sa

from policy.roles import Action
from policy.scope import Scope
from policy.sensitivity import Sensitivity
from policy.tables import project_members, projects

Condition = sa.ColumnElement[bool]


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
            project_members.c.role != "AUDITOR",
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


def read_conditions(scope: Scope, documents: sa.FromClause) -> dict[str, Condition]:
    """The parts of the read predicate, each under the reason for a denial when it fails."""
    document = documents.c
    cleared = [level.value for level in Sensitivity if scope.clearance.covers(level)]
    return {
        "NOT_FOUND": sa.and_(
            document.workspace_id == scope.workspace_id, document.deleted_at.is_(None)
        ),
        "ROLE_LACKS_ACTION": sa.true() if scope.may(Action.DOCUMENT_READ) else sa.false(),
        "ABOVE_CLEARANCE": document.sensitivity == sa.any_(sa.literal(cleared, sa.ARRAY(sa.Text))),
        "NOT_IN_PROJECT": sa.or_(
            document.project_id.is_(None), document.project_id.in_(open_project_ids(scope))
        ),
        "NOT_A_READER": sa.or_(
            document.reader_ids.is_(None),
            document.reader_ids.overlap([scope.principal.id]),
            document.reader_groups.overlap(list(scope.principal.groups)),
        ),
    }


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
