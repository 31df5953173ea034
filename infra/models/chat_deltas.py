"""Puts together what a stream sends in fragments."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field

from infra.models.chat import Reasoning, ToolCall

_MOST_CALL_CHARACTERS = 2**20
_OPEN, _CLOSE = "<think>", "</think>"


def text_of(value: object) -> str:
    if not isinstance(value, str | None):
        raise TypeError("Text was expected.")
    return value or ""


def count_of(value: float | None) -> int:
    return max(int(value or 0), 0)


class ThinkTags:
    """Tells a leading <think> block from the answer, wherever the chunks are cut."""

    def __init__(self) -> None:
        self._held = ""
        self._state = "start"

    def feed(self, text: str) -> Iterator[str | Reasoning]:
        text, self._held = self._held + text, ""
        if self._state == "start":
            if text.lstrip().startswith(_OPEN):
                text, self._state = text.lstrip().removeprefix(_OPEN), "thinking"
            elif _OPEN.startswith(text.lstrip()):
                text, self._held = "", text.lstrip()
            else:
                self._state = "answer"
        if self._state == "thinking":
            thought, closed, text = text.partition(_CLOSE)
            if closed:
                self._state = "gap"
            elif (cut := thought.rfind("<")) >= 0 and _CLOSE.startswith(thought[cut:]):
                thought, self._held = thought[:cut], thought[cut:]
            if thought:
                yield Reasoning(thought)
        if self._state == "gap" and (text := text.lstrip()):
            self._state = "answer"
        if text:
            yield text

    def flush(self) -> Iterator[str | Reasoning]:
        if self._held:
            yield Reasoning(self._held) if self._state == "thinking" else self._held


@dataclass
class _Call:
    id: str
    name: str = ""
    arguments: list[str] = field(default_factory=list)


class ToolCalls:
    """A new id is a new call even where the key repeats: Ollama has numbered every call 0."""

    def __init__(self) -> None:
        self._size = 0
        self._calls: list[_Call] = []
        self._latest: dict[object, _Call] = {}

    def __contains__(self, key: object) -> bool:
        return key in self._latest

    def add(
        self, key: object, id: object = None, name: object = None, arguments: object = None
    ) -> None:
        self._size += len(str((key, id, name, arguments)))
        if self._size > _MOST_CALL_CHARACTERS:
            raise ValueError("The tool calls are too long.")
        call = self._latest.get(key)
        if call is None or (id and id != call.id):
            call = self._latest[key] = _Call(text_of(id) or f"call_{len(self._calls)}")
            self._calls.append(call)
        call.name = text_of(name) or call.name
        whole = isinstance(arguments, dict)
        call.arguments.append(json.dumps(arguments) if whole else text_of(arguments))

    def settle(self, key: object, id: object, name: object, arguments: object) -> None:
        """The call in full, which replaces its fragments."""
        self.add(key, id, name)
        self._latest[key].arguments = [text_of(arguments)]

    def whole(self) -> tuple[ToolCall, ...]:
        return tuple(ToolCall(c.id, c.name, "".join(c.arguments) or "{}") for c in self._calls)
