"""What the service needs from a chat model."""

from base64 import b64encode
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Literal, Protocol

import httpx2


class Kind(StrEnum):
    """The values are stored."""

    OPENAI = "OPENAI"
    """The Responses API."""
    OPENAI_CHAT = "OPENAI_CHAT"
    ANTHROPIC = "ANTHROPIC"
    XAI = "XAI"
    AZURE = "AZURE"
    OLLAMA = "OLLAMA"
    VLLM = "VLLM"
    LLAMA_CPP = "LLAMA_CPP"
    COMPATIBLE = "COMPATIBLE"


@dataclass(frozen=True)
class Endpoint:
    kind: Kind
    base_url: str
    api_key: str | None = field(repr=False)
    timeout: float
    """The longest silence, in seconds."""
    transport: httpx2.BaseTransport | None = None
    """The egress guard, for an address that a tenant supplied."""


@dataclass(frozen=True)
class Image:
    media_type: str
    data: bytes = field(repr=False)

    @property
    def base64(self) -> str:
        return b64encode(self.data).decode()

    @property
    def data_url(self) -> str:
        return f"data:{self.media_type};base64,{self.base64}"


@dataclass(frozen=True)
class Tool:
    name: str
    description: str
    input_schema: Mapping[str, Any]


@dataclass(frozen=True)
class ToolCall:
    id: str
    name: str
    arguments: str
    """As the model wrote them, so perhaps not valid JSON."""


@dataclass(frozen=True)
class Turn:
    role: Literal["system", "user", "assistant", "tool"]
    content: str
    images: Sequence[Image] = ()
    tool_calls: Sequence[ToolCall] = ()
    opaque: Sequence[Mapping[str, Any]] = ()
    """From the `Finish` of an assistant's turn, for the same model."""
    tool_call_id: str = ""
    """The call that a tool's turn answers."""


@dataclass(frozen=True)
class Options:
    """What is None is not sent."""

    temperature: float | None = None
    top_p: float | None = None
    max_output_tokens: int | None = None
    reasoning_effort: Literal["LOW", "MEDIUM", "HIGH"] | None = None
    tools: Sequence[Tool] = ()


@dataclass(frozen=True)
class Reasoning:
    text: str


@dataclass(frozen=True)
class Finish:
    truncated: bool
    input_tokens: int
    output_tokens: int
    tool_calls: Sequence[ToolCall] = ()
    opaque: Sequence[Mapping[str, Any]] = ()
    """JSON that the provider wants back with the results of the calls, such as signed reasoning."""


Pieces = Generator[str | Reasoning | Finish, None, None]


class ChatModel(Protocol):
    name: str

    def stream(self, turns: Sequence[Turn], options: Options) -> Pieces:
        """Yield text and reasoning, then one `Finish`. A stream that breaks off raises."""
