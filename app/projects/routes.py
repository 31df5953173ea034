from uuid import UUID

from app.contract import models
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from policy import projects
from policy.roles import Role

routes = Routes()


@routes.operation("listProjects")
def list_projects(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, projects.visible(tx))


@routes.operation("createProject")
def create_project(call: Caller, body: models.ProjectCreate) -> Json:
    visibility = body.visibility or "WORKSPACE"
    with call.transaction() as tx:
        project_id = call.write(tx, body, lambda: projects.create(tx, body.name, visibility))
        return call.tagged(projects.access(tx, project_id))._asdict()


@routes.operation("getProject")
def get_project(call: Caller, project_id: UUID) -> Json:
    with call.transaction() as tx:
        return call.tagged(projects.access(tx, project_id))._asdict()


@routes.operation("listProjectMembers")
def list_project_members(call: Caller, project_id: UUID, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, projects.members_of(tx, project_id))


@routes.operation("addProjectMember")
def add_project_member(call: Caller, project_id: UUID, body: models.ProjectMemberCreate) -> Json:
    member_id = body.principal_id
    call.audit_details = body.model_dump(mode="json")
    with call.transaction() as tx:
        call.write(
            tx, body, lambda: projects.set_member(tx, project_id, member_id, Role(body.role))
        )
        return projects.access_member(tx, project_id, member_id)._asdict()


@routes.operation("removeProjectMember")
def remove_project_member(call: Caller, project_id: UUID, principal_id: UUID) -> None:
    call.audit_details = {"project_id": str(project_id)}
    with call.transaction() as tx:
        call.write(tx, None, lambda: projects.remove_member(tx, project_id, principal_id))
