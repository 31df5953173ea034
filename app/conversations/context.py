"""Fits a question's material under one model's ceiling and into its window."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from app.conversations import prompt
from app.conversations.material import Earlier, Material, Picture
from infra.errors import ProviderRefusedError
from infra.models.chat import Image, Turn
from infra.models.local_embedding import estimate_tokens
from policy.gate import ChatGate
from policy.sensitivity import Sensitivity
from retrieval.query import Passage

_TOKENS_PER_TURN = 8
_TOKENS_PER_IMAGE = 1600
_USUAL_OUTPUT = 4096
# History may take this share ahead of the evidence, and whatever the evidence leaves.
_HISTORY_SHARE = 0.25


@dataclass
class Context:
    window: int
    used: int
    room: int
    items: list[dict[str, Any]] = field(default_factory=list)
    evidence: dict[int, Passage] = field(default_factory=dict)
    images: list[Image] = field(default_factory=list)
    sources: dict[UUID, Sensitivity] = field(default_factory=dict)
    turns: list[Turn] = field(default_factory=list)

    def record(self) -> dict[str, Any]:
        return {"window_tokens": self.window, "used_tokens": self.used, "items": self.items}

    def count(self, kind: str, left_out: str) -> int:
        return sum((item["kind"], item["left_out"]) == (kind, left_out) for item in self.items)

    def take(self, kind: str, item_id: UUID, tokens: int, refusal: str | None) -> bool:
        left_out = refusal or ("BUDGET" if tokens > self.room else None)
        self.items.append(
            {"kind": kind, "id": str(item_id), "tokens": tokens, "left_out": left_out}
        )
        if not left_out:
            self.room, self.used = self.room - tokens, self.used + tokens
        return not left_out


def fit(
    chat: ChatGate,
    rules: str,
    material: Material,
    passages: Sequence[Passage],
    max_output_tokens: int | None,
    first_marker: int,
) -> Context:
    """`passages` are in the order of their worth."""
    window = chat.terms.context_tokens
    used = _size(rules, prompt.asking(material.question, {}))
    output = min(max_output_tokens, window // 2) if max_output_tokens else None
    context = Context(window, used, window - used - (output or min(_USUAL_OUTPUT, window // 4)))
    if context.room < 0:
        message = f"The question and the prompt do not fit the model's window of {window} tokens."
        raise ProviderRefusedError(message, code="CONTEXT_TOO_LARGE")
    for picture in material.pictures:
        _add_picture(context, chat, picture)
    sizes = [_size(one.question, one.answer) for one in material.history]
    kept_back = min(sum(sizes), int(context.room * _HISTORY_SHARE))
    context.room -= kept_back
    for passage in passages:
        marker = first_marker + len(context.evidence)
        size = _size(prompt.quoted(marker, passage))
        if context.take("PASSAGE", passage.chunk_id, size, _above(chat, passage.sensitivity)):
            context.evidence[marker] = passage
            context.sources[passage.version_id] = passage.sensitivity
    context.room += kept_back
    asked = Turn("user", prompt.asking(material.question, context.evidence), context.images)
    context.turns = [
        Turn("system", rules),
        *_history(context, chat, material.history, sizes),
        asked,
    ]
    return context


def _add_picture(context: Context, chat: ChatGate, picture: Picture) -> None:
    refusal = _above(chat, picture.sensitivity) or (None if chat.terms.vision else "NO_VISION")
    if context.take("IMAGE", picture.id, _TOKENS_PER_IMAGE, refusal) and (image := picture.load()):
        context.images.append(image)
        context.sources[picture.version_id] = picture.sensitivity


def _history(
    context: Context, chat: ChatGate, history: Sequence[Earlier], sizes: Sequence[int]
) -> list[Turn]:
    turns: list[Turn] = []
    for one, size in zip(reversed(history), reversed(sizes), strict=True):
        # Once one exchange does not fit, older ones would only mislead.
        refusal = "BUDGET" if context.count("EXCHANGE", "BUDGET") else None
        if context.take("EXCHANGE", one.run_id, size, _above(chat, one.level) or refusal):
            turns[:0] = Turn("user", one.question), Turn("assistant", one.answer)
            context.sources.update(one.sources)
    return turns


def _above(chat: ChatGate, level: Sensitivity) -> str | None:
    return None if chat.admits(level) else "ABOVE_CEILING"


def _size(*texts: str) -> int:
    return sum(estimate_tokens(text) + _TOKENS_PER_TURN for text in texts)
