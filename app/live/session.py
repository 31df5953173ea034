"""One socket, from its handshake to its close. Requests are taken one at a time, in order."""

import time
from collections.abc import Awaitable, Callable
from functools import partial
from uuid import uuid4

import anyio
import structlog
from fastapi import WebSocket
from fastapi.concurrency import run_in_threadpool

from app.http.call import Call
from app.http.errors import error_response
from app.live import frames
from app.live.caller import Caller
from app.live.channels import canonical
from app.live.frames import Asked, Json
from app.live.presence import Seat
from app.live.settings import SocketSettings
from app.live.subscriptions import Subscriptions
from app.live.wire import Wire
from infra.errors import CitewellError, ConflictError, InvalidInputError, UnauthenticatedError
from infra.logs import log_crash
from infra.observability.outlets import outlets

OPERATIONS = {
    "message.send": "sendMessage",
    "message.cancel": "cancelRun",
    "approval.decide": "decideApproval",
}
_LONGEST_FIRST = 40_000
TYPES = ("authenticate", "ping", "subscribe", "unsubscribe", *OPERATIONS)


class Session:
    def __init__(self, socket: WebSocket, settings: SocketSettings) -> None:
        self._socket, self._settings = socket, settings
        self._caller = Caller(socket)
        self._wire = Wire(socket, settings.stall_seconds)
        self._admitted: tuple[Call, Seat] | None = None

    async def run(self) -> None:
        began = time.monotonic()
        try:
            if await self._shake_hands():
                with self._wire.life:
                    await self._serve()
        except Exception as error:
            log_crash("socket crashed", error)
        finally:
            if self._admitted:
                await run_in_threadpool(self._admitted[1].leave)
        await self._wire.close()
        if self._admitted and outlets.routine_lines:
            scope = self._admitted[0].scope
            structlog.get_logger().info(
                "socket",
                code=self._wire.code,
                duration_ms=round((time.monotonic() - began) * 1000, 1),
                workspace_id=str(scope.workspace_id),
                principal_id=str(scope.principal.id),
            )

    async def _shake_hands(self) -> bool:
        try:
            if self._caller.check_handshake():
                await run_in_threadpool(self._admit)
        except CitewellError as error:
            self._socket.state.request_id = str(uuid4())
            await self._socket.send_denial_response(error_response(self._socket.scope, error))
            return False
        await self._socket.accept()
        return True

    def _admit(self) -> Call:
        call = self._caller.admit("getWorkspace")
        seat = Seat(call.scope)
        seat.take(self._settings.per_principal)
        self._admitted = call, seat
        return call

    async def _serve(self) -> None:
        if not self._admitted and (error := await self._await_token()):
            self._wire.refuse(error)
            return
        assert self._admitted
        most = self._settings.subscriptions
        subscriptions = Subscriptions(self._wire, self._caller, *self._admitted, most)
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(subscriptions.keep)
            while True:
                await self._reply(await self._wire.receive(), partial(self._do, subscriptions))
                subscriptions.start_new(tasks)

    async def _await_token(self) -> CitewellError | None:
        try:
            with anyio.fail_after(self._settings.token_seconds):
                text = await self._wire.receive()
        except TimeoutError:
            return UnauthenticatedError("No `authenticate` message came in time.")
        if len(text or "") > _LONGEST_FIRST:
            return UnauthenticatedError("The first message is too long to be `authenticate`.")
        return await self._reply(text, self._authenticate)

    async def _authenticate(self, asked: Asked) -> Json:
        if asked.type != "authenticate":
            raise UnauthenticatedError("The first message must be `authenticate`, with a token.")
        self._caller.use(frames.shaped(frames.Authenticate, asked.payload).token)
        call = await run_in_threadpool(self._admit)
        return frames.success({"principal_id": str(call.principal.id)})

    async def _reply(
        self, text: str | None, do: Callable[[Asked], Awaitable[Json]]
    ) -> CitewellError | None:
        frame: Json = {}
        refused = None
        try:
            frame = await run_in_threadpool(frames.parse, text)
            reply = await do(await run_in_threadpool(frames.request, frame))
        except CitewellError as error:
            refused, reply = error, frames.failure(error, str(uuid4()))
        await self._wire.send({"id": frame.get("id"), "type": "response", **reply})
        return refused

    async def _do(self, subscriptions: Subscriptions, asked: Asked) -> Json:
        if asked.type in OPERATIONS:
            # As over HTTP, a request that has begun is finished, with its records.
            with anyio.CancelScope(shield=True):
                return await self._caller.perform(OPERATIONS[asked.type], asked)
        match asked.type:
            case "ping":
                return frames.success({"pong": time.time_ns() // 10**6})
            case "subscribe":
                wanted = frames.shaped(frames.Subscribe, asked.payload)
                return frames.success(await subscriptions.add(wanted))
            case "unsubscribe":
                name = canonical(frames.shaped(frames.Unsubscribe, asked.payload).channel)
                await subscriptions.remove(name)
                return frames.success({"unsubscribed": True, "channel": name})
            case "authenticate":
                message = "This socket has a credential. Open another to use a new one."
                raise ConflictError(message, code="ALREADY_AUTHENTICATED")
        raise InvalidInputError.at("type", f"must be one of {', '.join(TYPES)}")
