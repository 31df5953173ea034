"""What a model wrote, made fit to be stored and sent back to it."""

import json
from collections.abc import Iterable

from infra.models.chat import ToolCall, Turn
from infra.models.chat_deltas import text_of
from infra.models.chat_fallbacks import Json

_MOST_OPAQUE_BYTES = 1_000_000


def arguments_of(call: ToolCall) -> Json:
    """Servers parse the calls in a history, and refuse it unless each holds a JSON object."""
    try:
        arguments = json.loads(call.arguments)
        # Python reads NaN and lone surrogates, which no request can carry.
        json.dumps(arguments, allow_nan=False, ensure_ascii=False).encode()
    except (ValueError, RecursionError):
        return {}
    return arguments if isinstance(arguments, dict) else {}


def arguments_text(call: ToolCall) -> str:
    return call.arguments if arguments_of(call) else "{}"


def opaque_of(turn: Turn, *types: str) -> list[Json]:
    return [dict(one) for one in turn.opaque if one.get("type") in types]


class Opaque:
    """Signed reasoning is refused if altered, so all of it is kept or none."""

    def __init__(self) -> None:
        self._size = 0
        self._fit = True

    def text(self, value: object) -> str:
        """The text to keep, which is none once there has been too much."""
        text = text_of(value)
        self._size += len(text)
        # JSONB holds neither NUL nor a lone surrogate.
        unfit = "\0" in text or text.encode(errors="replace").decode() != text
        self._fit &= not unfit and self._size <= _MOST_OPAQUE_BYTES
        return text if self._fit else ""

    def whole(self, items: Iterable[Json]) -> tuple[Json, ...]:
        kept = tuple(items)
        return kept if self._fit and len(json.dumps(kept)) <= _MOST_OPAQUE_BYTES else ()
