"""Which stored document a submission is: the one with its external id, or else at its path."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy.exc import IntegrityError

from infra.errors import ConflictError
from infra.schema import Row
from ingestion.fields import Fields
from policy.scope import MemberTx
from policy.visibility import maintainable
from retrieval.documents import LOCK_ORDER
from retrieval.tables import PATH_INDEX, documents


def external_id_taken() -> ConflictError:
    return ConflictError("Another document has this external_id.", code="EXTERNAL_ID_TAKEN")


def path_taken() -> ConflictError:
    """The same whether or not the caller can see that document."""
    return ConflictError("Another document has this path. Choose another.", code="PATH_TAKEN")


def taken(error: IntegrityError) -> ConflictError:
    index = getattr(getattr(error.orig, "diag", None), "constraint_name", None)
    return path_taken() if index == PATH_INDEX else external_id_taken()


def lock_order(fields: Fields) -> tuple[bool, str, str, bool, str]:
    """`LOCK_ORDER`, for documents that are being sent."""
    external_id, project_id = fields.get("external_id"), fields.get("project_id")
    path = fields.get("path") or ""
    return not external_id, external_id or "", path, not project_id, str(project_id)


def lock_named(tx: MemberTx, sent: Sequence[Fields]) -> None:
    """A document that is named by its path alone may sort elsewhere, by an external id."""
    if paths := [one["path"] for one in sent if one.get("path") and not one.get("external_id")]:
        ids = [one["external_id"] for one in sent if one.get("external_id")]
        named = tx.select(documents, documents.c.path.in_(paths) | documents.c.external_id.in_(ids))
        tx.execute(named.with_only_columns(documents.c.id).order_by(*LOCK_ORDER).with_for_update())


def at_path(tx: MemberTx, project_id: UUID | None, path: str) -> Row | None:
    """Lock the document there. Unless the row is `seen`, the caller must learn nothing of it."""
    here = tx.select(documents, documents.c.path == path, documents.c.project_id == project_id)
    seen = maintainable(tx.scope, documents).label("seen")
    return tx.execute(here.add_columns(seen).with_for_update(of=documents)).first()


def holder(tx: MemberTx, columns: Fields, *, only_new: bool) -> UUID | None:
    """Lock the document that kept `columns` from making a new one, if they may be its version.

    None means that it was deleted or moved this instant.
    """
    external_id, path = columns.get("external_id"), columns.get("path")
    if external_id:
        same = tx.select(documents, documents.c.external_id == external_id)
        if found := tx.execute(same.with_for_update()).first():
            if only_new:
                raise external_id_taken()
            return UUID(str(found.id))
    if path and (found := at_path(tx, columns.get("project_id"), path)):
        # Names collide by chance, so not even a curator's upload replaces another person's file.
        is_own = found.seen and found.created_by == tx.scope.principal.id
        if only_new or not is_own:
            raise path_taken()
        if not external_id:
            return UUID(str(found.id))
        # It may have been made with this very id since the look-up above.
        if found.external_id != external_id:
            raise path_taken()
    return None
