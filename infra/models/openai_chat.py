"""Chat Completions from an OpenAI-compatible server."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import httpx2
import openai

from infra.errors import ProviderRefusedError, UnavailableError
from infra.models.chat import Finish, Turn
from infra.models.json_endpoint import UNAVAILABLE, status_fault, timed_out, unreachable, unreadable


@contextmanager
def _faults() -> Iterator[None]:
    try:
        yield
    except openai.APIStatusError as error:
        raise status_fault("chat", error.status_code) from error
    except (openai.APITimeoutError, httpx2.TimeoutException) as error:
        raise timed_out("chat") from error
    except (openai.APIConnectionError, httpx2.HTTPError) as error:
        raise unreachable("chat") from error
    except (openai.APIError, ValueError, TypeError, AttributeError) as error:
        # The SDK does not validate replies, so one of the wrong shape fails where it is read.
        raise unreadable("chat") from error


class OpenAIChatModel:
    def __init__(self, base_url: str, name: str, api_key: str | None, timeout: float) -> None:
        self.name = name
        self._timeout = timeout
        self._client = openai.OpenAI(
            base_url=base_url,
            # Always a key of our own: given none, the SDK would send OPENAI_API_KEY to this server.
            api_key=api_key or "unused",
            max_retries=1,
            # A redirect would carry the payload to a server that nobody gave a ceiling.
            http_client=openai.DefaultHttpxClient(follow_redirects=False),
        )

    def stream(self, turns: Sequence[Turn]) -> Generator[str | Finish, None, None]:
        messages: list[Any] = [{"role": turn.role, "content": turn.content} for turn in turns]
        reason, usage = None, None
        with (
            _faults(),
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
