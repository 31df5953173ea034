"""OpenAI's Responses API."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from infra.models.chat import Endpoint, Finish, Options, Pieces, Reasoning, Tool, Turn
from infra.models.chat_deltas import ToolCalls, count_of, text_of
from infra.models.chat_fallbacks import SAMPLING, WITHOUT_TOOLS, Fallback, Json, given
from infra.models.chat_faults import broke_off, filtered, reported
from infra.models.chat_history import Opaque, arguments_text, opaque_of
from infra.models.openai_api import OpenAIApi


@dataclass
class OpenAIResponsesModel:
    endpoint: Endpoint
    name: str

    def stream(self, turns: Sequence[Turn], options: Options) -> Pieces:
        effort = options.reasoning_effort and options.reasoning_effort.lower()
        body = given(
            model=self.name,
            input=[item for turn in turns for item in _items(turn)],
            stream=True,
            # The provider keeps every request and answer unless told not to.
            store=False,
            temperature=options.temperature,
            top_p=options.top_p,
            max_output_tokens=options.max_output_tokens,
            reasoning={"effort": effort, "summary": "auto"} if effort else None,
            tools=[_tool(tool) for tool in options.tools] or None,
            include=["reasoning.encrypted_content"] if options.tools else None,
        )
        fallbacks = [
            WITHOUT_TOOLS,
            Fallback("include", called=r"\binclude\b|encrypted.content"),
            *SAMPLING,
            Fallback("reasoning", {"reasoning": {"effort": effort}}, called="summar"),
            Fallback("reasoning"),
        ]
        return OpenAIApi(self.endpoint).stream("/responses", body, fallbacks, _read)


def _items(turn: Turn) -> Iterator[Json]:
    if turn.role == "tool":
        yield {"type": "function_call_output", "call_id": turn.tool_call_id, "output": turn.content}
        return
    yield from opaque_of(turn, "reasoning")
    if turn.content or not turn.tool_calls:
        yield _message(turn)
    for call in turn.tool_calls:
        # An item's own `id` would refer to a stored response.
        named = {"type": "function_call", "call_id": call.id, "name": call.name}
        yield {**named, "arguments": arguments_text(call)}


def _message(turn: Turn) -> Json:
    if not turn.images:
        return {"role": turn.role, "content": turn.content}
    images = [
        {"type": "input_image", "image_url": one.data_url, "detail": "auto"} for one in turn.images
    ]
    return {"role": turn.role, "content": [*images, {"type": "input_text", "text": turn.content}]}


def _tool(tool: Tool) -> Json:
    return {
        "type": "function",
        "name": tool.name,
        "description": tool.description,
        "parameters": dict(tool.input_schema),
        # Strict mode takes only a subset of JSON Schema.
        "strict": False,
    }


def _reasoning(item: Json, opaque: Opaque) -> Json:
    summary = [opaque.text(part["text"]) for part in item.get("summary") or ()]
    return given(
        type="reasoning",
        # The API demands this id, and looks nothing up when the encrypted content comes with it.
        id=opaque.text(item.get("id")) or None,
        summary=[{"type": "summary_text", "text": text} for text in summary if text],
        encrypted_content=opaque.text(item["encrypted_content"]),
    )


def _read(events: Iterable[Json]) -> Pieces:
    calls, opaque, ended = ToolCalls(), Opaque(), None
    thoughts: list[Json] = []
    for event in events:
        item = event.get("item") or {}
        match event.get("type"):
            case "response.output_text.delta" if event["delta"]:
                yield text_of(event["delta"])
            case "response.reasoning_summary_text.delta" | "response.reasoning_text.delta":
                yield Reasoning(text_of(event["delta"]))
            case "response.reasoning_summary_part.added" if event.get("summary_index"):
                yield Reasoning("\n\n")
            case "response.output_item.added" if item["type"] == "function_call":
                calls.add(item.get("id"), item["call_id"], item["name"])
            case "response.function_call_arguments.delta":
                calls.add(event["item_id"], arguments=event["delta"])
            case "response.output_item.done" if item["type"] == "function_call":
                calls.settle(item.get("id"), item["call_id"], item["name"], item["arguments"])
            case "response.output_item.done" if item["type"] == "reasoning":
                if item.get("encrypted_content"):
                    thoughts.append(_reasoning(item, opaque))
            case "response.refusal.delta" | "response.refusal.done":
                raise filtered()
            case "response.completed" | "response.incomplete":
                ended = event
            case "response.failed":
                raise reported(event["response"].get("error"))
            case "error":
                raise reported(event)
    if ended is None:
        raise broke_off()
    if (ended["response"].get("incomplete_details") or {}).get("reason") == "content_filter":
        raise filtered()
    usage = ended["response"].get("usage") or {}
    yield Finish(
        truncated=ended["type"] == "response.incomplete",
        input_tokens=count_of(usage.get("input_tokens")),
        output_tokens=count_of(usage.get("output_tokens")),
        tool_calls=calls.whole(),
        opaque=opaque.whole(thoughts) if calls.whole() else (),
    )
