"""Reading request bodies: size limits, and JSON that Postgres can hold."""

import json
import math
from typing import Any

from fastapi import Request
from starlette.types import Message

from infra.errors import InvalidInputError, TooLargeError
from infra.text import is_storable, storable

_MAX_DEPTH = 32
# Prose may come from anywhere, so it is repaired. Names and ids are refused, never altered.
_PROSE = ("text", "content")


def parse_json(data: bytes | str, name: str) -> Any:
    try:
        parsed = json.loads(data)
    except (ValueError, RecursionError) as error:
        where = f" ({error})" if isinstance(error, json.JSONDecodeError) else ""
        raise InvalidInputError.at(name, f"is not valid JSON{where}") from None
    return checked(parsed, () if name == "body" else (name,))


def checked(value: Any, path: tuple[str | int, ...]) -> Any:
    def refuse(problem: str) -> InvalidInputError:
        return InvalidInputError.at(storable(".".join(map(str, path)))[:200] or "body", problem)

    if len(path) > _MAX_DEPTH:
        raise refuse(f"is nested more than {_MAX_DEPTH} levels deep")
    if isinstance(value, dict):
        return {checked(key, (*path, "")): checked(v, (*path, key)) for key, v in value.items()}
    if isinstance(value, list):
        return [checked(item, (*path, at)) for at, item in enumerate(value)]
    if isinstance(value, float) and not math.isfinite(value):
        raise refuse("must be a finite number")
    if isinstance(value, str) and not is_storable(value):
        if path and path[-1] in _PROSE and "metadata" not in path:
            return storable(value)
        raise refuse("holds a NUL character or half of a surrogate pair")
    return value


class LimitedRequest(Request):
    """Refuses a body past `limit`: at once when its length is declared, else as it arrives."""

    def __init__(self, request: Request, limit: int) -> None:
        too_large = TooLargeError(
            f"The request body is larger than the limit of {limit} bytes.", limit_bytes=limit
        )
        if int(request.headers.get("Content-Length", 0)) > limit:
            raise too_large
        received = 0

        async def receive() -> Message:
            nonlocal received
            message = await request.receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise too_large
            return message

        super().__init__(request.scope, receive)

    async def read_json(self) -> None:
        """Parse the body ahead of FastAPI, which would hide the cause of any failure."""
        media_type = self.headers.get("Content-Type", "").partition(";")[0].strip().lower()
        if media_type != "application/json":
            raise InvalidInputError.at("Content-Type", "must be application/json")
        self._json = parse_json(await self.body(), "body")
