"""The checks before every handler, and before any of the body is read.

Their order is the point: 401, then 404 for each id in the path, then 403, and only then anything
about the input. So no answer tells a caller about a resource that is hidden from them.
"""

from collections.abc import Callable
from uuid import UUID

from fastapi import Request

from app.contract.document import Operation
from app.conversations import store as conversations
from app.http.call import Call
from app.services import Services
from infra.errors import (
    BadRequestError,
    CitewellError,
    ForbiddenError,
    InvalidInputError,
    NotFoundError,
    UnauthenticatedError,
)
from ingestion import library, uploads
from policy import api_keys, projects
from policy.decisions import decide_outside_workspace
from policy.principals import Principal
from policy.roles import Action
from policy.scope import INSTANCE, MemberTx
from retrieval import documents, traces

_MAX_KEY_LENGTH = 255

# How to load each kind of id that a path can hold. A route with any other does not start.
ACCESS: dict[str, Callable[[MemberTx, dict[str, UUID]], object]] = {
    "api_key_id": lambda tx, ids: api_keys.access(tx, ids["api_key_id"]),
    "project_id": lambda tx, ids: projects.access(tx, ids["project_id"]),
    "principal_id": lambda tx, ids: projects.access_member(
        tx, ids["project_id"], ids["principal_id"]
    ),
    "upload_id": lambda tx, ids: uploads.access(tx, ids["upload_id"]),
    "document_id": lambda tx, ids: documents.access(tx, ids["document_id"]),
    "job_id": lambda tx, ids: library.access_job(tx, ids["job_id"]),
    "trace_id": lambda tx, ids: traces.access(tx, ids["trace_id"]),
    "conversation_id": lambda tx, ids: conversations.access(tx, ids["conversation_id"]),
    "run_id": lambda tx, ids: conversations.access_run(tx, ids["run_id"]),
}


def check_guardable(operation: Operation) -> None:
    inner = set(operation.names("path")) - {"workspace_id"}
    if operation.public:
        return
    if unknown := inner - ACCESS.keys():
        raise TypeError(f"{operation.id}: no access check for {sorted(unknown)}")
    if operation.names("path") or operation.method != "GET":
        Action(operation.definition["x-action"])


def authenticate(request: Request) -> Principal:
    services: Services = request.app.state.services
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not token.strip():
        raise UnauthenticatedError("Send a token as `Authorization: Bearer <token>`.")
    return services.policy.authenticate(token.strip())


def admit(request: Request, operation: Operation) -> Call:
    """Raises unless the caller may make this call now. An open stream asks again as it goes."""
    call = request.state.call = Call(request, operation, authenticate(request))
    try:
        for name in operation.names("path"):
            call.ids[name] = UUID(request.path_params[name])
    except ValueError:
        raise NotFoundError from None
    if "workspace_id" in call.ids:
        _admit_to_workspace(call)
    elif "x-action" in operation.definition:
        decide_outside_workspace(call.principal, call.action).enforce()

    key = request.headers.get("Idempotency-Key", "")
    if not key and operation.requires("Idempotency-Key"):
        message = "Send an Idempotency-Key header, so that this request is safe to retry."
        raise BadRequestError(message, code="IDEMPOTENCY_KEY_REQUIRED")
    if len(key) > _MAX_KEY_LENGTH:
        raise InvalidInputError.at("Idempotency-Key", f"is over {_MAX_KEY_LENGTH} characters")
    return call


def _admit_to_workspace(call: Call) -> None:
    workspace_id = call.ids["workspace_id"]
    call.granted = call.services.policy.scope(call.principal, workspace_id, call.request_id)
    if inner := [name for name in call.ids if name != "workspace_id"]:
        with call.transaction() as tx:
            try:
                for name in inner:
                    ACCESS[name](tx, call.ids)
            except NotFoundError:
                # A retried deletion finds nothing because it worked. `Call.write` replays it.
                retry = call.attempt(None) if call.operation.method == "DELETE" else None
                if not retry or retry.earlier(tx) is None:
                    raise
    call.scope.require(call.action)


def is_denial(error: CitewellError) -> bool:
    # A taken external id is the one thing that tells a caller of a hidden document.
    return isinstance(error, ForbiddenError | NotFoundError) or error.code == "EXTERNAL_ID_TAKEN"


def record_denial(call: Call, error: CitewellError) -> None:
    """Hidden and missing resources are recorded alike, as telling them apart would show."""
    if "x-action" in call.operation.definition:
        call.services.policy.record_denial(
            call.principal,
            call.ids.get("workspace_id", INSTANCE),
            call.request_id,
            call.action,
            [None, *call.ids.values()][-1],
            operation=call.operation.id,
            reason=error.details.get("reason", error.code),
        )
