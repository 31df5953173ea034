from uuid import UUID

import sqlalchemy as sa

from app.contract import models
from app.http.call import Call, Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from app.identity.mail import MAIL_SIGN_IN_LINK, link
from app.members.routes import show_quota
from infra.errors import ConflictError
from infra.schema import Row
from policy import quotas
from policy.decisions import deny
from policy.identity import accounts, sessions
from policy.principals import PrincipalKind
from policy.scope import Tenant, TenantTx
from policy.tables import principals, workspaces

routes = Routes()


def _workspace(call: Call, workspace_id: UUID) -> Tenant:
    return call.services.policy.tenant(workspace_id, call.principal.id, call.request_id)


def _tell_workspaces(call: Call, tx: TenantTx, user: Row) -> None:
    for workspace_id in accounts.workspaces_of(tx, user.id):
        with tx.visiting(_workspace(call, workspace_id)) as inside:
            call.audit(inside, user.id, **call.audit_details)


@routes.operation("listUsers")
def list_users(call: Caller, page: Paging, email: str | None = None) -> Json:
    only = [] if email is None else [principals.c.email == accounts.canonical(email)]
    with call.directory() as tx:
        return page.of(tx, accounts.users().where(*only))


@routes.operation("getUser")
def get_user(call: Caller, user_id: UUID) -> Json:
    with call.directory() as tx:
        return call.tagged(accounts.load_user(tx, user_id))._asdict()


@routes.operation("updateUser")
def update_user(call: Caller, user_id: UUID, body: models.UserUpdate) -> Json:
    call.audit_details = {"status": body.status}
    with call.directory() as tx:

        def update() -> None:
            user = accounts.lock(tx, user_id)
            call.require_match(user)
            accounts.set_status(tx, user, body.status)
            _tell_workspaces(call, tx, user)

        call.write(tx, body, update)
    return get_user(call, user_id)


@routes.operation("createSignInLink")
def create_sign_in_link(call: Caller, user_id: UUID) -> Json:
    services = call.services
    with call.directory() as tx:
        user = accounts.load_user(tx, user_id)
        is_user = user.kind == PrincipalKind.USER
        if is_user and not (user.local and services.sign_in.local_accounts):
            message = "This user signs in through the identity provider."
            raise ConflictError(message, code="NOT_A_LOCAL_ACCOUNT")
        # A link is a new credential, so a session, which may be stolen, must not extend itself.
        if not is_user and call.principal.session_id:
            deny("NEEDS_ADMINISTRATOR_TOKEN", "This takes the administrator token.").enforce()
        shown: Json = {"mailed": is_user and bool(services.mailer)}
        call.audit_details = dict(shown)

        def create() -> None:
            if shown["mailed"]:
                services.jobs.add(tx, MAIL_SIGN_IN_LINK, user_id)
            else:
                token = sessions.issue_link(tx, user_id, seal=services.policy.admin_seal)
                shown["url"] = link(call.service_url, "link", token)
            if is_user:
                _tell_workspaces(call, tx, user)

        call.write(tx, None, create)
    return shown


@routes.operation("listAllWorkspaces")
def list_all_workspaces(call: Caller, page: Paging) -> Json:
    with call.directory() as tx:
        return page.of(tx, sa.select(workspaces))


@routes.operation("getWorkspaceQuota")
def get_workspace_quota(call: Caller, managed_workspace_id: UUID) -> Json:
    with _workspace(call, managed_workspace_id).transaction() as tx:
        call.tagged(quotas.lock(tx))
        return show_quota(call, tx)


@routes.operation("setWorkspaceQuota")
def set_workspace_quota(call: Caller, managed_workspace_id: UUID, body: models.QuotaLimits) -> Json:
    call.audit_details = body.model_dump()
    with call.directory() as tx:

        def update() -> None:
            with tx.visiting(_workspace(call, managed_workspace_id)) as inside:
                call.require_match(quotas.lock(inside))
                quotas.set_limits(inside, body.storage_bytes, body.monthly_tokens)
                call.audit(inside, managed_workspace_id, **call.audit_details)

        call.write(tx, body, update)
    return get_workspace_quota(call, managed_workspace_id)
