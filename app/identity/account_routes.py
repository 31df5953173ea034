"""What a signed-in person does with their own account."""

from uuid import UUID

from fastapi import Response

from app.contract import models
from app.http import credentials
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from app.workspaces.routes import show_workspace
from infra.signing import Signer
from policy.identity import sessions

routes = Routes()


@routes.operation("signOut")
def sign_out(call: Caller, response: Response) -> None:
    if session_id := call.principal.session_id:
        with call.directory() as tx:
            sessions.end(tx, call.principal, session_id)
            call.audit(tx, session_id)
    credentials.set_cookie(call.request, response, credentials.SESSION, "", 0)


@routes.operation("setPassword")
def set_password(call: Caller, body: models.PasswordChange) -> None:
    me, services = call.principal, call.services
    # The record of an idempotent request keeps a quick hash of it, which must not be of a password.
    given = Signer(services.secret_key, "password change").sign(body.model_dump_json())
    if retry := call.attempt(given):
        with call.directory() as tx:
            if retry.earlier(tx) is not None:
                return
    services.rate_limiter.take(f"password {me.id}", services.settings.sign_ins_per_minute)
    change = services.sign_in.vet_password_change(me, body.current_password, body.new_password)
    with call.directory() as tx:
        call.write(tx, given, lambda: change(tx))


@routes.operation("acceptInvitation")
def accept_invitation(call: Caller, body: models.LinkToken) -> Json:
    sign_in = call.services.sign_in
    with call.directory() as tx:
        workspace_id = call.write(tx, body, lambda: sign_in.join(tx, call.principal, body.token))
    scope = call.services.policy.scope(call.principal, workspace_id, call.request_id)
    return show_workspace(call, scope)


@routes.operation("listSessions")
def list_sessions(call: Caller, page: Paging) -> Json:
    current = call.principal.session_id
    with call.directory() as tx:
        return page.of(
            tx,
            sessions.of(call.principal),
            lambda row: {**row._asdict(), "current": row.id == current},
        )


@routes.operation("revokeSession")
def revoke_session(call: Caller, session_id: UUID) -> None:
    with call.directory() as tx:
        call.write(tx, None, lambda: sessions.end(tx, call.principal, session_id))
