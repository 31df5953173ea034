"""Stores what a call gave, whoever carried it out: a worker, a client or a child run."""

import json
from collections.abc import Collection, Iterable, Sequence
from typing import Any
from uuid import UUID

from app.conversations import sources
from app.conversations import store as conversations
from app.conversations.tables import runs
from app.tools import calls
from app.tools.definitions import Tool
from app.tools.tables import tool_runs
from infra.errors import Notice
from infra.schema import Row
from ingestion.jobs.queue import Jobs
from policy import audit
from policy.roles import Action
from policy.scope import TenantTx
from policy.sensitivity import Sensitivity, highest

_MOST_CHARACTERS = 64_000


def admit(tx: TenantTx, call: Row, tool: Tool, classes: Iterable[Sensitivity] = ()) -> None:
    """The tool's output, and data of these classes, is about to enter the call's run."""
    if call.run_id:
        conversations.hold(tx, call.conversation_id)
        level = highest([tool.output_class, *classes])
        roles = list(tool.terms.roles) if tool.reaches_outside else None
        conversations.admit(tx, call.conversation_id, level, exposed=True, roles=roles)


def finish(
    tx: TenantTx,
    jobs: Jobs,
    call_id: UUID,
    status: str = "SUCCEEDED",
    error: Notice | None = None,
    *,
    output: Any = None,
    source_ids: Collection[UUID] = (),
    passage_keys: Sequence[int] = (),
) -> None:
    """The output's class has been admitted. A call that has ended or been deleted is left alone."""
    if not (call := tx.execute(tx.select(tool_runs, tool_runs.c.id == call_id)).first()):
        return
    if call.conversation_id:
        conversations.hold(tx, call.conversation_id)
    gone = sources.deleted_among(tx, [*call.version_ids, *source_ids], hold=True)
    if not (call := calls.lock(tx, call_id)):
        return
    if call.run_id:
        drawn_on = {*conversations.load_run(tx, call.run_id).version_ids, *source_ids}
        unfinished = runs.c.id == call.run_id, runs.c.finished_at.is_(None)
        tx.update(runs, *unfinished, version_ids=list(drawn_on))
    calls.end(
        tx,
        jobs,
        call,
        status,
        {**error, "message": "The call failed."} if error and gone else error,
        output=None if gone else _bounded(output),
        version_ids=list({*call.version_ids, *source_ids}),
        passage_keys=list(passage_keys),
    )
    audit.record(tx, Action.TOOL_USE, call.id, tool=call.tool, stage=status)


def _bounded(output: Any) -> Any:
    text = output if isinstance(output, str) else json.dumps(output, ensure_ascii=False)
    if len(text) <= _MOST_CHARACTERS:
        return output
    return {"truncated": True, "text": text[:_MOST_CHARACTERS]}
