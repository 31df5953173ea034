"""Conversations that start with messages: brought along, or copied from another."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from app.attachments import store as attachments
from app.contract import models
from app.conversations import store
from app.conversations.redaction import erase_if_source_deleted
from app.conversations.sources import deleted_among
from app.conversations.tables import messages, runs
from app.sharing import access as sharing
from infra.errors import ConflictError, NotFoundError
from infra.schema import Row
from policy.scope import MemberTx

_MOST_COPIED = 500


def add(
    tx: MemberTx, conversation_id: UUID, transcript: Sequence[models.TranscriptMessage]
) -> None:
    """Each exchange gets a run that has ended, as every message belongs to one."""
    keys, run_id, answer_id = {"conversation_id": conversation_id}, None, uuid4()
    for message in transcript:
        if run_id is None:
            answer_id, ended = uuid4(), {"status": "SUCCEEDED", "finished_at": sa.func.now()}
            new = sa.insert(runs).values(workspace_id=tx.scope.workspace_id, id=uuid4(), **ended)
            run_id = tx.one(new.values(**keys, message_id=answer_id).returning(runs.c.id)).id
        is_answer = message.role == "ASSISTANT"
        message_id = answer_id if is_answer else uuid4()
        tx.insert(messages, id=message_id, run_id=run_id, **keys, **message.model_dump())
        run_id = None if is_answer else run_id


def fork(tx: MemberTx, source_id: UUID, last_message_id: UUID | None, title: str | None) -> UUID:
    """The copy keeps the original's class and its answers' sources, and so its protection."""
    store.hold(tx, source_id)
    source = sharing.to_read(tx, source_id)
    if source.root_id:
        sharing.DELEGATED.enforce()
    is_own, copied = sharing.is_author(tx, source), _runs_up_to(tx, source_id, last_message_id)
    # A purge now either has erased the originals, or will find the copies.
    deleted = deleted_among(tx, {id_ for run in copied for id_ in run.version_ids}, hold=True)
    fork_id = store.create(
        tx,
        source.project_id,
        source.metadata,
        title=title or source.title,
        preset_id=source.preset_id,
        sensitivity=source.sensitivity,
        exposed=source.exposed or not is_own,
        tool_roles=source.tool_roles,
        forked_from=source_id,
    )
    originals = tx.select(messages, messages.c.run_id.in_([run.id for run in copied]))
    said = tx.execute(originals.order_by(messages.c.created_at)).all()
    ids = {old: uuid4() for run in copied for old in (run.id, run.message_id)}
    ids |= {message.id: ids.get(message.id) or uuid4() for message in said}

    def copy(table: sa.Table, rows: Sequence[Row], link: str, **more: Any) -> None:
        changed = [
            {**row._asdict(), "id": ids[row.id], link: ids[getattr(row, link)], **more}
            for row in rows
        ]
        if changed:
            tx.execute(sa.insert(table), changed)

    afresh: dict[str, Any] = {"superseded": False, "results": None, "trace_id": None}
    afresh |= {} if is_own else {"contexts": []}
    copy(runs, copied, "message_id", conversation_id=fork_id, **afresh)
    copy(messages, said, "run_id", conversation_id=fork_id)
    attachments.share(tx, source_id, fork_id, [id_ for row in said for id_ in row.attachment_ids])
    for run in copied:
        if deleted.intersection(run.version_ids):
            erase_if_source_deleted(tx, ids[run.id])
    return fork_id


def _runs_up_to(tx: MemberTx, source_id: UUID, message_id: UUID | None) -> Sequence[Row]:
    wanted = ~runs.c.superseded
    if message_id:
        message = store.load_message(tx, message_id)
        if message.conversation_id != source_id:
            raise NotFoundError
        last = store.load_run(tx, message.run_id)
        if not last.finished_at:
            text = "That message is still being answered. Wait for its run to end."
            raise ConflictError(text, code="CONVERSATION_BUSY", run_id=last.id)
        wanted = (wanted & (runs.c.created_at < last.created_at)) | (runs.c.id == last.id)
    found = store.runs_of(tx, source_id).where(wanted, runs.c.finished_at.is_not(None))
    rows = tx.execute(found.limit(_MOST_COPIED + 1)).all()
    if len(rows) > _MOST_COPIED:
        raise ConflictError(f"A fork can copy {_MOST_COPIED} exchanges.", code="TOO_LONG_TO_FORK")
    return rows
