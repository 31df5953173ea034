"""Runs as the contract shows them."""

from uuid import UUID

from app.conversations import store
from app.conversations.redaction import Json, Redactor
from app.conversations.tables import messages
from app.feedback import store as feedback
from policy import usage
from policy.scope import MemberTx


def run(tx: MemberTx, run_id: UUID) -> Json:
    row = store.access_run(tx, run_id)
    shown = {**row._asdict(), "preset_id": row.preset and row.preset["id"]}
    if not row.finished_at:
        return {**shown, "answer": None}
    said = store.with_runs(tx).add_columns(feedback.rating(tx))
    answer = tx.execute(said.where(messages.c.id == row.message_id)).first()
    calls = [call._asdict() for call in usage.of_run(tx, run_id)]
    return {**shown, "answer": answer and Redactor(tx, [row]).message(answer), "calls": calls}
