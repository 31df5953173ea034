"""An answer, as conversations store it and evaluations score it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.contract import models
from infra.models.chat import ToolCall
from policy.sensitivity import Sensitivity
from retrieval.query import Passage

EXTRACTS_LABEL = "Extracts from the sources:"
UNSURE_LABEL = "Extracts that may help; I am not sure:"
NEAREST_LABEL = "The nearest passages:"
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
    nearest: list[Json] = field(default_factory=list)
    """With no evidence, the passages that came closest, in the form of citations."""
    instead: str = ""
    """Their text, which is shown after saying that nothing was found."""

    @property
    def shown(self) -> str:
        if self.content or self.interrupted or self.calls:
            return self.content
        return PARAGRAPH.join(filter(None, [NOTHING_FOUND, self.instead]))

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

        def moved(spans: list[Json]) -> list[Json]:
            return [
                {**s, "start": s["start"] + len(opening), "end": s["end"] + len(opening)}
                for s in spans
            ]

        cited = [
            {**one, "highlights": moved(one["highlights"])} if "highlights" in one else one
            for one in more.citations
        ]
        return Answer(
            "GENERATED" if self.content and self.mode == "GENERATED" else more.mode,
            (opening + more.shown if more.shown else self.content) if opening else more.content,
            self.citations + cited,
            self.claims + moved(more.claims),
            {n: self.usage.get(n, 0) + more.usage.get(n, 0) for n in self.usage | more.usage},
            more.model or self.model,
            (self.evidence if self.content else {}) | (more.evidence if more.content else {}),
            more.interrupted,
            list({memory["id"]: memory for memory in self.memories + more.memories}.values()),
            nearest=more.nearest,
            instead=more.instead,
        )
