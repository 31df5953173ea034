from uuid import UUID

from app.contract import models
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from policy import members, projects
from policy.roles import Role
from policy.tables import projects as project_table

routes = Routes()


@routes.operation("listProjects")
def list_projects(call: Caller, page: Paging, archived: bool | None = None) -> Json:
    only = [] if archived is None else [project_table.c.archived == archived]
    with call.transaction() as tx:
        return page.of(tx, projects.visible(tx).where(*only))


@routes.operation("createProject")
def create_project(call: Caller, body: models.ProjectCreate) -> Json:
    visibility = body.visibility or "WORKSPACE"
    call.audit_details = {"visibility": visibility}
    with call.transaction() as tx:
        project_id = call.write(tx, body, lambda: projects.create(tx, body.name, visibility))
        return call.tagged(projects.access(tx, project_id))._asdict()


@routes.operation("getProject")
def get_project(call: Caller, project_id: UUID) -> Json:
    with call.transaction() as tx:
        return call.tagged(projects.access(tx, project_id))._asdict()


@routes.operation("updateProject")
def update_project(call: Caller, project_id: UUID, body: models.ProjectUpdate) -> Json:
    call.audit_details = body.model_dump(exclude_none=True, exclude={"name"})
    with call.transaction() as tx:

        def update() -> None:
            members.begin_change(tx)
            projects.require_update(tx, project_id)
            project = projects.access(tx, project_id)
            call.require_match(project)
            projects.update(tx, project, body.model_dump(exclude_none=True))

        call.write(tx, body, update)
        return call.tagged(projects.access(tx, project_id))._asdict()


@routes.operation("listProjectMembers")
def list_project_members(call: Caller, project_id: UUID, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, projects.members_of(tx, project_id))


@routes.operation("addProjectMember")
def add_project_member(call: Caller, project_id: UUID, body: models.ProjectMemberCreate) -> Json:
    member = call.services.policy.known_principal(body.principal_id)
    call.audit_details = body.model_dump(mode="json")
    with call.transaction() as tx:
        call.write(tx, body, lambda: projects.set_member(tx, project_id, member, Role(body.role)))
        return projects.access_member(tx, project_id, member.id)._asdict()


@routes.operation("removeProjectMember")
def remove_project_member(call: Caller, project_id: UUID, principal_id: UUID) -> None:
    call.audit_details = {"project_id": str(project_id)}
    member = call.services.policy.known_principal(principal_id)
    with call.transaction() as tx:
        call.write(tx, None, lambda: projects.remove_member(tx, project_id, member))


@routes.operation("listProjectGroups")
def list_project_groups(call: Caller, project_id: UUID, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, projects.groups_of(tx, project_id))


@routes.operation("addProjectGroup")
def add_project_group(call: Caller, project_id: UUID, body: models.ProjectGroupCreate) -> Json:
    call.audit_details = {**body.model_dump(), "project_id": str(project_id)}
    role = Role(body.role)
    with call.transaction() as tx:
        grant_id = call.write(
            tx, body, lambda: projects.set_group(tx, project_id, body.group, role)
        )
        return projects.access_group(tx, project_id, grant_id)._asdict()


@routes.operation("removeProjectGroup")
def remove_project_group(call: Caller, project_id: UUID, project_group_id: UUID) -> None:
    call.audit_details = {"project_id": str(project_id)}
    with call.transaction() as tx:
        call.write(tx, None, lambda: projects.remove_group(tx, project_id, project_group_id))
