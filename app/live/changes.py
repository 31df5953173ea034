"""The log of changes to documents and approvals. Each reader is shown what it may see now."""

import hashlib
from uuid import UUID

import sqlalchemy as sa

from app.live.tables import changes
from app.tools import approvals
from app.tools.tables import approvals as approval_table
from infra.errors import ConflictError
from infra.schema import Row
from infra.statements import Statement
from policy.roles import Action
from policy.scope import MemberTx, TenantTx
from policy.visibility import not_held, readable
from retrieval.documents import Select, in_library
from retrieval.tables import access_holds, documents

PER_READ = 500
TRIMMED = "trimmed"
"""The type of the row that stands for all that retention has removed, up to its own sequence."""

_DELETED = "document.deleted"
_MARK = Statement("SELECT record_change(:workspace, 'mark') AS sequence")
_HORIZON = Statement("""
    SELECT greatest(max(sequence), CAST(extract(epoch FROM clock_timestamp()) * 1e6 AS bigint))
        AS sequence
    FROM changes WHERE workspace_id = :workspace
""")
_OLDEST = Statement("""
    SELECT sequence, type FROM changes WHERE workspace_id = :workspace ORDER BY sequence LIMIT 1
""")


def mark(tx: TenantTx) -> int:
    """A sequence for this moment. The newest row's would tell when something hidden changed."""
    return int(tx.first(_MARK).sequence)


def horizon(tx: TenantTx) -> int:
    """No sequence above this has been given out."""
    return int(tx.first(_HORIZON).sequence)


def topic(workspace_id: UUID, *, documents: bool) -> UUID:
    """As `record_change` notifies. Every tab waits for approvals, and an import must wake none."""
    apart = hashlib.sha256(f"approvals {workspace_id}".encode()).digest()
    return workspace_id if documents else UUID(bytes=apart[:16])


def require_kept(tx: TenantTx, after: int) -> None:
    if (oldest := tx.first(_OLDEST)) and oldest.type == TRIMMED and after < oldest.sequence:
        raise _expired()


def _expired() -> ConflictError:
    message = "Events this old are no longer kept. Subscribe without `after`, then read afresh."
    return ConflictError(message, code="SEQUENCE_EXPIRED")


def read(tx: MemberTx, after: int) -> list[Row]:
    """The workspace's next rows, with the hidden ones too, so that the reader can pass them."""
    rows = tx.rows(tx.scope.statement("changes", lambda: _with_sight(tx)), after=after)
    if rows and rows[0].type == TRIMMED:
        raise _expired()
    return rows


def _with_sight(tx: MemberTx) -> Select:
    later = tx.select(changes, changes.c.sequence > sa.bindparam("after"))
    # A deletion's row has a document's access columns, so the read predicate applies to it.
    as_document = later.add_columns(sa.cast(sa.null(), sa.Text).label("deleted_at"))
    row = as_document.order_by(changes.c.sequence).limit(PER_READ).subquery("change")
    document = sa.select(sa.true()).where(documents.c.id == row.c.subject_id, in_library(tx))
    approval = approvals.visible(tx).where(
        approval_table.c.id == row.c.subject_id,
        sa.true() if tx.scope.may(Action.TOOL_USE) else sa.false(),
    )
    approval = approval.with_only_columns(sa.true(), maintain_column_froms=True)
    shown = sa.case(
        (row.c.type == _DELETED, readable(tx.scope, row)),
        (
            row.c.type.startswith("document."),
            document.scalar_subquery() & not_held(tx.scope, access_holds, row.c.version_id),
        ),
        (row.c.type.startswith("approval."), approval.scalar_subquery()),
    )
    told = row.c["sequence", "type", "project_id", "subject_id", "version_id"]
    return sa.select(*told, shown.label("shown")).order_by(row.c.sequence)


def payload_on(project_id: UUID | None, row: Row) -> dict[str, object] | None:
    """What a project's channel says of the row, if anything. None is the workspace's channel."""
    subject = row.type.partition(".")[0]
    # An admin decides the calls of projects that it is not in, so one channel has them all.
    here = row.project_id == project_id or (subject == "approval" and project_id is None)
    if not (row.shown and here):
        return None
    version = {"version_id": str(row.version_id)} if row.version_id else {}
    return {"sequence": row.sequence, f"{subject}_id": str(row.subject_id), **version}
