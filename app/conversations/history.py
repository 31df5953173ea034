"""The earlier exchanges that an answer may follow on from."""

from collections import defaultdict
from uuid import UUID

from app.conversations.answers import NOTHING_FOUND
from app.conversations.citations import without_markers
from app.conversations.material import Earlier
from app.conversations.sources import readable_classes
from infra.schema import Row
from infra.statements import Statement
from policy.scope import MemberTx

_NO_ANSWER = "(No answer was given.)"
_RECENT = Statement("""
    SELECT run.id, run.version_ids, m.role, m.content, m.outcome FROM (
        SELECT id, created_at, version_ids FROM runs
        WHERE workspace_id = :workspace AND conversation_id = :conversation AND NOT superseded
            AND status IN ('SUCCEEDED', 'CANCELLED')
        ORDER BY created_at DESC LIMIT 100) run,
    LATERAL (SELECT * FROM messages WHERE workspace_id = :workspace AND run_id = run.id OFFSET 0) m
    ORDER BY run.created_at, m.created_at
""")


def recent(tx: MemberTx, run: Row) -> list[Earlier]:
    """Oldest first. It leaves out an exchange whose sources have since been hidden."""
    rows = tx.rows(_RECENT, conversation=run.conversation_id)
    classes = readable_classes(tx, {id_ for row in rows for id_ in row.version_ids})
    said: defaultdict[tuple[UUID, str], list[str]] = defaultdict(list)
    for row in rows:
        # The nearest passages did not answer, so they are not what the talk is about.
        said[row.id, row.role].append(
            NOTHING_FOUND if row.outcome == "NO_EVIDENCE" and row.content else row.content
        )
    return [
        Earlier(
            run_id,
            "\n\n".join(said[run_id, "USER"]) or "(Begin.)",
            # Old markers number other evidence, so a model must not copy them.
            without_markers("\n\n".join(said[run_id, "ASSISTANT"])) or _NO_ANSWER,
            {id_: classes[id_] for id_ in version_ids},
        )
        for run_id, version_ids in {row.id: row.version_ids for row in rows}.items()
        if classes.keys() >= set(version_ids)
    ]
