"""`write_document`. What a model writes may quote anything that has entered the conversation."""

from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.attachments.tables import holdings
from app.conversations import sources, store
from app.conversations.tables import runs
from app.memory.tables import memories
from app.services import Services
from app.tools.definitions import roles_with
from app.tools.document_scope import at_path, home_of, query_of, within
from app.tools.executors import Execution, Result
from app.tools.tables import tool_runs
from infra.errors import ConflictError, ForbiddenError
from infra.schema import Row
from ingestion import text_files
from ingestion.identity import path_taken
from ingestion.library import access_job
from policy import audit
from policy.audiences import Audience, reaches_no_one_new
from policy.roles import Action
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity, highest
from retrieval.paths import file_path
from retrieval.tables import access_holds, documents, versions

_INSTEAD = "Write to a new path, which only the user can read."


def write_document(services: Services, execution: Execution) -> Result:
    scope, call = execution.scope, execution.call
    path, text = file_path(call.input["path"]), call.input["text"]
    with (
        text_files.stored(services.uploads, services.storage, scope, path, text) as content,
        scope.transaction() as tx,
    ):
        query, entered = query_of(tx, execution), _entered(tx, call)
        level = highest([execution.level, *sources.readable_classes(tx, entered).values()])
        before = at_path(tx, execution, query, path)
        home = before.project_id if before else home_of(query)
        fields: dict[str, Any] = {"path": path, "project_id": home and str(home)}
        if not before:
            fields["readers"] = {"principal_ids": [str(call.principal_id)]}
            fields["sensitivity"] = highest([level, scope.default_clearance])
        elif _is_private(before, call):
            fields["sensitivity"] = highest([level, Sensitivity(before.sensitivity)])

        def check(locked: Row | None) -> None:
            if locked and not before:
                raise path_taken()
            if not before:
                return
            # An approval was given for the document as it stood when the call was made.
            if not locked or locked.id != before.id or locked.updated_at > call.created_at:
                raise _not_read()
            if not _is_private(locked, call):
                _require_no_leak(tx, call, locked, level, entered)
                if call.run_id and locked.latest_version_id not in entered | _written(tx, call):
                    raise _not_read()

        job = access_job(tx, services.library.write(tx, fields, content, check))
        document_id = UUID(job.arguments["document_id"])
        if not tx.execute(within(tx, query).where(documents.c.id == document_id)).first():
            message = "A document at this path would be outside the filters of this conversation."
            raise ForbiddenError(message, code="OUTSIDE_FILTERS")
        # The outcome tells of a document that was there before this conversation.
        earlier = {before.latest_version_id} - _written(tx, call) if before else set()
        told_of = sources.readable_classes(tx, earlier)
        audit.record(tx, Action.DOCUMENT_WRITE, document_id, tool_run_id=str(call.id))
    outcome = "CREATED"
    if before:
        outcome = "UNCHANGED" if job.subject_id == before.latest_version_id else "UPDATED"
    private = not before or _is_private(before, call)
    ids = {"document_id": str(document_id), "version_id": str(job.subject_id)}
    return Result({**ids, "path": path, "outcome": outcome, "private": private}, told_of)


def _not_read() -> ConflictError:
    message = "The document there has not been read as it now stands. Read it, then try again."
    return ConflictError(message, code="NOT_READ")


def _written(tx: MemberTx, call: Row) -> set[UUID]:
    """The versions that this conversation has written."""
    alike = tool_runs.c.conversation_id == call.conversation_id, tool_runs.c.tool_id == call.tool_id
    earlier = tx.select(tool_runs, *alike).with_only_columns(
        tool_runs.c.output["version_id"].astext
    )
    return {UUID(id_) for id_ in tx.execute(earlier).scalars() if id_}


def _is_private(document: Row, call: Row) -> bool:
    return Audience.of(document).readers == frozenset([call.principal_id])


def _entered(tx: MemberTx, call: Row) -> set[UUID]:
    """Earlier turns count too: their words can come back through the answers that quoted them."""
    if not call.conversation_id:
        return set(call.version_ids)
    drawn_on = store.drawn_on(tx, runs.c.conversation_id == call.conversation_id)
    held = tx.select(holdings, holdings.c.conversation_id == call.conversation_id).join(documents)
    attached = held.with_only_columns(documents.c.latest_version_id)
    return {*call.version_ids, *drawn_on, *tx.execute(attached).scalars()}


def _require_no_leak(
    tx: MemberTx, call: Row, target: Row, level: Sensitivity, entered: set[UUID]
) -> None:
    if not Sensitivity(target.sensitivity).covers(level):
        message = f"This conversation is {level}, and the document only {target.sensitivity}."
        raise ForbiddenError(f"{message} {_INSTEAD}", code="ABOVE_DOCUMENT_CLASS")
    roles = store.load(tx, call.conversation_id).tool_roles if call.conversation_id else None
    for_fewer = roles is not None and not set(roles) >= set(roles_with(Action.DOCUMENT_READ))
    if for_fewer or not reaches_no_one_new(tx, Audience.of(target), _audiences(tx, entered)):
        message = (
            "This conversation drew on a document, an attachment, a memory or a tool that some of "
            "this document's readers may not have."
        )
        raise ForbiddenError(f"{message} {_INSTEAD}", code="WIDER_READERS")


def _audiences(tx: MemberTx, ids: set[UUID]) -> set[Audience]:
    among = sa.any_(sa.literal(list(ids), sa.ARRAY(sa.Uuid)))
    owners = tx.select(documents).join(versions).where(tx.here(versions), versions.c.id == among)
    holds = tx.select(access_holds, access_holds.c.version_id == among)
    found = {Audience.of(row) for rows in (owners, holds) for row in tx.execute(rows)}
    return found | {
        Audience.only(row.principal_id) if row.scope == "USER" else Audience(row.project_id)
        for row in tx.execute(tx.select(memories, memories.c.id == among))
    }
