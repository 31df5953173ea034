"""Binds handlers to the contract's operations. The contract gives each its path and its guard."""

import time
from collections.abc import Callable, Coroutine
from typing import Any, TypeVar

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from starlette.requests import ClientDisconnect

from app.contract import models
from app.contract.document import Operation, operations
from app.http import guard
from app.http.bodies import LimitedRequest
from app.http.call import Call, services_of
from infra.errors import BadRequestError, CitewellError, InvalidInputError
from infra.json_input import checked

Json = dict[str, Any]
"""What a handler returns. It is validated against, and cut down to, the contract's schema."""

_Handler = TypeVar("_Handler", bound=Callable[..., Any])

_REPLAYED = {"Idempotent-Replayed": "true"}
_FRESH_SECONDS = 0.05
_BODY_LIMIT = 2**20
_FORM_OVERHEAD = 2**18


def _body_limit(request: Request, operation: Operation) -> int:
    limit = operation.definition.get("x-max-body-bytes", _BODY_LIMIT)
    if limit == "FILE":
        limit = services_of(request).settings.max_file_bytes + _FORM_OVERHEAD
    return int(limit)


def _check_query(request: Request, operation: Operation) -> None:
    # A misspelt filter that was ignored would return more than the caller asked for.
    for name, value in request.query_params.multi_items():
        checked({name: value}, ())
        if name not in operation.names("query") and not operation.foreign:
            raise InvalidInputError.at(name[:200], "is not a query parameter of this operation")


class GuardedRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        operation = operations()[str(self.operation_id)]
        body = operation.definition.get("requestBody", {})
        media_types = body.get("content", {})

        async def serve(request: Request) -> Response:
            if not operation.public:
                await run_in_threadpool(guard.admit, request, operation, counted=True)
                _check_query(request, operation)
            admitted_at = time.monotonic()
            limited = LimitedRequest(request, _body_limit(request, operation))
            try:
                if "application/json" in media_types:
                    if body.get("required") or await limited.body():
                        await limited.read_json()
                elif "multipart/form-data" in media_types:
                    await limited.read_form()
                # Holding back a body must not let a caller keep rights that have been taken away.
                if not operation.public and time.monotonic() - admitted_at > _FRESH_SECONDS:
                    await run_in_threadpool(guard.admit, request, operation)
                return await handle(limited)
            except ClientDisconnect:
                raise BadRequestError("The request body broke off.") from None
            finally:
                await limited.close()

        async def serve_guarded(request: Request) -> Response:
            try:
                response = await serve(request)
            except CitewellError as error:
                if guard.is_denial(error):
                    if await run_in_threadpool(guard.is_repeated_deletion, request.state.call):
                        return Response(status_code=204, headers=_REPLAYED)
                    await run_in_threadpool(guard.record_denial, request.state.call, error)
                raise
            call: Call = request.state.call
            response.headers.update(call.response_headers)
            if call.replayed:
                response.headers.update(_REPLAYED)
            return response

        return serve if operation.public else serve_guarded


class Routes:
    def __init__(self, route_class: type[GuardedRoute] = GuardedRoute) -> None:
        self.router = APIRouter(route_class=route_class)

    def operation(self, operation_id: str) -> Callable[[_Handler], _Handler]:
        operation = operations()[operation_id]
        guard.check_guardable(operation)
        schema = operation.response_schema
        return self.router.api_route(
            operation.path,
            methods=[operation.method],
            operation_id=operation_id,
            status_code=operation.success_status,
            response_model=getattr(models, schema) if schema else None,
            response_model_exclude_unset=True,
        )
