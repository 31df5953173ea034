"""What the service needs from a chat model."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol


@dataclass(frozen=True)
class Turn:
    role: Literal["system", "user", "assistant"]
    content: str


@dataclass(frozen=True)
class Finish:
    truncated: bool
    input_tokens: int
    output_tokens: int


class ChatModel(Protocol):
    name: str

    def stream(self, turns: Sequence[Turn]) -> Generator[str | Finish, None, None]:
        """Yield pieces of text and then one `Finish`. A stream that breaks off raises."""
