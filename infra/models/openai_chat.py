"""Chat Completions, from OpenAI and the servers that imitate it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from infra.models.chat import (
    Endpoint,
    Finish,
    Kind,
    Options,
    Pieces,
    Reasoning,
    Tool,
    ToolCall,
    Turn,
)
from infra.models.chat_deltas import ThinkTags, ToolCalls, count_of, text_of
from infra.models.chat_fallbacks import SAMPLING, WITHOUT_TOOLS, Fallback, Json, given
from infra.models.chat_faults import broke_off, filtered
from infra.models.chat_history import arguments_text
from infra.models.openai_api import OpenAIApi

# Hosted reasoning models reject `max_tokens`, and Ollama silently ignores the newer name.
_NEWER_CAP = (Kind.OPENAI_CHAT, Kind.AZURE, Kind.XAI)


@dataclass
class OpenAIChatModel:
    endpoint: Endpoint
    name: str

    def stream(self, turns: Sequence[Turn], options: Options) -> Pieces:
        cap, other_cap = "max_tokens", "max_completion_tokens"
        if self.endpoint.kind in _NEWER_CAP:
            cap, other_cap = other_cap, cap
        body = given(
            model=self.name,
            messages=[_message(turn) for turn in turns],
            stream=True,
            stream_options={"include_usage": True},
            temperature=options.temperature,
            top_p=options.top_p,
            reasoning_effort=options.reasoning_effort and options.reasoning_effort.lower(),
            tools=[_tool(tool) for tool in options.tools] or None,
            **{cap: options.max_output_tokens},
        )
        fallbacks = [
            WITHOUT_TOOLS,
            Fallback(cap, {other_cap: options.max_output_tokens}),
            Fallback("stream_options", called="stream_options|include_usage"),
            *SAMPLING,
            Fallback("reasoning_effort", called="reasoning.?effort|thinking"),
        ]
        return OpenAIApi(self.endpoint).stream("/chat/completions", body, fallbacks, _read)


def _message(turn: Turn) -> Json:
    if turn.role == "tool":
        return {"role": "tool", "tool_call_id": turn.tool_call_id, "content": turn.content}
    if calls := [_call(call) for call in turn.tool_calls]:
        return {"role": turn.role, "content": turn.content or None, "tool_calls": calls}
    if not turn.images:
        return {"role": turn.role, "content": turn.content}
    images = [{"type": "image_url", "image_url": {"url": one.data_url}} for one in turn.images]
    return {"role": turn.role, "content": [*images, {"type": "text", "text": turn.content}]}


def _call(call: ToolCall) -> Json:
    function = {"name": call.name, "arguments": arguments_text(call)}
    return {"id": call.id, "type": "function", "function": function}


def _tool(tool: Tool) -> Json:
    schema = dict(tool.input_schema)
    function = {"name": tool.name, "description": tool.description, "parameters": schema}
    return {"type": "function", "function": function}


def _read(chunks: Iterable[Json]) -> Pieces:
    tags, calls, reason = ThinkTags(), ToolCalls(), None
    usage: Json = {}
    for chunk in chunks:
        usage = chunk.get("usage") or usage
        # Azure's first chunk, and everyone's usage chunk, has no choices.
        for choice in chunk.get("choices") or ():
            reason = choice.get("finish_reason") or reason
            delta = choice.get("delta") or {}
            if delta.get("refusal") or reason == "content_filter":
                raise filtered()
            if thought := text_of(delta.get("reasoning") or delta.get("reasoning_content")):
                yield Reasoning(thought)
            yield from tags.feed(text_of(delta.get("content")))
            for call in delta.get("tool_calls") or ():
                part = call.get("function") or {}
                calls.add(
                    call.get("index"), call.get("id"), part.get("name"), part.get("arguments")
                )
    # The SDK ends quietly when a stream is cut, so only a finish reason proves it whole.
    if reason in (None, "error", "abort"):
        raise broke_off()
    yield from tags.flush()
    read = count_of(usage.get("prompt_tokens"))
    # A server may count reasoning in the total alone.
    rest = count_of(usage.get("total_tokens")) - read
    written = max(count_of(usage.get("completion_tokens")), rest)
    yield Finish(reason == "length", read, written, calls.whole())
