"""How far an answer has got. A run that waits for tools keeps this, and holds no thread.

It is a storage format: add fields with defaults. It is removed when the run ends.
"""

from typing import Any
from uuid import UUID

from pydantic import BaseModel

from app.contract import models
from app.conversations.answers import Answer


class Called(BaseModel):
    id: str
    name: str
    arguments: str
    tool_run_id: UUID | None = None
    refusal: str = ""
    passages: dict[int, int] | None = None
    """The key of each passage in the result, by its marker. None until the result is read."""


class Round(BaseModel):
    text: str
    opaque: list[dict[str, Any]] = []
    calls: list[Called] = []
    steering: str = ""


class State(BaseModel):
    erased: bool = False
    """A source was deleted while the run waited, and all the rest with it."""
    unattended: bool = False
    """The asker's client cannot show an approval, so none is waited for."""
    remembers: bool = True
    """Whether the question may lead to memory candidates."""
    client_tools: list[str] | None = None
    """Those that the asker's client will carry out. None leaves it to the preset."""
    fired: bool = False
    """It is given results from the mailbox."""
    wishes: str = ""
    """What the asker's client says about how to answer. It ranks with the question."""
    asked: str = ""
    heard: int = 0
    """How many of the asker's messages have been read."""
    written: str = ""
    reasoning: str = ""
    seconds: float = 0
    warnings: list[Any] = []
    trace_id: UUID | None = None
    answer: dict[str, Any] = {}
    last_marker: int = 0
    opening: dict[int, int] = {}
    """The passages that came with the question, as in `Called`."""
    model: models.ModelChoice | None = None
    rounds: list[Round] = []
    told_to_stop: bool = False
    """The model has been told that no round is left."""

    @property
    def rounds_of_calls(self) -> int:
        return sum(bool(one.calls) for one in self.rounds)

    def so_far(self) -> Answer:
        return Answer(**self.answer or {"mode": "EXTRACTIVE"})

    def keep(self, answer: Answer) -> None:
        kept = ("mode", "content", "citations", "claims", "usage", "model", "memories")
        self.answer = {name: getattr(answer, name) for name in kept}

    @property
    def tool_run_ids(self) -> list[UUID]:
        return [c.tool_run_id for one in self.rounds for c in one.calls if c.tool_run_id]
