"""An answer, as conversations store it and evaluations score it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.contract import models
from infra.models.chat import ToolCall
from policy.sensitivity import Sensitivity
from retrieval.query import Passage

EXTRACTS_LABEL = "Extracts from the sources:"
MEMORY_LABEL = "From memory:"
NOTHING_FOUND = "I found nothing that answers this in the documents that I can use for you."
PARAGRAPH = "\n\n"

Json = dict[str, Any]


@dataclass
class Answer:
    mode: str
    content: str = ""
    """Empty when there is no evidence."""
    citations: list[Json] = field(default_factory=list)
    claims: list[Json] = field(default_factory=list)
    usage: dict[str, float] = field(default_factory=lambda: {"input_tokens": 0, "output_tokens": 0})
    model: str | None = None
    evidence: dict[int, Passage] = field(default_factory=dict)
    """By marker."""
    interrupted: bool = False
    memories: list[Json] = field(default_factory=list)
    calls: Sequence[ToolCall] = ()
    """If there are any, the model goes on once they have results."""
    opaque: Sequence[Mapping[str, Any]] = ()
    offered: Collection[str] = ()
    choice: models.ModelChoice | None = None
    ceiling: Sensitivity = Sensitivity.PUBLIC

    @property
    def shown(self) -> str:
        return self.content or ("" if self.interrupted or self.calls else NOTHING_FOUND)

    @property
    def parts(self) -> Json:
        return {
            "outcome": "ANSWERED" if self.content else "NO_EVIDENCE",
            "mode": self.mode,
            "usage": self.usage,
            "citations": self.citations,
        }

    def then(self, more: "Answer") -> "Answer":
        """This answer, and in a new paragraph what followed a steer or a call to tools."""
        opening = self.content and self.content + PARAGRAPH
        moved = [
            {**claim, "start": claim["start"] + len(opening), "end": claim["end"] + len(opening)}
            for claim in more.claims
        ]
        return Answer(
            "GENERATED" if self.content and self.mode == "GENERATED" else more.mode,
            (opening + more.shown if more.shown else self.content) if opening else more.content,
            self.citations + more.citations,
            self.claims + moved,
            {n: self.usage.get(n, 0) + more.usage.get(n, 0) for n in self.usage | more.usage},
            more.model or self.model,
            (self.evidence if self.content else {}) | (more.evidence if more.content else {}),
            more.interrupted,
            list({memory["id"]: memory for memory in self.memories + more.memories}.values()),
        )
