"""Fits a question's material under one model's ceiling and into its window."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import UUID

from app.conversations import prompt
from app.conversations.material import Earlier, Material, Note, Picture, Report
from infra.errors import ProviderRefusedError
from infra.models.chat import Image, Tool, Turn
from infra.models.local.word_pieces import estimate_tokens
from policy.gate import ChatGate
from policy.sensitivity import Sensitivity
from retrieval.query import Passage

_TOKENS_PER_TURN = 8
_TOKENS_PER_IMAGE = 1600
_USUAL_OUTPUT = 4096
# History may take this share ahead of the evidence, and whatever the evidence leaves.
_HISTORY_SHARE = 0.25
_RESULTS_SHARE, _LEAST_RESULT = 0.7, 48


@dataclass
class Context:
    window: int
    used: int
    room: int
    items: list[dict[str, Any]] = field(default_factory=list)
    evidence: dict[int, Passage] = field(default_factory=dict)
    images: list[Image] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    tools: list[Tool] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)
    sources: dict[UUID, Sensitivity] = field(default_factory=dict)
    turns: list[Turn] = field(default_factory=list)

    def record(self) -> dict[str, Any]:
        return {"window_tokens": self.window, "used_tokens": self.used, "items": self.items}

    @property
    def is_empty(self) -> bool:
        return not (self.evidence or self.images or self.notes or self.tools or self.outputs)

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
    window, followed = chat.terms.context_tokens, material.followed
    tools = _offered(chat, material)
    wishes = prompt.wished(material.wishes)
    used = _size(
        rules, wishes + prompt.asking(material.question, {}), *(str(vars(t)) for t in tools)
    )
    output = min(max_output_tokens, window // 2) if max_output_tokens else None
    context = Context(window, used, window - used - (output or min(_USUAL_OUTPUT, window // 4)))
    later = _rounds(context, followed.turns) if followed else []
    if context.room < 0:
        message = (
            f"The question, prompt and tools do not fit the model's window of {window} tokens."
        )
        raise ProviderRefusedError(message, code="CONTEXT_TOO_LARGE")
    for picture in material.pictures:
        _add_picture(context, chat, picture)
    for note in material.notes:
        size = _size(prompt.remembered(note.content))
        if context.take("MEMORY", note.id, size, _above(chat, note.sensitivity)):
            context.notes.append(note)
            context.sources[note.id] = note.sensitivity
    reported = _reports(context, chat, material.reports)
    sizes = [_size(one.question, one.answer) for one in material.history]
    kept_back = min(sum(sizes), int(context.room * _HISTORY_SHARE))
    context.room -= kept_back
    numbered = followed.opening.items() if followed else [(0, passage) for passage in passages]
    for fixed, passage in numbered:
        marker = fixed or first_marker + len(context.evidence)
        size = _size(prompt.quoted(marker, passage))
        if context.take("PASSAGE", passage.chunk_id, size, _above(chat, passage.sensitivity)):
            context.evidence[marker] = passage
            context.sources[passage.version_id] = passage.sensitivity
    context.room += kept_back
    notes = [note.content for note in context.notes]
    asking = prompt.asking(material.question, context.evidence, notes, reported)
    asked = Turn("user", wishes + asking, context.images)
    earlier = _history(context, chat, material.history, sizes)
    context.turns, context.tools = [Turn("system", rules), *earlier, asked, *later], tools
    if followed:
        context.evidence |= followed.evidence
        context.sources |= {p.version_id: p.sensitivity for p in followed.evidence.values()}
        context.outputs += followed.outputs
    return context


def _offered(chat: ChatGate, material: Material) -> list[Tool]:
    """Not those whose output the model could not be given."""
    return [
        Tool(
            tool.name,
            tool.definition["description"],
            {"type": "object", **tool.definition["input_schema"]},
        )
        for tool in material.tools
        if chat.admits(tool.output_class)
    ]


def _rounds(context: Context, turns: Sequence[Turn]) -> list[Turn]:
    """Results share most of the room. Those that are too long are cut, the longest first."""
    spoken = [f"{t.content}{t.tool_calls or ''}" for t in turns if t.role != "tool"]
    sizes = {at: _size(turn.content) for at, turn in enumerate(turns) if turn.role == "tool"}
    left, fitted = max(0, int((context.room - _size(*spoken)) * _RESULTS_SHARE)), list(turns)
    for done, at in enumerate(sorted(sizes, key=sizes.__getitem__)):
        text = _cut(turns[at].content, sizes[at], left // (len(sizes) - done))
        left -= _size(text)
        fitted[at] = replace(turns[at], content=prompt.fenced(text))
    size = _size(*spoken, *(fitted[at].content for at in sizes))
    context.room, context.used = context.room - size, context.used + size
    return fitted


def _cut(text: str, size: int, tokens: int) -> str:
    most = max(_LEAST_RESULT, tokens)
    return text[: len(text) * most // size] + "\n(The rest did not fit.)" if size > most else text


def _reports(context: Context, chat: ChatGate, reports: Sequence[Report]) -> list[str]:
    taken, room = [], int(context.room * _RESULTS_SHARE)
    for report in reports:
        whole = prompt.reported(report.preset, report.task, report.text)
        text = _cut(whole, _size(whole), room // len(reports))
        if context.take("REPORT", report.run_id, _size(text), _above(chat, report.level)):
            taken.append(text)
            context.outputs.append(report.support)
            context.sources.update(report.sources)
    return taken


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
