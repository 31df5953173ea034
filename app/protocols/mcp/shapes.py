"""What the tools take and give. Their JSON schemas come from here."""

from typing import Annotated, Any
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field

from app.contract import models
from app.protocols.preset_names import DEFAULT

_Words = Annotated[str, Field(min_length=1, max_length=16_000, pattern=r"\S")]


class _Arguments(BaseModel):
    # A misspelt filter that was ignored would return more than was asked for.
    model_config = ConfigDict(extra="forbid")


class Search(_Arguments):
    query: _Words = Field(description="A question or some keywords, in the documents' language.")
    limit: int = Field(default=8, ge=1, le=50, description="The most passages to return.")
    project_id: UUID | None = Field(default=None, description="Search this project alone.")


class Hit(BaseModel):
    id: str = Field(description="Give it to `fetch` to read the document around this passage.")
    title: str
    url: str
    text: str
    context: str = Field(description="Headings, and a table's column names.")
    document_id: UUID
    external_id: str | None
    locator: models.Locator


class Hits(BaseModel):
    results: list[Hit]
    warnings: list[models.Notice]


class Fetch(_Arguments):
    id: str = Field(description="An `id` from `search`, a `next_id`, or a document's id.")


class Piece(BaseModel):
    id: str
    title: str
    url: str
    text: str
    start: int = Field(description="Where `text` starts in the document, in characters.")
    length: int = Field(description="Of the whole document.")
    previous_id: str | None
    next_id: str | None = Field(description="Fetch it to read on. Null at the end.")
    metadata: dict[str, Any]


class Ask(_Arguments):
    question: _Words = Field(description="It must stand alone: earlier calls are not remembered.")
    preset: str = Field(default=DEFAULT, description="The name or id of a preset.")


class Answer(BaseModel):
    answer: str
    outcome: str = Field(description="ANSWERED or NO_EVIDENCE.")
    citations: list[models.Citation]
    warnings: list[models.Notice]
    conversation_id: UUID
