from uuid import UUID

from app.contract import models
from app.http.call import Call, Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from policy import api_keys, workspaces
from policy.roles import Role
from policy.scope import Scope
from policy.sensitivity import Sensitivity

routes = Routes()


@routes.operation("getMe")
def get_me(call: Caller) -> Json:
    with call.services.policy.own_records(call.principal) as own:
        profile = own.profile()
        memberships = [
            {"workspace_id": row.id, "workspace_name": row.name, **row._asdict()}
            for row in own.tx.execute(own.workspaces().order_by("name"))
        ]
    return {**profile._asdict(), "principal_id": profile.id, "memberships": memberships}


@routes.operation("listWorkspaces")
def list_workspaces(call: Caller, page: Paging) -> Json:
    with call.services.policy.own_records(call.principal) as own:
        return page.of(own.tx, own.workspaces())


@routes.operation("createWorkspace")
def create_workspace(call: Caller, body: models.WorkspaceCreate) -> Json:
    policy = call.services.policy
    with call.instance.transaction() as tx:
        workspace_id = call.write(tx, body, lambda: policy.found_workspace(tx, body.name))
    return _workspace(call, policy.scope(call.principal, workspace_id, call.request_id))


@routes.operation("getWorkspace")
def get_workspace(call: Caller) -> Json:
    return _workspace(call, call.scope)


def _workspace(call: Call, scope: Scope) -> Json:
    with scope.transaction() as tx:
        workspace = call.tagged(workspaces.load(tx))
    return {**workspace._asdict(), "role": scope.role, "clearance": scope.clearance}


@routes.operation("listApiKeys")
def list_api_keys(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, api_keys.visible(tx))


@routes.operation("createApiKey")
def create_api_key(call: Caller, body: models.ApiKeyCreate) -> Json:
    token = api_keys.new_token(call.scope.workspace_id)
    role = Role(body.role)
    clearance = Sensitivity(body.clearance or call.scope.default_clearance)
    call.audit_details = {"role": role, "clearance": clearance}
    with call.transaction() as tx:
        key_id = call.write(
            tx,
            body,
            lambda: api_keys.create(tx, token, body.name, role, clearance, body.expires_at),
        )
        key = api_keys.access(tx, key_id)._asdict()
    return key if call.replayed else {**key, "token": token}


@routes.operation("revokeApiKey")
def revoke_api_key(call: Caller, api_key_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: api_keys.revoke(tx, api_key_id))
