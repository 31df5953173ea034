"""Reading request bodies, within limits on size and time."""

import asyncio

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.types import Message

from infra.errors import BadRequestError, InvalidInputError, TooLargeError
from infra.json_input import parse_json

MAX_FIELD_BYTES = 2**18
_STALL_SECONDS = 60
_PARSE_IN_PLACE_BYTES = 2**15


class LimitedRequest(Request):
    """Refuses a body past `limit`: at once when its length is declared, else as it arrives."""

    def __init__(self, request: Request, limit: int) -> None:
        super().__init__(request.scope, self._limited_receive)
        self._unlimited_receive = request.receive
        self._limit, self._received, self._more = limit, 0, True
        self._check_size(int(request.headers.get("Content-Length", 0)))

    def _check_size(self, size: int) -> None:
        if size > self._limit:
            message = f"The request body is larger than the limit of {self._limit} bytes."
            raise TooLargeError(message, limit_bytes=self._limit)

    async def _limited_receive(self) -> Message:
        try:
            async with asyncio.timeout(_STALL_SECONDS if self._more else None):
                message = await self._unlimited_receive()
        except TimeoutError:
            raise BadRequestError("The request body stopped arriving.") from None
        self._more = message.get("more_body", False)
        self._received += len(message.get("body", b""))
        self._check_size(self._received)
        return message

    async def read_json(self) -> None:
        """Parse the body ahead of FastAPI, which would hide the cause of any failure."""
        media_type = self.headers.get("Content-Type", "").partition(";")[0].strip().lower()
        if media_type != "application/json":
            raise InvalidInputError.at("Content-Type", "must be application/json")
        body = await self.body()
        if len(body) < _PARSE_IN_PLACE_BYTES:
            self._json = parse_json(body, "body")
        else:
            self._json = await run_in_threadpool(parse_json, body, "body")

    async def read_form(self) -> None:
        try:
            await self.form(max_files=4, max_fields=16, max_part_size=MAX_FIELD_BYTES)
        except HTTPException as error:
            raise InvalidInputError.at("body", "is not a well-formed multipart form") from error
