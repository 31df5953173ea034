"""All that an answer could draw on, before any model's ceiling and window are applied."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from app.tools.definitions import Tool
from infra.errors import Notice
from infra.models.chat import Image, Turn
from policy.sensitivity import Sensitivity, highest
from retrieval.query import Passage, RetrievalResult


@dataclass(frozen=True)
class Earlier:
    """An exchange whose sources the asker can still read."""

    run_id: UUID
    question: str
    answer: str
    sources: Mapping[UUID, Sensitivity]

    @property
    def level(self) -> Sensitivity:
        return highest(self.sources.values())


@dataclass(frozen=True)
class Picture:
    id: UUID
    version_id: UUID
    sensitivity: Sensitivity
    load: Callable[[], Image | None]


@dataclass(frozen=True)
class Note:
    """A memory."""

    id: UUID
    version: int
    scope: str
    content: str
    sensitivity: Sensitivity

    def shown(self) -> dict[str, Any]:
        return {
            "id": str(self.id),
            "version": self.version,
            "scope": self.scope,
            "content": self.content,
        }


@dataclass(frozen=True)
class Report:
    """What came of a task in the background."""

    run_id: UUID
    preset: str
    task: str
    text: str
    support: str
    """The text, less the claims that nothing bore out."""
    sources: Mapping[UUID, Sensitivity]
    level: Sensitivity
    passages: Sequence[Passage]


@dataclass
class Followed:
    """What came of the model's calls to tools."""

    opening: dict[int, Passage]
    """The passages that went with the question, by marker."""
    turns: list[Turn] = field(default_factory=list)
    evidence: dict[int, Passage] = field(default_factory=dict)
    outputs: list[str] = field(default_factory=list)
    withheld: int = 0


@dataclass
class Material:
    question: str
    level: Sensitivity
    """The class of the question, which is that of its conversation."""
    searches: Sequence[RetrievalResult]
    """Of the attachments if there are any, and last of the library."""
    history: Sequence[Earlier] = ()
    """Oldest first."""
    background: Sequence[Passage] = ()
    """For a model, if there is room, although no search chose them."""
    pictures: Sequence[Picture] = ()
    notes: Sequence[Note] = ()
    reports: Sequence[Report] = ()
    tools: Sequence[Tool] = ()
    followed: Followed | None = None
    wishes: str = ""
    """For a model, beside the question. No search uses them."""
    warnings: list[Notice] = field(default_factory=list)
    late_warnings: Sequence[Notice] = ()
    """They are added to while the pictures load."""
