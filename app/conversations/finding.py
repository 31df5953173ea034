"""Searching one's own conversations by their words."""

import re
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from app.conversations import store, views
from app.conversations.sources import readable_classes
from app.conversations.tables import conversations, messages, runs
from infra.schema import Row
from policy.scope import MemberTx

_AROUND = 60


class Finder:
    """Words match anywhere and in any case, so scripts without spaces need nothing special."""

    def __init__(self, tx: MemberTx, text: str) -> None:
        self._tx = tx
        self._words = text.split() or [text]

    def narrow(self, listed: store.Select) -> store.Select:
        newest = (
            store.with_runs(self._tx)
            .with_only_columns(messages.c.id, messages.c.content)
            .where(
                messages.c.conversation_id == conversations.c.id,
                self._all_in(messages.c.content),
                # A match would tell of a hidden answer's words.
                (messages.c.role == "USER") | ~runs.c.version_ids.overlap(self._hidden_sources()),
            )
            .order_by(messages.c.created_at.desc())
            .limit(1)
            .lateral()
        )
        return (
            listed.outerjoin(newest, sa.true())
            .add_columns(newest.c.id.label("message_id"), newest.c.content)
            .where(newest.c.id.is_not(None) | self._all_in(conversations.c.title))
        )

    def _hidden_sources(self) -> Sequence[Any]:
        tx = self._tx
        mine = store.visible(tx).with_only_columns(conversations.c.id)
        found = store.drawn_on(tx, runs.c.conversation_id.in_(mine))
        return list(found - readable_classes(tx, found).keys())

    def _all_in(self, column: sa.Column[str]) -> sa.ColumnElement[bool]:
        return sa.and_(*(column.icontains(word, autoescape=True) for word in self._words))

    def shown(self, row: Row) -> dict[str, Any]:
        text = row.content or row.title
        hit = re.search(re.escape(max(self._words, key=len)), text, re.IGNORECASE)
        start, end = hit.span() if hit else (0, 0)
        start, end = max(0, start - _AROUND), end + _AROUND
        snippet = "…" * (start > 0) + " ".join(text[start:end].split()) + "…" * (end < len(text))
        return {
            **views.conversation(row),
            "match": {"message_id": row.message_id, "snippet": snippet},
        }
