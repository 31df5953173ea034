"""Writes what an answer draws on and says into its run, for as long as the job is ours."""

import json
from collections.abc import Mapping, Sequence
from uuid import UUID

from app.conversations import log, store
from app.conversations.answers import PARAGRAPH, Answer, Json
from app.conversations.redaction import erase_if_source_deleted
from app.conversations.state import State
from app.memory import access as memories
from infra.schema import Row
from infra.statements import Statement
from ingestion.jobs.lease import Lease
from policy.scope import TenantTx
from policy.sensitivity import Sensitivity, highest

_DRAW_ON = Statement("""
    UPDATE runs SET version_ids = :ids, contexts = contexts || CAST(:contexts AS jsonb)
    WHERE workspace_id = :workspace AND id = :run
""")


class SteeredError(Exception):
    """More was said just as the answer ended."""


class Recorder:
    def __init__(self, lease: Lease, run: Row, state: State, level: Sensitivity) -> None:
        self._lease = lease
        self._run = run
        self._state = state
        self._in_paragraph = False
        self.run_id: UUID = run.id
        self.level = level
        self.source_ids: set[UUID] = set(
            run.version_ids if state.rounds or run.parent_run_id else ()
        )

    def listen(self, tx: TenantTx) -> str:
        """What the asker has said since the last call. What follows starts a paragraph."""
        said = self._unheard(tx)
        self._state.heard += len(said)
        self._in_paragraph = False
        return PARAGRAPH.join(said)

    def _unheard(self, tx: TenantTx) -> list[str]:
        return store.said_in(tx, self.run_id, self._state.heard)

    def draw_on(self, sources: Mapping[UUID, Sensitivity], context: Json | None) -> Sensitivity:
        self.source_ids |= sources.keys()
        self.level = highest([self.level, *sources.values()])
        contexts = json.dumps([context] if context else [])
        with self._lease.transaction() as tx:
            store.admit(tx, self._run.conversation_id, self.level, exposed=bool(sources))
            # So that one being deleted is either seen to be gone, or finds this run.
            memories.existing(tx, sources, hold=True)
            tx.rows(_DRAW_ON, run=self.run_id, ids=list(self.source_ids), contexts=contexts)
        return self.level

    def emit(self, text: str, reasoning: str = "", citations: Sequence[Json] = ()) -> bool:
        events = self._events(text, reasoning, citations)
        with self._lease.transaction() if events else self._lease.tenant.transaction() as tx:
            if events:
                log.extend(tx, self._run, events)
            else:
                self._lease.require(tx)
            return bool(self._unheard(tx))

    def _events(self, text: str, reasoning: str, citations: Sequence[Json]) -> list[log.Event]:
        state = self._state
        if text and not self._in_paragraph:
            text, self._in_paragraph = (PARAGRAPH if state.written else "") + text, True
        state.written, state.reasoning = state.written + text, state.reasoning + reasoning
        said = [(log.REASONING, reasoning), (log.DELTA, text)]
        cited = [(log.PROVISIONAL, citation) for citation in citations]
        return [(kind, {"text": piece}) for kind, piece in said if piece] + cited

    def catch_up(self, answer: Answer) -> None:
        """Send what of the answer so far no model has streamed."""
        if rest := answer.content[len(self._state.written) :]:
            self._in_paragraph = True
            self.emit(rest)

    def finish(self, tx: TenantTx, answer: Answer, candidate_ids: Sequence[UUID] = ()) -> None:
        """Raises `SteeredError` if the asker has said more. `tx` must then roll back."""
        run, state, content = self._run, self._state, answer.shown
        parts = {name: getattr(answer, name) for name in ("model", "claims", "memories", "nearest")}
        parts |= {**answer.parts, "warnings": state.warnings}
        parts["memory_candidate_ids"] = list(map(str, candidate_ids))
        ids = {
            "message_id": str(run.message_id),
            "trace_id": state.trace_id and str(state.trace_id),
        }
        rest = content[len(state.written) :]
        last = [(log.DELTA, {"text": rest})] if rest else []
        log.extend(tx, run, [*last, (log.COMPLETED, {"content": content, **ids, **parts})])
        if self._unheard(tx):  # The conversation is locked by now.
            raise SteeredError
        more = {"reasoning": state.reasoning, "tool_run_ids": state.tool_run_ids}
        log.add_answer(tx, run, content, **parts, **more)
        log.end(tx, run, "SUCCEEDED", trace_id=state.trace_id)
        erase_if_source_deleted(tx, run.id)
