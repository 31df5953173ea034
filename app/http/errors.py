"""Turns every failure into the error envelope, and gives every response a request id."""

import re
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any
from uuid import uuid4

import structlog
from fastapi import FastAPI, Request
from fastapi.encoders import jsonable_encoder
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.contract.document import methods_at
from app.http.measuring import MeasuredRequest, measured_life
from infra import errors
from infra.logs import log_crash
from infra.text import storable

_STATUS: dict[type[errors.CitewellError], int] = {
    errors.BadRequestError: 400,
    errors.UnauthenticatedError: 401,
    errors.ForbiddenError: 403,
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.VersionMismatchError: 412,
    errors.TooLargeError: 413,
    errors.InvalidInputError: 422,
    errors.VersionRequiredError: 428,
    errors.RateLimitedError: 429,
    errors.UnavailableError: 503,
}
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "2"}}
_USABLE_REQUEST_ID = re.compile(r"[\w.:/+=@-]{1,128}", re.ASCII)
_MOST_PROBLEMS = 20


def error_body(error: errors.CitewellError, request_id: str) -> dict[str, Any]:
    return {**error.notice, "request_id": request_id, "details": jsonable_encoder(error.details)}


def invalid(problems: Sequence[Mapping[str, Any]], skip: int = 0) -> errors.InvalidInputError:
    """From pydantic's errors, leaving out the input that they quote."""
    fields = [
        {
            "field": storable(".".join(map(str, item["loc"][skip:] or item["loc"])))[:200],
            "message": _plain(storable(item["msg"])),
        }
        for item in problems[:_MOST_PROBLEMS]
    ]
    summary = "; ".join(f"{item['field']}: {item['message']}" for item in fields[:3])
    return errors.InvalidInputError(summary, fields=fields)


def _plain(message: str) -> str:
    if "should match pattern '^[^@" in message:
        return "is not an email address"
    return message.replace(r"should match pattern '\S'", "is blank")


def status_of(error: errors.CitewellError) -> int:
    return next((status for kind, status in _STATUS.items() if isinstance(error, kind)), 500)


def error_response(
    scope: Scope,
    error: errors.CitewellError,
    status: int | None = None,
    headers: Mapping[str, str] | None = None,
) -> JSONResponse:
    status = status or status_of(error)
    if isinstance(error, errors.RateLimitedError):
        headers = {"Retry-After": str(error.retry_after)}
    body = {"error": error_body(error, scope["state"]["request_id"])}
    return JSONResponse(body, status, headers or _HEADERS.get(status))


def add_error_handlers(app: FastAPI) -> None:
    @app.exception_handler(errors.CitewellError)
    async def ours(request: Request, error: errors.CitewellError) -> JSONResponse:
        return error_response(request.scope, error)

    @app.exception_handler(RequestValidationError)
    async def validation(request: Request, error: RequestValidationError) -> JSONResponse:
        return error_response(request.scope, invalid(error.errors(), skip=1))

    @app.exception_handler(HTTPException)
    async def framework(request: Request, error: HTTPException) -> JSONResponse:
        status = HTTPStatus(error.status_code)
        if status is HTTPStatus.NOT_FOUND:
            return error_response(request.scope, errors.NotFoundError())
        headers = None
        if status is HTTPStatus.METHOD_NOT_ALLOWED:
            headers = {"Allow": ", ".join(methods_at(request.url.path) or ["GET"])}
        described = errors.CitewellError(storable(error.detail), code=status.name)
        return error_response(request.scope, described, status, headers)


class Envelope:
    """The outermost layer of ours, so that crashes too get the envelope and the request id."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            with measured_life(scope):
                await self._app(scope, receive, send)
            return
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        received = Headers(scope=scope)
        sent = received.get("X-Request-ID", "")
        request_id = sent if _USABLE_REQUEST_ID.fullmatch(sent) else str(uuid4())
        scope.setdefault("state", {})["request_id"] = request_id
        started, measured = False, MeasuredRequest(scope, received)

        async def send_with_headers(message: Message) -> None:
            nonlocal started
            if message["type"] == "http.response.start":
                started = True
                headers = MutableHeaders(scope=message)
                headers["X-Request-ID"] = request_id
                headers["X-Content-Type-Options"] = "nosniff"
                headers.setdefault("Cache-Control", "no-store")
                measured.answered(message["status"], headers.get("Content-Type", ""))
            await send(message)

        with structlog.contextvars.bound_contextvars(request_id=request_id), measured:
            try:
                await self._app(scope, receive, send_with_headers)
            except Exception as error:
                log_crash("request crashed", error)
                if not started:
                    bug = errors.CitewellError("Something went wrong. The log has the cause.")
                    await error_response(scope, bug)(scope, receive, send_with_headers)
