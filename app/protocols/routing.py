"""Guarded routes whose refusals are restated for another protocol's clients."""

import json
from collections.abc import Awaitable, Callable, Coroutine
from typing import Any, cast

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from app.http.routing import GuardedRoute, Json
from infra.errors import CitewellError, NotFoundError


class UnknownNameError(NotFoundError):
    """Says which field of the body found nothing. Missing, hidden and foreign still read alike."""

    def __init__(self, field: str, problem: str) -> None:
        fields = [{"field": field, "message": problem}]
        CitewellError.__init__(self, f"{field}: {problem}", fields=fields)


class ProtocolRoute(GuardedRoute):
    def restate(self, request: Request, status: int, error: Json) -> JSONResponse:
        """`error` is that of the native envelope."""
        raise NotImplementedError

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def serve(request: Request) -> Response:
            try:
                return await handle(request)
            except (CitewellError, RequestValidationError) as error:
                kind = CitewellError if isinstance(error, CitewellError) else RequestValidationError
                respond = request.app.exception_handlers[kind]
                native = await cast(Awaitable[Response], respond(request, error))
            described = json.loads(bytes(native.body))["error"]
            restated = self.restate(request, native.status_code, described)
            for name, value in native.headers.items():
                restated.headers.setdefault(name, value)
            return restated

        return serve
