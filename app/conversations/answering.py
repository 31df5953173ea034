"""The job behind a run: retrieve, answer, and leave the run in a stored final state."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from app.conversations import history, log, prompt, store
from app.conversations.citations import citation, without_markers
from app.conversations.generation import generate
from app.conversations.redaction import erase_if_source_deleted
from app.conversations.tables import conversations, messages, runs
from infra.errors import (
    CitewellError,
    ForbiddenError,
    NotFoundError,
    Notice,
    QuotaExceededError,
    UnavailableError,
)
from infra.schema import Row
from ingestion.jobs.lease import Lease
from policy.gate import ChatGate, EmbeddingGate
from policy.principals import Principal
from policy.scope import Scope, TenantTx
from policy.sensitivity import Sensitivity, highest
from policy.service import PolicyService
from retrieval import answers
from retrieval.query import Filters, RetrievalQuery, RetrievalResult, RetrievalService

_PASSAGES = 8
_NOTHING_FOUND = "I found nothing that answers this in the documents that I can use for you."
_EXTRACTS_LABEL = "Extracts from the sources:"


@dataclass
class _Answer:
    mode: str
    content: str = ""
    citations: list[dict[str, Any]] = field(default_factory=list)
    usage: dict[str, int] = field(default_factory=lambda: {"input_tokens": 0, "output_tokens": 0})
    streamed: bool = False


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
        principal = Principal.from_json(lease.job.arguments["principal"])
        if refusal := self._policy.barred(principal.id, lease.tenant.workspace_id):
            refusal.enforce()
        try:
            scope = self._policy.scope(principal, lease.tenant.workspace_id, lease.job.request_id)
        except NotFoundError:
            raise ForbiddenError("The asker is no longer a member of the workspace.") from None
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
        self._warnings: list[Notice] = []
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
            limit=_PASSAGES,
            filters=Filters(project_ids=project_ids),
            sensitivity=self._level,
        )

    def answer(self, found: RetrievalResult, chat: ChatGate | None) -> None:
        self._warnings += found.warnings
        if chat and not chat.admits(self.query.sensitivity):
            self._warn(
                "CONVERSATION_ABOVE_CEILING",
                "This conversation holds data above the chat provider's ceiling, "
                "so it is answered with extracts.",
            )
            chat = None
        try:
            answer = self._generated(found, chat) if chat else self._extracted(found)
        except QuotaExceededError as error:
            self._warn(error.code, f"{error.message} This answer is made of extracts.")
            answer = self._extracted(found)
        content = answer.content or _NOTHING_FOUND
        parts = {
            "outcome": "ANSWERED" if answer.content else "NO_EVIDENCE",
            "mode": answer.mode,
            "usage": answer.usage,
            "citations": answer.citations,
            "warnings": self._warnings,
        }
        run = self._run
        ids = {"message_id": str(run.message_id), "trace_id": str(found.trace_id)}
        with self._lease.succeeding() as tx:
            if not answer.streamed:
                log.append(tx, run, log.DELTA, text=content)
            log.append(tx, run, log.COMPLETED, content=content, **ids, **parts)
            log.add_answer(tx, run, content, **parts)
            log.end(tx, run, "SUCCEEDED", trace_id=found.trace_id)
            erase_if_source_deleted(tx, run.id)

    def _extracted(self, found: RetrievalResult) -> _Answer:
        extracts = answers.extracts(self._scope, self._embedder, found)
        if not extracts:
            return _Answer("EXTRACTIVE")
        self._draw_on({passage.document_id: passage.sensitivity for passage, _, _ in extracts})
        citations = [citation(marker, *extract) for marker, extract in enumerate(extracts, 1)]
        lines = [f"{without_markers(cited['quote'])} [{cited['marker']}]" for cited in citations]
        return _Answer("EXTRACTIVE", "\n\n".join([_EXTRACTS_LABEL, *lines]), citations)

    def _generated(self, found: RetrievalResult, chat: ChatGate) -> _Answer:
        relevant = answers.relevant_passages(self._embedder, found)
        evidence = [passage for passage in relevant if chat.admits(passage.sensitivity)]
        if withheld := len(relevant) - len(evidence):
            self._warn(
                "EVIDENCE_WITHHELD",
                f"{withheld} of {len(relevant)} relevant passages are above the chat provider's "
                f"ceiling of {chat.ceiling}, and were not used. Search shows them.",
            )
        if not evidence:
            return _Answer("GENERATED")
        with self._scope.transaction() as tx:
            earlier = history.recent(tx, self._run, chat.ceiling)
        sources = {passage.document_id: passage.sensitivity for passage in evidence}
        payload = self._draw_on({**earlier.sources, **sources})
        pieces = chat.stream(
            self._scope, prompt.turns(earlier.turns, evidence, self.query.text), payload
        )
        try:
            generated = generate(pieces, len(evidence), self._emit)
        except UnavailableError as error:
            # The SDK has retried already, and someone is waiting.
            raise CitewellError(error.message, code=error.code) from error
        finish = generated.finish
        if finish.truncated:
            self._warn("ANSWER_TRUNCATED", "The model reached its limit on output.")
        if generated.content and not generated.cited:
            self._warn("UNCITED_ANSWER", "The model cited none of the evidence for this answer.")
        return _Answer(
            "GENERATED",
            generated.content,
            [citation(marker, evidence[marker - 1]) for marker in generated.cited],
            {"input_tokens": finish.input_tokens, "output_tokens": finish.output_tokens},
            streamed=bool(generated.content),
        )

    def _draw_on(self, sources: Mapping[UUID, Sensitivity]) -> Sensitivity:
        """Record the sources before any of their text is stored. Return the class reached."""
        run = self._run
        level = self._level = highest([self._level, *sources.values()])
        with self._lease.transaction() as tx:
            tx.update(conversations, conversations.c.id == run.conversation_id, sensitivity=level)
            tx.update(runs, runs.c.id == run.id, document_ids=list(sources))
        return level

    def _emit(self, text: str) -> None:
        with self._lease.transaction() as tx:
            log.append(tx, self._run, log.DELTA, text=text)

    def _warn(self, code: str, message: str) -> None:
        self._warnings.append({"code": code, "message": message})
