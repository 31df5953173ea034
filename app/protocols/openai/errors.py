"""Errors as OpenAI's clients read them. The SDK picks its exception by the status."""

from fastapi import Request
from fastapi.responses import JSONResponse

from app.http.errors import error_body
from app.http.routing import Json
from app.protocols.routing import ProtocolRoute
from infra.errors import BadRequestError, CitewellError, ForbiddenError, UnauthenticatedError

_TYPES = {
    401: "authentication_error",
    403: "permission_error",
    404: "not_found_error",
    429: "rate_limit_error",
}
_IN_STREAM = (BadRequestError, 400), (UnauthenticatedError, 401), (ForbiddenError, 403)
_REFUSED_UPSTREAM = ("MODEL_PROVIDER_REFUSED", "TOOL_LIMIT")


def _shaped(status: int, error: Json) -> Json:
    usual = "invalid_request_error" if status < 500 else "server_error"
    param = next((problem["field"] for problem in error["details"].get("fields", ())), None)
    return {"error": {**error, "type": _TYPES.get(status, usual), "param": param}}


def in_stream(error: CitewellError, request_id: str) -> Json:
    status = next((status for kind, status in _IN_STREAM if isinstance(error, kind)), 500)
    return _shaped(status, error_body(error, request_id))


class OpenAiRoute(ProtocolRoute):
    def restate(self, request: Request, status: int, error: Json) -> JSONResponse:
        status = 502 if error["code"] in _REFUSED_UPSTREAM else 400 if status == 422 else status
        # The SDK would repeat these, to no purpose.
        headers = {"X-Should-Retry": "false"} if status in (409, 502) else None
        return JSONResponse(_shaped(status, error), status, headers)
