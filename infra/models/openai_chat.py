"""Chat Completions from an OpenAI-compatible server."""

from collections.abc import Generator, Sequence
from typing import Any

from infra.errors import ProviderRefusedError, UnavailableError
from infra.models.chat import Finish, Turn
from infra.models.openai_client import UNAVAILABLE, open_client, provider_faults


class OpenAIChatModel:
    def __init__(self, base_url: str, name: str, api_key: str | None, timeout: float) -> None:
        self.name = name
        self._timeout = timeout
        self._client = open_client(base_url, api_key, retries=1)

    def stream(self, turns: Sequence[Turn]) -> Generator[str | Finish, None, None]:
        messages: list[Any] = [{"role": turn.role, "content": turn.content} for turn in turns]
        reason, usage = None, None
        with (
            provider_faults("chat"),
            self._client.chat.completions.create(
                model=self.name,
                messages=messages,
                stream=True,
                stream_options={"include_usage": True},
                timeout=self._timeout,
            ) as chunks,
        ):
            for chunk in chunks:
                usage = chunk.usage or usage
                # Azure's first chunk, and everyone's usage chunk, has no choices.
                for choice in chunk.choices or ():
                    reason = choice.finish_reason or reason
                    if choice.delta and choice.delta.content:
                        yield choice.delta.content
        # The SDK ends quietly when a stream is cut, so only a finish reason proves it whole.
        if reason is None:
            raise UnavailableError("The chat provider's answer broke off.", code=UNAVAILABLE)
        if reason == "content_filter":
            raise ProviderRefusedError(
                "The chat provider's content filter stopped the answer.", code="CONTENT_FILTERED"
            )
        yield Finish(
            truncated=reason == "length",
            input_tokens=(usage.prompt_tokens or 0) if usage else 0,
            output_tokens=(usage.completion_tokens or 0) if usage else 0,
        )
