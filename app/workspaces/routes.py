from uuid import UUID

from app.contract import models
from app.http import credentials
from app.http.call import Call, Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from app.workspaces import deletion
from policy import api_keys, tokens, workspaces
from policy.decisions import actions_outside_workspace
from policy.roles import Role, actions_of
from policy.scope import Scope
from policy.sensitivity import Sensitivity

routes = Routes()


@routes.operation("getMe")
def get_me(call: Caller) -> Json:
    with call.services.policy.own_records(call.principal) as own:
        profile = own.profile()
        joined = own.with_standing(own.tx.execute(own.workspaces().order_by("name")).all())
    me = {
        **profile._asdict(),
        "principal_id": profile.id,
        "groups": call.principal.groups,
        "warnings": call.principal.warnings,
        "actions": actions_outside_workspace(
            call.principal, users_create_workspaces=call.services.settings.users_create_workspaces
        ),
        "memberships": [
            {**w, "workspace_id": w["id"], "workspace_name": w["name"]} for w in joined
        ],
    }
    if call.principal.session_id:
        me["csrf_token"] = credentials.csrf_token(call.request)
    return me


@routes.operation("listWorkspaces")
def list_workspaces(call: Caller, page: Paging) -> Json:
    with call.services.policy.own_records(call.principal) as own:
        rows, cursor = page.rows(own.tx, own.workspaces())
        return {"items": own.with_standing(rows), "next_cursor": cursor}


@routes.operation("createWorkspace")
def create_workspace(call: Caller, body: models.WorkspaceCreate) -> Json:
    policy = call.services.policy
    with call.instance.transaction() as tx:
        workspace_id = call.write(tx, body, lambda: policy.found_workspace(tx, body.name))
    return show_workspace(call, policy.scope(call.principal, workspace_id, call.request_id))


@routes.operation("getWorkspace")
def get_workspace(call: Caller) -> Json:
    return show_workspace(call, call.scope)


@routes.operation("updateWorkspace")
def update_workspace(call: Caller, body: models.WorkspaceCreate) -> Json:
    with call.transaction() as tx:

        def rename() -> None:
            call.require_match(workspaces.load(tx, lock=True))
            workspaces.rename(tx, body.name)

        call.write(tx, body, rename)
    return show_workspace(call, call.scope)


@routes.operation("deleteWorkspace")
def delete_workspace(call: Caller) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: deletion.delete(tx, call.services.jobs))


def show_workspace(call: Call, scope: Scope) -> Json:
    with scope.transaction() as tx:
        workspace = call.tagged(workspaces.load(tx))
    rights = {"role": scope.role, "clearance": scope.clearance, "actions": actions_of(scope.role)}
    return {**workspace._asdict(), **rights}


@routes.operation("listApiKeys")
def list_api_keys(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, api_keys.visible(tx))


@routes.operation("createApiKey")
def create_api_key(call: Caller, body: models.ApiKeyCreate) -> Json:
    token = tokens.new_token(tokens.API_KEY, call.scope.workspace_id)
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
