"""What a tool sent, in a form that JSONB can hold and a message can show."""

import math
from collections.abc import Mapping
from typing import Any

from infra.text import storable

MAX_DEPTH = 32
_EXCERPT = 500
_SHORTEST_SECRET = 8


def storable_json(value: Any, room: int = MAX_DEPTH) -> Any:
    """NaN and infinities become null. Too deep a value is a `ValueError`."""
    if isinstance(value, str):
        return storable(value)
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if not isinstance(value, dict | list):
        return value
    if not room:
        raise ValueError(f"The value is nested more than {MAX_DEPTH} deep.")
    if isinstance(value, list):
        return [storable_json(item, room - 1) for item in value]
    return {storable(key): storable_json(item, room - 1) for key, item in value.items()}


def excerpt(text: str, headers: Mapping[str, str]) -> str:
    """A tool's complaint may repeat the credentials that it was sent."""
    for value in headers.values():
        for word in value.split():
            if len(word) >= _SHORTEST_SECRET:
                text = text.replace(word, "[hidden]")
    return storable(text[:_EXCERPT])
