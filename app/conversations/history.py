"""The earlier exchanges that a chat model may be shown."""

from dataclasses import dataclass, field
from uuid import UUID

from app.conversations import store
from app.conversations.citations import without_markers
from app.conversations.tables import messages
from infra.models.chat import Turn
from infra.schema import Row
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity
from retrieval.documents import readable_classes

_MOST_MESSAGES = 12
_MOST_CHARACTERS = 4000


@dataclass
class History:
    turns: list[Turn] = field(default_factory=list)
    sources: dict[UUID, Sensitivity] = field(default_factory=dict)


def recent(tx: MemberTx, run: Row, ceiling: Sensitivity) -> History:
    """Leaves out an exchange whose sources have since been hidden or raised above `ceiling`."""
    earlier = store.messages_of(tx, run.conversation_id).where(messages.c.run_id != run.id)
    rows = tx.execute(earlier.order_by(messages.c.created_at.desc()).limit(_MOST_MESSAGES)).all()
    classes = readable_classes(tx, {id_ for row in rows for id_ in row.version_ids})
    usable = {id_: level for id_, level in classes.items() if ceiling.covers(level)}
    questions = {row.run_id: row.content for row in rows if row.role == "USER"}
    history, room = History(), _MOST_CHARACTERS
    for answer in rows:
        question = questions.get(answer.run_id)
        if not (question and answer.outcome and usable.keys() >= set(answer.version_ids)):
            continue
        room -= len(question) + len(answer.content)
        if room < 0:
            break
        # Old markers number other evidence, so the model must not copy them.
        history.turns[:0] = (
            Turn("user", question),
            Turn("assistant", without_markers(answer.content)),
        )
        history.sources.update({id_: usable[id_] for id_ in answer.version_ids})
    return history
