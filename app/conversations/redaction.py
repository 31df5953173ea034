"""An answer is as secret as its sources: hidden when one is hidden, erased when one is deleted."""

from collections.abc import Collection, Iterable
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.conversations import log
from app.conversations.sources import deleted_among, readable_classes
from app.conversations.tables import events, messages, runs
from app.tools.kinds import EXPIRE
from app.tools.tables import tool_runs
from infra.schema import Row
from ingestion.jobs import queue
from policy.scope import MemberTx, TenantTx
from retrieval.tables import traces

Json = dict[str, Any]

_BLANKS: Json = {
    "claims": [],
    "memories": [],
    "nearest": [],
    "source": None,
    "input": None,
    "output": None,
} | dict.fromkeys(("text", "content", "reasoning", "quote"), "")


class Redactor:
    def __init__(self, tx: MemberTx, rows: Iterable[Row]) -> None:
        """`rows` have `version_ids`."""
        self._readable = readable_classes(tx, {id_ for row in rows for id_ in row.version_ids})

    def shown(self, data: Json, version_ids: Collection[UUID]) -> Json:
        """`data` is an assistant's message, or an event's data."""
        hidden = {str(id_) for id_ in version_ids if id_ not in self._readable}
        return _without(data, hidden) if hidden else data

    def message(self, row: Row) -> Json:
        data = {**row._asdict(), "redacted": False}
        if row.role != "USER" or row.parent_run_id:  # A model wrote a child run's task.
            data = self.shown(data, row.version_ids)
        said = (("REASONING", data["reasoning"]), ("TEXT", data["content"]))
        parts = [{"type": kind, "text": text} for kind, text in said if text]
        called = [{"type": "TOOL_CALL", "tool_run_id": id_} for id_ in row.tool_run_ids]
        parts[len(parts) - bool(data["content"]) : 0] = called
        parts += [{"type": "ATTACHMENT", "attachment_id": id_} for id_ in row.attachment_ids]
        return {**data, "parts": parts}


def _without(data: Json, version_ids: Collection[str]) -> Json:
    changes = {name: blank for name, blank in _BLANKS.items() if name in data}
    if "input" in data or "output" in data:  # A tool's complaint can quote its input.
        changes |= {"error": {**data["error"], "message": ""}} if data.get("error") else {}
    if "citations" in data:
        changes["citations"] = _citations_without(data["citations"], version_ids)
    return {**data, **changes, "redacted": True} if changes else data


def _citations_without(citations: list[Json], version_ids: Collection[str]) -> list[Json]:
    return [cited for cited in citations if cited["source"]["version_id"] not in version_ids]


def erase_answers_from(tx: TenantTx, version_ids: list[UUID]) -> None:
    # The lock waits for a run that is just ending, whose answer is then erased here.
    drew_on_it = tx.select(runs, runs.c.version_ids.overlap(version_ids))
    for run in tx.execute(drew_on_it.order_by(runs.c.id).with_for_update(key_share=True)).all():
        if run.finished_at or run.status == "WAITING":
            _erase(tx, run, set(map(str, version_ids)))
        if run.status == "WAITING":
            _stop_waiting(tx, run)
    quiet = tool_runs.c.error.concat({"message": ""})
    drew_on_it = tx.select(tool_runs, tool_runs.c.version_ids.overlap(version_ids))
    for call in tx.execute(drew_on_it.order_by(tool_runs.c.id)).all():
        tx.update(tool_runs, tool_runs.c.id == call.id, input=None, output=None, error=quiet)


def _stop_waiting(tx: TenantTx, run: Row) -> None:
    """Its approvals expire at once, and it fails when that wakes it."""
    tx.update(runs, runs.c.id == run.id, state={"erased": True})
    its_calls = sa.select(tool_runs.c.id).where(tx.here(tool_runs), tool_runs.c.run_id == run.id)
    queue.hasten(tx, EXPIRE, list(tx.execute(its_calls).scalars()))


def erase_if_source_deleted(tx: TenantTx, run_id: UUID) -> None:
    """A run does this last, since a purge leaves alone the runs that are still writing."""
    run = tx.one(tx.select(runs, runs.c.id == run_id))
    if deleted := deleted_among(tx, run.version_ids):
        _erase(tx, run, set(map(str, deleted)))


def _erase(tx: TenantTx, run: Row, version_ids: set[str]) -> None:
    of_run = events.c.run_id == run.id
    tx.update(events, of_run, events.c.type.in_([log.DELTA, log.REASONING]), data={"text": ""})
    kinds = [log.PROVISIONAL, log.COMPLETED, log.TOOL_CALL, log.TOOL_RESULT, log.RESULT_REQUIRED]
    quoting = tx.select(events, of_run, events.c.type.in_(kinds))
    for event in tx.execute(quoting).all():
        data = _without(event.data, version_ids)
        tx.update(events, of_run, events.c.sequence == event.sequence, data=data)
    this = messages.c.id == run.message_id
    if answer := tx.execute(tx.select(messages, this)).first():
        kept = _citations_without(answer.citations, version_ids)
        blanks = {name: blank for name, blank in _BLANKS.items() if name in messages.c}
        tx.update(messages, this, **blanks, citations=kept)
    if run.parent_run_id:
        tx.update(messages, messages.c.run_id == run.id, content="")
        tx.delete(traces, traces.c.subject_id == run.conversation_id)
