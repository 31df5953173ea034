"""The checks before every handler, and before any of the body is read.

Their order is the point: 401, then 404 for each id in the path, then 403, and only then anything
about the input. So no answer tells a caller about a resource that is hidden from them.
"""

from uuid import UUID

from fastapi import Request

from app.contract.document import Operation
from app.http.call import Call
from app.http.credentials import authenticate, check_csrf, key_scope
from app.http.resources import BY_NAME, IN_INSTANCE, IN_WORKSPACE
from infra.errors import (
    BadRequestError,
    CitewellError,
    ForbiddenError,
    InvalidInputError,
    NotFoundError,
)
from policy.decisions import decide_outside_workspace
from policy.roles import Action
from policy.scope import INSTANCE

_MAX_KEY_LENGTH = 255


def _inner_ids(operation: Operation) -> list[str]:
    return [name for name in operation.names("path") if name != "workspace_id"]


def check_guardable(operation: Operation) -> None:
    if operation.public:
        return
    known = IN_WORKSPACE | BY_NAME if "workspace_id" in operation.names("path") else IN_INSTANCE
    if unknown := set(_inner_ids(operation)) - known.keys():
        raise TypeError(f"{operation.id}: no access check for {sorted(unknown)}")
    if operation.names("path") or operation.method != "GET":
        Action(operation.definition["x-action"])


def admit(request: Request, operation: Operation, *, counted: bool = False) -> Call:
    """Raises unless the caller may make this call now. An open stream asks again as it goes."""
    granted = key_scope(request)
    principal = granted.principal if granted else authenticate(request)
    call = request.state.call = Call(request, operation, principal, granted=granted)
    if counted:
        per_minute = call.services.settings.requests_per_minute
        call.services.rate_limiter.take(f"principal {call.principal.id}", per_minute)
    try:
        for name in operation.names("path"):
            if name not in BY_NAME:
                call.ids[name] = UUID(request.path_params[name])
    except ValueError:
        raise NotFoundError from None
    check_csrf(request, call.principal)
    if "workspace_id" in call.ids:
        _admit_to_workspace(call)
    elif "x-action" in operation.definition:
        _admit_outside_workspace(call)

    key = request.headers.get("Idempotency-Key", "")
    if not key and operation.requires("Idempotency-Key"):
        message = "Send an Idempotency-Key header, so that this request is safe to retry."
        raise BadRequestError(message, code="IDEMPOTENCY_KEY_REQUIRED")
    if len(key) > _MAX_KEY_LENGTH:
        raise InvalidInputError.at("Idempotency-Key", f"is over {_MAX_KEY_LENGTH} characters")
    return call


def readmit(call: Call) -> Call:
    """The caller's rights as of now. `call` stays the one whose headers the response gets."""
    try:
        return admit(call.request, call.operation)
    finally:
        call.request.state.call = call


def _admit_to_workspace(call: Call) -> None:
    workspace_id = call.ids["workspace_id"]
    policy = call.services.policy
    call.granted = call.granted or policy.scope(call.principal, workspace_id, call.request_id)
    if _inner_ids(call.operation):
        with call.transaction() as tx:
            for name in _inner_ids(call.operation):
                if name in BY_NAME:
                    call.ids[name] = BY_NAME[name](tx, call.request.path_params[name])
                else:
                    IN_WORKSPACE[name](tx, call)
    call.scope.require(call.action)


def _admit_outside_workspace(call: Call) -> None:
    if call.ids:
        with call.directory() as tx:
            for name, resource_id in call.ids.items():
                IN_INSTANCE[name](tx, call.principal, resource_id)
    open_to_users = call.services.settings.users_create_workspaces
    decide_outside_workspace(
        call.principal, call.action, users_create_workspaces=open_to_users
    ).enforce()


def is_repeated_deletion(call: Call) -> bool:
    """A retried deletion finds nothing because it worked. Only its own author has the record."""
    retry = call.attempt(None) if call.operation.method == "DELETE" else None
    if retry is None:
        return False
    workspace_id = call.ids.get("workspace_id", INSTANCE)
    with call.services.policy.tenant(workspace_id, call.principal.id).transaction() as tx:
        return retry.was_done(tx)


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
