"""Anthropic's Messages API."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from infra.models.anthropic_api import AnthropicApi
from infra.models.chat import Endpoint, Finish, Image, Options, Pieces, Reasoning, Turn
from infra.models.chat_deltas import ToolCalls, count_of, text_of
from infra.models.chat_fallbacks import SAMPLING, WITHOUT_TOOLS, Fallback, Json, given
from infra.models.chat_faults import broke_off, filtered
from infra.models.chat_history import Opaque, arguments_of, opaque_of

# The API demands a cap, and thinking counts towards it.
_CAP, _THINKING_CAP = 4096, 16384
_BUDGETS = {"LOW": 1024, "MEDIUM": 4096, "HIGH": 8192}
_INPUTS = ("input_tokens", "cache_creation_input_tokens", "cache_read_input_tokens")
_THINKING_MISSING = re.compile("expected `thinking`|must start with a thinking block")


@dataclass
class AnthropicChatModel:
    endpoint: Endpoint
    name: str

    def stream(self, turns: Sequence[Turn], options: Options) -> Pieces:
        effort = options.reasoning_effort
        cap = options.max_output_tokens or (_THINKING_CAP if effort else _CAP)
        tools = [
            {"name": one.name, "description": one.description, "input_schema": {**one.input_schema}}
            for one in options.tools
        ]
        body = given(
            model=self.name,
            system="\n\n".join(turn.content for turn in turns if turn.role == "system") or None,
            messages=_messages(turn for turn in turns if turn.role != "system"),
            stream=True,
            max_tokens=cap,
            tools=tools or None,
        )
        if effort:
            # Thinking rules out the sampling options.
            body["thinking"] = {"type": "adaptive", "display": "summarized"}
            body["output_config"] = {"effort": effort.lower()}
            fallbacks = _thinking_fallbacks(min(_BUDGETS[effort], cap // 2))
        else:
            body |= given(temperature=options.temperature, top_p=options.top_p)
            fallbacks = list(SAMPLING)
        return AnthropicApi(self.endpoint).stream(
            "/v1/messages", body, [WITHOUT_TOOLS, *fallbacks], _read
        )


def _thinking_fallbacks(budget: int) -> list[Fallback]:
    """Older models think within a budget, of which LOW is the least, or not at all."""
    budgeted = {"type": "enabled", "budget_tokens": budget} if budget >= _BUDGETS["LOW"] else None
    return [
        Fallback("thinking", {"thinking": budgeted}, called="adaptive"),
        Fallback("output_config", called="output_config|effort"),
        Fallback("thinking"),
        # Some refuse to think on from calls whose reasoning could not be kept.
        Fallback("thinking", refusal=_THINKING_MISSING),
    ]


def _messages(turns: Iterable[Turn]) -> list[Json]:
    messages: list[Json] = []
    for turn in turns:
        role, blocks = "assistant" if turn.role == "assistant" else "user", _blocks(turn)
        # The results of parallel calls must all be in the message that follows the calls.
        if role == "user" and messages and messages[-1]["content"][-1]["type"] == "tool_result":
            messages[-1]["content"] += blocks
        elif blocks:
            messages.append({"role": role, "content": blocks})
    return messages


def _blocks(turn: Turn) -> list[Json]:
    # The API rejects a blank text block.
    text = [{"type": "text", "text": turn.content}] if turn.content.strip() else []
    content = [*map(_image, turn.images), *text]
    if turn.role == "tool":
        return [given(type="tool_result", tool_use_id=turn.tool_call_id, content=content or None)]
    calls = [
        {"type": "tool_use", "id": call.id, "name": call.name, "input": arguments_of(call)}
        for call in turn.tool_calls
    ]
    return [*opaque_of(turn, "thinking", "redacted_thinking"), *content, *calls]


def _image(image: Image) -> Json:
    source = {"type": "base64", "media_type": image.media_type, "data": image.base64}
    return {"type": "image", "source": source}


class _Thoughts:
    def __init__(self) -> None:
        self._opaque = Opaque()
        self._blocks: dict[object, Json] = {}

    def add(self, index: object, part: Json) -> None:
        keep = self._opaque.text
        if part["type"] == "redacted_thinking":
            self._blocks[index] = {"type": "redacted_thinking", "data": keep(part["data"])}
            return
        block = self._blocks.setdefault(index, {"type": "thinking", "thinking": ""})
        block["thinking"] += keep(part.get("thinking"))
        if part.get("signature"):
            block["signature"] = keep(part["signature"])

    def signed(self) -> tuple[Json, ...]:
        blocks = self._blocks.values()
        return self._opaque.whole(b for b in blocks if b.get("signature") or b.get("data"))


def _read(events: Iterable[Json]) -> Pieces:
    calls, thoughts, reason = ToolCalls(), _Thoughts(), None
    usage: Json = {}
    for event in events:
        part = event.get("delta") or event.get("content_block") or {}
        # Counts are running totals, and a later event may leave some of them null.
        usage |= given(**(event.get("message", event).get("usage") or {}))
        reason = part.get("stop_reason") or reason
        match part.get("type"):
            case "text" | "text_delta" if part["text"]:
                yield text_of(part["text"])
            case "thinking" | "thinking_delta" | "signature_delta" | "redacted_thinking":
                thoughts.add(event.get("index"), part)
                if part.get("thinking"):
                    yield Reasoning(text_of(part["thinking"]))
            case "tool_use":
                calls.add(event["index"], part["id"], part["name"])
            case "input_json_delta" if event["index"] in calls:
                calls.add(event["index"], arguments=part["partial_json"])
    if reason is None:
        raise broke_off()
    if reason == "refusal":
        raise filtered()
    yield Finish(
        truncated=reason in ("max_tokens", "model_context_window_exceeded", "pause_turn"),
        input_tokens=sum(count_of(usage.get(name)) for name in _INPUTS),
        output_tokens=count_of(usage.get("output_tokens")),
        tool_calls=calls.whole(),
        opaque=thoughts.signed() if calls.whole() else (),
    )
