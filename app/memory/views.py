"""Memories and candidates as the contract shows them."""

from collections.abc import Iterator, Sequence

from app.http.routing import Json
from app.memory import access, store
from infra.schema import Row
from policy import projects
from policy.roles import Action
from policy.scope import MemberTx


def _shown(tx: MemberTx, rows: Sequence[Row]) -> Iterator[tuple[Row, Json, bool]]:
    """Each row with its fields, and whether the caller may approve or change it."""
    rivals = access.readable_classes(tx, {row.supersedes_id for row in rows if row.supersedes_id})
    rights = projects.Rights(tx, (row.project_id for row in rows))
    for row in rows:
        rival = row.supersedes_id if row.supersedes_id in rivals else None
        has_say = tx.scope.may(Action.MEMORY_PROPOSE) and store.decide_say(rights, row).allowed
        yield row, {**row._asdict(), "supersedes_id": rival}, has_say


def candidates(tx: MemberTx, rows: Sequence[Row]) -> list[Json]:
    return [
        {
            **fields,
            "memory_id": row.id if row.status == "APPROVED" else None,
            "decidable": has_say and row.status == "PENDING",
        }
        for row, fields, has_say in _shown(tx, rows)
    ]


def candidate(tx: MemberTx, row: Row) -> Json:
    return candidates(tx, [row])[0]


def memories(tx: MemberTx, rows: Sequence[Row]) -> list[Json]:
    return [
        {**fields, "version": store.version_of(row), "editable": has_say}
        for row, fields, has_say in _shown(tx, rows)
    ]


def memory(tx: MemberTx, row: Row) -> Json:
    return memories(tx, [row])[0]
