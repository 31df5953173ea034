"""Conversations and runs as the contract shows them."""

from uuid import UUID

from app.conversations import store
from app.conversations.redaction import Json, Redactor
from app.conversations.tables import messages
from app.delegation import tree
from app.feedback import store as feedback
from app.sharing import access as sharing
from infra.schema import Row
from policy import usage
from policy.scope import MemberTx


def conversation(row: Row) -> Json:
    return {**row._asdict(), "author_id": row.principal_id}


def run(tx: MemberTx, run_id: UUID) -> Json:
    row = store.load_run(tx, run_id)
    shown = {**row._asdict(), "preset_id": row.preset and row.preset["id"], "answer": None}
    shown["children"] = list(map(tree.shown, tree.children_of(tx, row)))
    if row.finished_at:
        said = store.with_runs(tx).add_columns(feedback.rating(tx))
        answer = tx.execute(said.where(messages.c.id == row.message_id)).first()
        shown["answer"] = answer and Redactor(tx, [row]).message(answer)
        shown["calls"] = [call._asdict() for call in usage.of_run(tx, run_id)]
    if not sharing.is_author(tx, sharing.to_read(tx, row.conversation_id)):
        # A context also names what was left out, which never entered the conversation.
        shown |= {"contexts": [], "calls": []}
    return shown
