"""Turns what a search found into an answer, for conversations and evaluations alike."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol
from uuid import UUID

from app.conversations import prompt
from app.conversations.citations import citation, without_markers
from app.conversations.generation import generate
from app.conversations.history import History
from infra.errors import CitewellError, Notice, QuotaExceededError, UnavailableError
from policy.gate import ChatGate, EmbeddingGate
from policy.scope import Scope
from policy.sensitivity import Sensitivity
from retrieval import answers
from retrieval.query import Passage, RetrievalQuery, RetrievalResult

PASSAGES = 8
"""How many passages an answer is chosen from."""
EXTRACTS_LABEL = "Extracts from the sources:"
_NOTHING_FOUND = "I found nothing that answers this in the documents that I can use for you."


class AnswerBrokeOffError(CitewellError):
    """The SDK has retried already, and someone may be waiting, so no job retries it unasked."""


@dataclass
class Answer:
    mode: str
    content: str = ""
    """Empty when there is no evidence."""
    citations: list[dict[str, Any]] = field(default_factory=list)
    usage: dict[str, int] = field(default_factory=lambda: {"input_tokens": 0, "output_tokens": 0})
    streamed: bool = False
    evidence: list[Passage] = field(default_factory=list)

    @property
    def shown(self) -> str:
        return self.content or _NOTHING_FOUND

    @property
    def parts(self) -> dict[str, Any]:
        return {
            "outcome": "ANSWERED" if self.content else "NO_EVIDENCE",
            "mode": self.mode,
            "usage": self.usage,
            "citations": self.citations,
        }


class Exchange(Protocol):
    """Where a question was asked, and where its answer goes."""

    def earlier(self, ceiling: Sensitivity) -> History: ...

    def draw_on(self, sources: Mapping[UUID, Sensitivity]) -> Sensitivity:
        """Record the versions before any of their text is stored. Return the class reached."""

    def emit(self, text: str) -> None: ...


class Composer:
    """It composes one answer."""

    def __init__(
        self, scope: Scope, embedder: EmbeddingGate, query: RetrievalQuery, exchange: Exchange
    ) -> None:
        self._scope = scope
        self._embedder = embedder
        self._query = query
        self._exchange = exchange
        self.warnings: list[Notice] = []

    def answer(self, found: RetrievalResult, chat: ChatGate | None) -> Answer:
        self.warnings += found.warnings
        if chat and not chat.admits(self._query.sensitivity):
            self._warn(
                "CONVERSATION_ABOVE_CEILING",
                "This conversation holds data above the chat provider's ceiling, "
                "so it is answered with extracts.",
            )
            chat = None
        try:
            return self._generated(found, chat) if chat else self._extracted(found)
        except QuotaExceededError as error:
            self._warn(error.code, f"{error.message} This answer is made of extracts.")
            return self._extracted(found)

    def _extracted(self, found: RetrievalResult) -> Answer:
        extracts = answers.extracts(self._scope, self._embedder, found)
        if not extracts:
            return Answer("EXTRACTIVE")
        evidence = [passage for passage, _, _ in extracts]
        self._exchange.draw_on({passage.version_id: passage.sensitivity for passage in evidence})
        citations = [citation(marker, *extract) for marker, extract in enumerate(extracts, 1)]
        lines = [f"{without_markers(cited['quote'])} [{cited['marker']}]" for cited in citations]
        content = "\n\n".join([EXTRACTS_LABEL, *lines])
        return Answer("EXTRACTIVE", content, citations, evidence=evidence)

    def _generated(self, found: RetrievalResult, chat: ChatGate) -> Answer:
        relevant = answers.relevant_passages(self._embedder, found)
        evidence = [passage for passage in relevant if chat.admits(passage.sensitivity)]
        if withheld := len(relevant) - len(evidence):
            self._warn(
                "EVIDENCE_WITHHELD",
                f"{withheld} of {len(relevant)} relevant passages are above the chat provider's "
                f"ceiling of {chat.ceiling}, and were not used. Search shows them.",
            )
        if not evidence:
            return Answer("GENERATED")
        earlier = self._exchange.earlier(chat.ceiling)
        sources = {passage.version_id: passage.sensitivity for passage in evidence}
        payload = self._exchange.draw_on({**earlier.sources, **sources})
        pieces = chat.stream(
            self._scope, prompt.turns(earlier.turns, evidence, self._query.text), payload
        )
        try:
            generated = generate(pieces, len(evidence), self._exchange.emit)
        except UnavailableError as error:
            raise AnswerBrokeOffError(error.message, code=error.code) from error
        finish = generated.finish
        if finish.truncated:
            self._warn("ANSWER_TRUNCATED", "The model reached its limit on output.")
        if generated.content and not generated.cited:
            self._warn("UNCITED_ANSWER", "The model cited none of the evidence for this answer.")
        return Answer(
            "GENERATED",
            generated.content,
            [citation(marker, evidence[marker - 1]) for marker in generated.cited],
            {"input_tokens": finish.input_tokens, "output_tokens": finish.output_tokens},
            streamed=bool(generated.content),
            evidence=evidence,
        )

    def _warn(self, code: str, message: str) -> None:
        self.warnings.append({"code": code, "message": message})
