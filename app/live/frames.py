"""What travels on the socket. `api/websocket/asyncapi.yaml` describes it."""

import json
from typing import Annotated, Any, NamedTuple, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from app.http.errors import error_body, invalid
from infra.errors import CitewellError, InvalidInputError
from infra.json_input import checked
from infra.text import storable

Json = dict[str, Any]

MAX_BYTES = 2**20
_MAX_ID_LENGTH = 128


class Event(NamedTuple):
    type: str
    payload: Json


class Closed(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Asked(Closed):
    id: Any
    type: str
    payload: Json | None = None
    idempotency_key: str | None = None
    if_match: str | None = None


class Authenticate(Closed):
    token: Annotated[str, Field(pattern=r"^[!-~]+$", max_length=2**15)]


class Unsubscribe(Closed):
    channel: str


class Subscribe(Unsubscribe):
    after: Annotated[int, Field(ge=0, lt=2**53)] | None = None
    presence: bool = True
    documents: bool = True


_Shape = TypeVar("_Shape", bound=Closed)


def _refuse_unknown(shape: type[Closed], given: Json) -> None:
    """At the first, as a frame can hold a hundred thousand."""
    for name in given:
        if name not in shape.model_fields:
            raise InvalidInputError.at(storable(name[:200]), "is not a field of this message")


def shaped(shape: type[_Shape], given: Json | None) -> _Shape:
    _refuse_unknown(shape, given or {})
    try:
        return shape.model_validate(given or {})
    except ValidationError as error:
        raise invalid(error.errors()) from None


def parse(text: str | None) -> Json:
    """A frame that can be replied to by its id."""
    if text is None:
        raise InvalidInputError.at("frame", "must be text, not binary")
    try:
        frame = json.loads(text)
    except (ValueError, RecursionError) as error:
        where = f" ({error})" if isinstance(error, json.JSONDecodeError) else ""
        raise InvalidInputError.at("frame", f"is not valid JSON{where}") from None
    if not isinstance(frame, dict):
        raise InvalidInputError.at("frame", "must be a JSON object")
    if type(frame.get("id")) not in (str, int) or len(str(frame["id"])) > _MAX_ID_LENGTH:
        problem = f"must be a string or an integer of up to {_MAX_ID_LENGTH} characters"
        raise InvalidInputError.at("id", problem)
    return frame


def request(frame: Json) -> Asked:
    """The payload's values are left to whoever takes it."""
    _refuse_unknown(Asked, frame)
    checked({name: value for name, value in frame.items() if name != "payload"}, ())
    return shaped(Asked, frame)


def success(payload: Json) -> Json:
    return {"success": True, "payload": payload}


def failure(error: CitewellError, request_id: str) -> Json:
    wait = {"retry_after": error.retry_after} if hasattr(error, "retry_after") else {}
    return {"success": False, "error": error_body(error, request_id), **wait}
