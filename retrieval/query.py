"""What a search takes and what it gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import Any, Protocol
from uuid import UUID

from infra.errors import Notice
from infra.models.embedding import Vectors
from policy.scope import Scope
from policy.sensitivity import Sensitivity
from retrieval.evidence import Question
from retrieval.indexed_text import indexed_text


class Strategy(StrEnum):
    HYBRID = "HYBRID"
    KEYWORD = "KEYWORD"
    SEMANTIC = "SEMANTIC"


@dataclass(frozen=True)
class Filters:
    """A caller's filters narrow the read predicate. They never replace any of it."""

    project_ids: Sequence[UUID] | None = None
    document_ids: Sequence[UUID] | None = None
    sources: Sequence[str] | None = None
    created_after: datetime | None = None
    created_before: datetime | None = None
    metadata: dict[str, Any] | None = None
    folder: str | None = None
    """With its subfolders."""
    attached: bool = False
    """Search the caller's attachments, which no other search finds, in place of the library."""


@dataclass(frozen=True)
class Exchange:
    question: str
    answer: str = ""


@dataclass(frozen=True)
class RetrievalQuery:
    text: str
    limit: int = 10
    max_tokens: int | None = None
    strategy: Strategy = Strategy.HYBRID
    history: bool = False
    as_of: datetime | None = None
    filters: Filters = field(default_factory=Filters)
    sensitivity: Sensitivity = Sensitivity.PUBLIC
    """The class of `text`. A question has none of its own, but takes that of its conversation."""
    earlier: Sequence[Exchange] = ()
    """What `text` may follow up on, oldest first. `sensitivity` covers it. No trace keeps it."""
    subject_id: UUID | None = None
    """The conversation that the search is made for. Its trace is deleted with it."""
    rewritten: str | None = None
    """A model's restatement of `text`, which can stand alone. It is treated like `earlier`."""
    rerank: bool | None = None
    """None leaves it to the workspace's settings, and to `for_answer`."""
    for_answer: bool = False
    """The results are evidence for an answer, so a cross-encoder reads them."""

    @property
    def current_only(self) -> bool:
        return not self.history and self.as_of is None


@dataclass(frozen=True)
class Passage:
    key: int
    chunk_id: UUID
    document_id: UUID
    version_id: UUID
    external_id: str | None
    title: str | None
    filename: str | None
    sensitivity: Sensitivity
    text: str
    context: str
    language: str
    start: int
    page: int | None
    sheet: str | None
    heading_path: list[str]
    score: float
    similarity: float | None
    name: str = ""
    """Its document's folders and file name, as words."""
    multilingual_similarity: float | None = None
    relevance: float | None = None
    """If a cross-encoder with thresholds has read it: 0 where it begins to answer, 1 if sure."""
    set_aside: bool = False
    """It is of another edition than the question asks for, or lacks a phrase that is quoted."""

    @cached_property
    def indexed_text(self) -> str:
        return indexed_text(self.name, self.context, self.text)

    def locator(self, start: int = 0, end: int | None = None) -> dict[str, Any]:
        """Locate `text[start:end]` in the version's extracted text."""
        stop = len(self.text) if end is None else end
        located: dict[str, Any] = {"start": self.start + start, "end": self.start + stop}
        if self.page:
            located["page"] = self.page
        if self.sheet:
            located["sheet"] = self.sheet
        if self.heading_path:
            located["heading_path"] = self.heading_path
        return located


@dataclass(frozen=True)
class RetrievalResult:
    trace_id: UUID
    passages: list[Passage]
    warnings: list[Notice]
    question: Question
    vector: Vectors | None
    multilingual_vector: Vectors | None = None
    reranker: str | None = None
    """The model that reordered the passages, if any did."""
    corrections: Mapping[str, str] = field(default_factory=dict)
    """Each word of the query that was read as something else. They come from documents."""


class RetrievalService(Protocol):
    @property
    def reranker_name(self) -> str | None: ...

    def query(self, scope: Scope, query: RetrievalQuery) -> RetrievalResult: ...
