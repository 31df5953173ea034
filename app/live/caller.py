"""Who is on a socket. All that it asks for is an HTTP request of theirs, made in this process."""

import json
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit
from uuid import UUID, uuid4

from fastapi import Request, WebSocket
from starlette.datastructures import Headers
from starlette.types import Message

from app.contract.document import Operation, operations
from app.http import credentials, guard
from app.http.call import Call, service_url
from app.live.frames import Asked, Json
from infra.errors import BadRequestError, CitewellError, ForbiddenError, InvalidInputError

_FROM_THE_HANDSHAKE = ("app", "router", "asgi", "http_version", "server", "client", "root_path")
_DEFAULT_PORTS = {"http": 80, "https": 443}
# The operations' own messages speak of headers.
_REWORDED = {
    "IDEMPOTENCY_KEY_REQUIRED": "Send an `idempotency_key`, so that this request is safe to retry.",
    "VERSION_REQUIRED": "Send the resource's ETag as `if_match`.",
}


def _origin(url: str) -> tuple[str, str | None, int | None] | None:
    with suppress(ValueError):
        parts = urlsplit(url)
        return parts.scheme, parts.hostname, parts.port or _DEFAULT_PORTS.get(parts.scheme)
    return None


class Caller:
    def __init__(self, socket: WebSocket) -> None:
        self._socket = socket
        sent = socket.headers
        self._headers = {n: sent[n] for n in ("host", "authorization", "cookie") if n in sent}

    def check_handshake(self) -> bool:
        """Return whether it carries a credential."""
        if self._socket.scope["query_string"]:
            raise BadRequestError(
                "This address takes no query. Send a token as `Authorization: Bearer <token>`, "
                "or in an `authenticate` message."
            )
        request, origin = self._request("getWorkspace", {}), self._socket.headers.get("Origin")
        if origin is not None and _origin(origin) != (_origin(service_url(request)) or ()):
            message = (
                "The Origin is not the service's own. Behind a proxy, set CITEWELL_PUBLIC_URL."
            )
            raise ForbiddenError(message, reason="ORIGIN_FOREIGN")
        if credentials.bearer(request):
            self._headers.pop("cookie", None)
            return True
        if not credentials.cookie(request, credentials.SESSION):
            return False
        if origin is None:
            message = "A session's cookie counts only with an Origin header."
            raise ForbiddenError(message, reason="ORIGIN_MISSING")
        # The Origin has proved what this token proves for a request.
        self._headers["x-csrf-token"] = credentials.csrf_token(request)
        return True

    def use(self, token: str) -> None:
        self._headers["authorization"] = f"Bearer {token}"

    def admit(self, operation_id: str, **ids: str) -> Call:
        """Pass the operation's guard, and do no more of it."""
        request = self._request(operation_id, ids)
        try:
            return guard.admit(request, operations()[operation_id], counted=True)
        except CitewellError as error:
            if guard.is_denial(error):
                guard.record_denial(request.state.call, error)
            raise

    async def perform(self, operation_id: str, asked: Asked) -> Json:
        """The reply. The payload holds the ids of the operation's path, and its body."""
        operation, body = operations()[operation_id], dict(asked.payload or {})
        ids = {name: body.pop(name, None) for name in operation.names("path")[1:]}
        for name, value in ids.items():
            if not isinstance(value, str):
                raise InvalidInputError.at(name, "is required, as a string")
        if body and not operation.request_schema:
            raise InvalidInputError.at("payload", f"takes only {', '.join(ids)}")
        try:
            data = json.dumps(body, ensure_ascii=False).encode(errors="surrogatepass")
        except RecursionError:
            raise InvalidInputError.at("payload", "is nested too deeply") from None
        more = {
            "content-type": "application/json",
            "idempotency-key": asked.idempotency_key,
            "if-match": asked.if_match,
        }
        scope = self._scope(operation, ids, {name: v for name, v in more.items() if v})
        answer: list[Message] = []

        async def receive() -> Message:
            return {"type": "http.request", "body": data}

        async def send(message: Message) -> None:
            answer.append(message)

        await self._socket.app(scope, receive, send)
        return _reply(answer)

    def _request(self, operation_id: str, ids: dict[str, Any]) -> Request:
        return Request(self._scope(operations()[operation_id], ids, {}))

    def _scope(self, operation: Operation, ids: Json, more: dict[str, str]) -> Json:
        handshake = self._socket.scope
        named = {name: _segment(value) for name, value in (handshake["path_params"] | ids).items()}
        return {
            **{name: handshake[name] for name in _FROM_THE_HANDSHAKE},
            "type": "http",
            "scheme": handshake["scheme"].replace("ws", "http"),
            "method": operation.method,
            "path": operation.path.format(**named),
            "path_params": named,
            "query_string": b"",
            "headers": [
                *Headers(self._headers).raw,
                *((name.encode(), value.encode()) for name, value in more.items()),
            ],
            "state": {"request_id": str(uuid4())},
        }


def _segment(given: str) -> str:
    """What is no id is not found, as in any path. It must not lead to another route."""
    try:
        return str(UUID(given))
    except ValueError:
        return "-"


def _reply(answer: list[Message]) -> Json:
    start, *parts = answer
    headers, body = Headers(raw=start["headers"]), json.loads(b"".join(p["body"] for p in parts))
    reply: Json = {"success": start["status"] < 400}
    if reply["success"]:
        reply["payload"] = body
    else:
        error = reply["error"] = body["error"]
        error["message"] = _REWORDED.get(error["code"], error["message"])
    if "ETag" in headers:
        reply["etag"] = headers["ETag"]
    if "Idempotent-Replayed" in headers:
        reply["replayed"] = True
    if "Retry-After" in headers:
        reply["retry_after"] = int(headers["Retry-After"])
    return reply
