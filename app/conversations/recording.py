"""Writes what an answer draws on and says into its run, for as long as the job is ours."""

from collections.abc import Mapping, Sequence
from uuid import UUID

from app.conversations import log, store
from app.conversations.answers import PARAGRAPH, Answer, Json
from app.conversations.redaction import erase_if_source_deleted
from app.conversations.tables import runs
from infra.schema import Row
from infra.statements import Statement
from ingestion.jobs.lease import Lease
from policy.scope import TenantTx
from policy.sensitivity import Sensitivity, highest

_SAID = Statement("""
    SELECT content FROM messages WHERE workspace_id = :workspace AND run_id = :run AND role = 'USER'
    ORDER BY created_at OFFSET :heard
""")


class SteeredError(Exception):
    """More was said just as the answer ended."""


class Recorder:
    def __init__(self, lease: Lease, run: Row, level: Sensitivity) -> None:
        self._lease = lease
        self._run = run
        self._heard = 0
        self._written = self._reasoning = ""
        self._in_paragraph = False
        self._contexts: list[Json] = []
        self.run_id: UUID = run.id
        self.level = level
        self.sources: dict[UUID, Sensitivity] = {}

    def listen(self, tx: TenantTx) -> str:
        """What the asker has said since the last call. What follows starts a paragraph."""
        said = self._unheard(tx)
        self._heard += len(said)
        self._in_paragraph = False
        return PARAGRAPH.join(said)

    def _unheard(self, tx: TenantTx) -> list[str]:
        return [row.content for row in tx.rows(_SAID, run=self.run_id, heard=self._heard)]

    def draw_on(self, sources: Mapping[UUID, Sensitivity], context: Json | None) -> Sensitivity:
        self.sources |= sources
        self._contexts += [context] if context else []
        self.level = highest([self.level, *sources.values()])
        with self._lease.transaction() as tx:
            store.raise_class(tx, self._run.conversation_id, self.level)
            this = runs.c.id == self.run_id
            tx.update(runs, this, version_ids=list(self.sources), contexts=self._contexts)
        return self.level

    def emit(self, text: str, reasoning: str = "", citations: Sequence[Json] = ()) -> bool:
        with self._lease.transaction() as tx:
            log.extend(tx, self._run, self._events(text, reasoning, citations))
            return bool(self._unheard(tx))

    def _events(self, text: str, reasoning: str, citations: Sequence[Json]) -> list[log.Event]:
        if text and not self._in_paragraph:
            text, self._in_paragraph = (PARAGRAPH if self._written else "") + text, True
        self._written, self._reasoning = self._written + text, self._reasoning + reasoning
        said = [(log.REASONING, reasoning), (log.DELTA, text)]
        cited = [(log.PROVISIONAL, citation) for citation in citations]
        return [(kind, {"text": piece}) for kind, piece in said if piece] + cited

    def catch_up(self, answer: Answer) -> None:
        """Send what of the answer so far no model has streamed."""
        if rest := answer.content[len(self._written) :]:
            self._in_paragraph = True
            self.emit(rest)

    def finish(self, answer: Answer, warnings: Sequence[object], **outcome: object) -> None:
        """Raises `SteeredError`, and stores nothing, if the asker has said more."""
        run, content = self._run, answer.shown
        parts = {**answer.parts, "warnings": warnings, "model": answer.model}
        parts["claims"] = answer.claims
        ids = {"message_id": str(run.message_id), "trace_id": str(outcome["trace_id"])}
        rest = content[len(self._written) :]
        last = [(log.DELTA, {"text": rest})] if rest else []
        with self._lease.succeeding() as tx:
            log.extend(tx, run, [*last, (log.COMPLETED, {"content": content, **ids, **parts})])
            if self._unheard(tx):  # The conversation is locked by now.
                raise SteeredError
            log.add_answer(tx, run, content, reasoning=self._reasoning, **parts)
            log.end(tx, run, "SUCCEEDED", **outcome)
            erase_if_source_deleted(tx, run.id)
