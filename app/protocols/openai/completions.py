"""A run's events as a chat completion, or as its chunks."""

import json
from collections.abc import AsyncIterator
from contextlib import aclosing
from dataclasses import dataclass

from sse_starlette import ServerSentEvent

from app.contract import models
from app.conversations import log
from app.http.call import Call
from app.http.routing import Json
from app.protocols import asking, footer
from app.protocols.openai import errors
from app.protocols.openai.inert import Inert
from infra.errors import CitewellError
from infra.logs import log_crash
from infra.schema import Row

_FIELDS = {log.DELTA: "content", log.REASONING: "reasoning_content"}


@dataclass(frozen=True)
class _Ending:
    footer: str
    reason: str
    attached: Json
    usage: Json


@dataclass(frozen=True)
class Completion:
    call: Call
    body: models.OpenAiChatRequest
    run: Row
    ignored: list[Json]
    """Warnings for the developer, which the reader is spared."""

    async def whole(self) -> Json:
        events = await asking.whole(self.call, self.run)
        ending = self._ending(events[-1])
        said = {
            name: self._shown(Inert(), text, last=True)
            for kind, name in _FIELDS.items()
            if (text := "".join(event["text"] for event in events if event["type"] == kind))
        }
        said["content"] = said.get("content", "") + ending.footer
        message = {"role": "assistant", "refusal": None, **said, **ending.attached}
        choice = {"index": 0, "message": message, "logprobs": None, "finish_reason": ending.reason}
        return {**self._head("chat.completion"), "choices": [choice], "usage": ending.usage}

    def _shown(self, inert: Inert, text: str, *, last: bool = False) -> str:
        """Whoever turns the footer off is a program, and gets the text as it is."""
        return inert.feed(text, last=last) if self.body.footer else text

    async def streamed(self) -> AsyncIterator[ServerSentEvent]:
        filters = {name: Inert() for name in _FIELDS.values()}
        try:
            async with aclosing(asking.events(self.call, self.run)) as events:
                opening = {"role": "assistant"}
                async for event in events:
                    # With the first event: leaving before `events` has begun would cancel nothing.
                    if opening:
                        yield self._chunk({**opening, "content": ""})
                        opening = {}
                    if name := _FIELDS.get(event["type"]):
                        yield self._chunk({name: self._shown(filters[name], event["text"])})
            ending = self._ending(event)
        except Exception as error:
            yield _sent(errors.in_stream(_presentable(error), self.call.request_id))
        else:
            for name, inert in filters.items():
                if held := inert.feed("", last=True):
                    yield self._chunk({name: held})
            if ending.footer:
                yield self._chunk({"content": ending.footer})
            yield self._chunk(ending.attached, ending.reason)
            if self._reports_usage:
                yield _sent({**self._head(), "choices": [], "usage": ending.usage})
        yield ServerSentEvent("[DONE]", sep="\n")

    @property
    def _reports_usage(self) -> bool:
        return bool(self.body.stream_options and self.body.stream_options.include_usage)

    def _head(self, kind: str = "chat.completion.chunk") -> Json:
        return {
            "id": f"chatcmpl-{self.run.id}",
            "object": kind,
            "created": int(self.run.created_at.timestamp()),
            "model": self.body.model,
        }

    def _chunk(self, delta: Json, reason: str | None = None) -> ServerSentEvent:
        choice = {"index": 0, "delta": delta, "logprobs": None, "finish_reason": reason}
        usage = {"usage": None} if self._reports_usage else {}
        return _sent({**self._head(), "choices": [choice], **usage})

    def _ending(self, event: Json) -> _Ending:
        citations, warnings = event.get("citations", []), event.get("warnings", [])
        if event["type"] == log.COMPLETED:
            truncated = any(warning["code"] == "ANSWER_TRUNCATED" for warning in warnings)
            reason = "length" if truncated else "stop"
        elif (failure := asking.failure(event)).code == "CONTENT_FILTERED":
            reason, warnings = "content_filter", [failure.notice]
        else:
            raise failure
        usage = event.get("usage", {})
        read, written = (int(usage.get(name, 0)) for name in ("input_tokens", "output_tokens"))
        return _Ending(
            footer.written(self.call, citations, warnings, event["sensitivity"])
            if self.body.footer
            else "",
            reason,
            {
                "citations": citations,
                "warnings": warnings + self.ignored,
                "outcome": event.get("outcome"),
                "conversation_id": str(self.run.conversation_id),
            },
            {"prompt_tokens": read, "completion_tokens": written, "total_tokens": read + written},
        )


def _presentable(error: Exception) -> CitewellError:
    if isinstance(error, CitewellError):
        return error
    log_crash("stream crashed", error)
    return CitewellError("Something went wrong. The log has the cause.")


def _sent(data: Json) -> ServerSentEvent:
    return ServerSentEvent(json.dumps(data), sep="\n")
