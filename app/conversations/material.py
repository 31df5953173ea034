"""All that an answer could draw on, before any model's ceiling and window are applied."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from uuid import UUID

from infra.models.chat import Image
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
