"""The job behind a run: retrieve, answer, and leave the run in a stored final state."""

from collections.abc import Mapping
from uuid import UUID

from app.conversations import history, log, store
from app.conversations.acting import asker_scope
from app.conversations.composing import PASSAGES, Composer
from app.conversations.redaction import erase_if_source_deleted
from app.conversations.tables import conversations, messages, runs
from infra.errors import CitewellError, Notice
from infra.schema import Row
from ingestion.jobs.lease import Lease
from policy.gate import ChatGate, EmbeddingGate
from policy.scope import Scope, TenantTx
from policy.sensitivity import Sensitivity, highest
from policy.service import PolicyService
from retrieval.query import Filters, RetrievalQuery, RetrievalResult, RetrievalService


class Answering:
    kind = store.ANSWER

    def __init__(
        self,
        policy: PolicyService,
        retrieval: RetrievalService,
        embedder: EmbeddingGate,
        chat: ChatGate | None,
    ) -> None:
        self._policy = policy
        self._retrieval = retrieval
        self._embedder = embedder
        self._chat = chat

    def run(self, lease: Lease) -> None:
        scope = asker_scope(self._policy, lease)
        attempt = _Attempt(lease, scope, self._embedder)
        found = self._retrieval.query(scope, attempt.query)
        attempt.answer(found, self._chat)

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        run = store.load_run(tx, job.subject_id)
        described = {**error, "request_id": job.request_id, "details": {}}
        log.append(tx, run, log.FAILED, error=described)
        if partial := log.streamed_text(tx, run):
            log.add_answer(tx, run, partial, mode="GENERATED")
        log.end(tx, run, "FAILED", error=error)
        erase_if_source_deleted(tx, run.id)


class _Attempt:
    def __init__(self, lease: Lease, scope: Scope, embedder: EmbeddingGate) -> None:
        self._lease = lease
        self._scope = scope
        self._embedder = embedder
        with lease.transaction() as tx:
            self._run = run = store.load_run(tx, lease.subject_id)
            conversation = tx.one(
                tx.select(conversations, conversations.c.id == run.conversation_id)
            )
            question = tx.one(tx.select(messages, messages.c.run_id == run.id)).content
            if run.status == "QUEUED":
                log.append(tx, run, log.STARTED, message_id=str(run.message_id))
                tx.update(runs, runs.c.id == run.id, status="RUNNING")
            elif log.streamed_text(tx, run):
                # Readers have seen part of an answer, and a model would not write it the same.
                message = "The service stopped in the middle of the answer. Ask again."
                raise CitewellError(message, code="RUN_INTERRUPTED")
        self._level = Sensitivity(conversation.sensitivity)
        project_ids = [conversation.project_id] if conversation.project_id else None
        self.query = RetrievalQuery(
            question,
            limit=PASSAGES,
            filters=Filters(project_ids=project_ids),
            sensitivity=self._level,
        )

    def answer(self, found: RetrievalResult, chat: ChatGate | None) -> None:
        composer = Composer(self._scope, self._embedder, self.query, self)
        answer = composer.answer(found, chat)
        content, parts = answer.shown, {**answer.parts, "warnings": composer.warnings}
        run = self._run
        ids = {"message_id": str(run.message_id), "trace_id": str(found.trace_id)}
        with self._lease.succeeding() as tx:
            if not answer.streamed:
                log.append(tx, run, log.DELTA, text=content)
            log.append(tx, run, log.COMPLETED, content=content, **ids, **parts)
            log.add_answer(tx, run, content, **parts)
            log.end(tx, run, "SUCCEEDED", trace_id=found.trace_id)
            erase_if_source_deleted(tx, run.id)

    def earlier(self, ceiling: Sensitivity) -> history.History:
        with self._scope.transaction() as tx:
            return history.recent(tx, self._run, ceiling)

    def draw_on(self, sources: Mapping[UUID, Sensitivity]) -> Sensitivity:
        run = self._run
        level = self._level = highest([self._level, *sources.values()])
        with self._lease.transaction() as tx:
            tx.update(conversations, conversations.c.id == run.conversation_id, sensitivity=level)
            tx.update(runs, runs.c.id == run.id, version_ids=list(sources))
        return level

    def emit(self, text: str) -> None:
        with self._lease.transaction() as tx:
            log.append(tx, self._run, log.DELTA, text=text)
