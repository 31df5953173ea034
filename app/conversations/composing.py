"""Turns material into an answer, for conversations and evaluations alike."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Protocol
from uuid import UUID

from app.contract import models
from app.conversations import prompt
from app.conversations.answers import Answer, Json
from app.conversations.citations import citation
from app.conversations.context import Context, fit
from app.conversations.extracts import extract
from app.conversations.generation import Progress, generate
from app.conversations.material import Material
from app.conversations.verifying import verify
from infra.errors import CitewellError, Notice, QuotaExceededError, UnavailableError
from infra.models.chat import Options
from policy.gate import ChatGate
from policy.scope import Scope
from policy.sensitivity import Sensitivity
from retrieval import answers
from retrieval.models import SearchModels
from retrieval.query import Passage

_LEFT_OUT = {
    ("MEMORY", "ABOVE_CEILING"): (
        "EVIDENCE_WITHHELD",
        "{count} memories are above the chat provider's ceiling of {ceiling}, and were not used.",
    ),
    ("PASSAGE", "ABOVE_CEILING"): (
        "EVIDENCE_WITHHELD",
        "{count} relevant passages are above the chat provider's ceiling of {ceiling}, and were "
        "not used. Ask for an extractive answer to have them quoted.",
    ),
    ("IMAGE", "ABOVE_CEILING"): (
        "EVIDENCE_WITHHELD",
        "{count} images are above the chat provider's ceiling of {ceiling}, and were not used.",
    ),
    ("REPORT", "ABOVE_CEILING"): (
        "EVIDENCE_WITHHELD",
        "{count} results are above the chat provider's ceiling of {ceiling}, and were not used.",
    ),
    ("REPORT", "BUDGET"): ("CONTEXT_FULL", "{count} results did not fit the model's window."),
    ("IMAGE", "NO_VISION"): ("IMAGE_NOT_SEEN", "The model cannot see images."),
    ("IMAGE", "BUDGET"): ("IMAGE_NOT_SEEN", "{count} images did not fit the model's window."),
    ("PASSAGE", "BUDGET"): ("CONTEXT_FULL", "{count} passages did not fit the model's window."),
}


class AnswerBrokeOffError(CitewellError):
    """The SDK has retried already, and someone may be waiting, so no job retries it unasked."""


class Audience(Protocol):
    """Where an answer goes."""

    @property
    def run_id(self) -> UUID | None: ...

    def draw_on(self, sources: Mapping[UUID, Sensitivity], context: Json | None) -> Sensitivity:
        """Record the versions before any of their text is stored. Return the class reached."""

    def emit(self, text: str, reasoning: str, citations: Sequence[Json]) -> bool:
        """Return True to interrupt."""


class Composer:
    def __init__(
        self, scope: Scope, search_models: SearchModels, preset: models.Preset, audience: Audience
    ) -> None:
        """The preset's system prompt has been rendered."""
        self._scope = scope
        self._models = search_models
        self._preset = preset
        self._audience = audience
        self._has_spoken = False
        self.warnings: list[Notice] = []

    def answer(
        self, material: Material, chats: Sequence[ChatGate], first_marker: int = 1
    ) -> Answer:
        for notice in chain(material.warnings, *(found.warnings for found in material.searches)):
            self.warn(**notice)
        if material.followed and material.followed.withheld:
            self.warn(
                "EVIDENCE_WITHHELD", "A tool found documents above the chat provider's ceiling."
            )
        answer = self._answer(material, chats, first_marker)
        for notice in material.late_warnings:
            self.warn(**notice)
        return answer

    def _answer(self, material: Material, chats: Sequence[ChatGate], first_marker: int) -> Answer:
        """`chats` are tried in turn, until one has begun to write."""
        level, fault = material.level, None
        self._has_spoken = False
        for chat in chats:
            if not chat.admits(level):
                continue
            try:
                context = self._fit(chat, material, first_marker)
                if fault:
                    self.warn("MODEL_FALLBACK", f"{fault.message} {chat.name} was asked instead.")
                if context.is_empty and not (
                    self._preset.answer_without_evidence or material.followed
                ):
                    self._audience.draw_on({}, context.record())
                    return Answer("GENERATED")
                level = self._audience.draw_on(context.sources, context.record())
                return self._generated(chat, context, level)
            except QuotaExceededError as error:
                if material.followed:
                    raise
                self.warn(error.code, f"{error.message} This answer is made of extracts.")
                return self._extracted(material, first_marker)
            except CitewellError as error:
                fault = error
                if self._has_spoken or error.code == "CONTENT_FILTERED":
                    break
        if isinstance(fault, UnavailableError):
            raise AnswerBrokeOffError(fault.message, code=fault.code) from fault
        if fault:
            raise fault
        if chats:
            self.warn(
                "CONVERSATION_ABOVE_CEILING",
                "This conversation holds data above the chat provider's ceiling, "
                "so it is answered with extracts.",
            )
        return self._extracted(material, first_marker)

    def _extracted(self, material: Material, first_marker: int) -> Answer:
        if material.pictures:
            self.warn("IMAGE_NOT_SEEN", "Extracts cannot use images.")
        answer = extract(self._scope, self._models, material, first_marker)
        sources = {passage.version_id: passage.sensitivity for passage in answer.evidence.values()}
        for report in material.reports:
            sources |= report.sources
        sources |= {note.id: note.sensitivity for note in material.notes[: len(answer.memories)]}
        if sources or answer.content:
            self._audience.draw_on(sources, None)
        return answer

    def _fit(self, chat: ChatGate, material: Material, first_marker: int) -> Context:
        preset = self._preset
        passages: dict[UUID, Passage] = {}
        for found in material.searches:
            relevant = answers.relevant_passages(self._scope, self._models, found)
            passages |= {passage.chunk_id: passage for passage in relevant}
        passages |= {passage.chunk_id: passage for passage in material.background}
        rules = prompt.rules(
            preset.system_prompt,
            without_evidence=preset.answer_without_evidence,
            with_tools=bool(material.tools),
        )
        most = preset.sampling.max_output_tokens
        context = fit(chat, rules, material, list(passages.values()), most, first_marker)
        for which, (code, message) in _LEFT_OUT.items():
            if count := context.count(*which):
                self.warn(code, message.format(count=count, ceiling=chat.ceiling))
        return context

    def _generated(self, chat: ChatGate, context: Context, payload: Sensitivity) -> Answer:
        provisional: dict[int, str] = {}

        def report(progress: Progress) -> bool:
            cited = [citation(marker, context.evidence[marker]) for marker in progress.cited]
            provisional.update({one["marker"]: one["citation_id"] for one in cited})
            self._has_spoken |= bool(progress.text)
            return self._audience.emit(progress.text, progress.reasoning, cited)

        sampling = self._preset.sampling.model_dump()
        if most := sampling["max_output_tokens"]:
            sampling["max_output_tokens"] = min(most, context.window // 2)
        pieces = chat.stream(
            self._scope,
            context.turns,
            payload,
            Options(**sampling, tools=context.tools),
            run_id=self._audience.run_id,
        )
        generated = generate(pieces, context.evidence.keys(), report)
        answer = Answer("GENERATED", generated.content, model=chat.name, evidence=context.evidence)
        answer.interrupted = generated.finish is None
        answer.memories = [note.shown() for note in context.notes]
        if finish := generated.finish:
            # Arguments that were cut short could still be valid, and mean something else.
            if finish.tool_calls and not finish.truncated:
                answer.calls, answer.opaque = finish.tool_calls, finish.opaque
                answer.offered, answer.ceiling = [t.name for t in context.tools], chat.ceiling
                answer.choice = models.ModelChoice(
                    provider_id=chat.terms.provider_id, name=chat.name
                )
            answer.usage = {name: getattr(finish, name) for name in answer.usage}
            if (cost := chat.terms.cost(finish.input_tokens, finish.output_tokens)) is not None:
                answer.usage["cost"] = cost
            if finish.truncated:
                self.warn("ANSWER_TRUNCATED", "The model reached its limit on output.")
        if answer.content:
            self._check(answer, provisional, context)
        return answer

    def _check(self, answer: Answer, provisional: Mapping[int, str], context: Context) -> None:
        others = [*(note.content for note in context.notes), *context.outputs]
        verified = verify(
            self._scope, self._models.embedder, answer.content, answer.evidence, provisional, others
        )
        answer.citations, answer.claims = verified.citations, verified.claims
        if not (provisional or others or answer.interrupted or answer.calls):
            self.warn("UNCITED_ANSWER", "The model cited no passage for this answer.")
        elif count := sum(not claim["supported"] for claim in answer.claims):
            aside = " Images are not checked." if context.images else ""
            self.warn("UNSUPPORTED_CLAIMS", f"Nothing supports {count} of its claims.{aside}")

    def warn(self, code: str, message: str) -> None:
        notice: Notice = {"code": code, "message": message}
        if notice not in self.warnings:
            self.warnings.append(notice)
