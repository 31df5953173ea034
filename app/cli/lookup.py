"""Turns the names of workspaces and projects into ids, and picks the default workspace."""

from app.cli.errors import CliError, Json
from citewell.connection import Connection

WORKSPACES = "/v1/workspaces"
DEFAULT_NAME = "Default"
# Commands that race to create the default workspace share this key, and so get the same one.
_DEFAULT_KEY = "citewell-cli-default-workspace"


def workspace_path(client: Connection, wanted: str | None, *, may_create: bool = False) -> str:
    """The prefix of the workspace's routes."""
    workspaces = list(client.items(WORKSPACES))
    if wanted and wanted != DEFAULT_NAME:
        chosen = _pick("workspace", workspaces, wanted)
    else:
        chosen = _default(client, workspaces, by_name=bool(wanted), may_create=may_create)
    return f"{WORKSPACES}/{chosen['id']}"


def project_id(client: Connection, workspace: str, wanted: str | None) -> str | None:
    if wanted is None:
        return None
    return str(_pick("project", list(client.items(f"{workspace}/projects")), wanted)["id"])


def document_fields(
    client: Connection, workspace: str, project: str | None, sensitivity: str | None
) -> Json:
    """Only those that were given, since a document keeps the others."""
    fields = {"project_id": project_id(client, workspace, project), "sensitivity": sensitivity}
    return {name: value for name, value in fields.items() if value is not None}


def lacks_default(client: Connection, wanted: str | None) -> bool:
    """Whether `workspace_path` would create the workspace if it were allowed to."""
    if wanted and wanted != DEFAULT_NAME:
        return False
    names = [workspace["name"] for workspace in client.items(WORKSPACES)]
    return DEFAULT_NAME not in names and can_create(client)


def create_workspace(client: Connection, name: str) -> Json:
    key = _DEFAULT_KEY if name == DEFAULT_NAME else None
    return client.post(WORKSPACES, {"name": name}, key=key)


def _default(
    client: Connection, workspaces: list[Json], *, by_name: bool, may_create: bool
) -> Json:
    # The list is newest first, and a later namesake must not take over.
    for workspace in reversed(workspaces):
        if workspace["name"] == DEFAULT_NAME:
            return workspace
    if may_create and can_create(client):
        return create_workspace(client, DEFAULT_NAME)
    if by_name:
        return _pick("workspace", workspaces, DEFAULT_NAME)
    if len(workspaces) == 1:
        return workspaces[0]
    if not workspaces:
        raise CliError("NO_WORKSPACE", "There are no documents yet. Run `citewell add PATH` first.")
    raise CliError(
        "NO_WORKSPACE", f"Choose a workspace with --workspace. Yours are: {_names(workspaces)}."
    )


def can_create(client: Connection) -> bool:
    return bool(client.get("/v1/me")["kind"] != "SERVICE")


def _pick(kind: str, candidates: list[Json], wanted: str) -> Json:
    found = (
        [item for item in candidates if item["id"] == wanted.lower()]
        or [item for item in candidates if item["name"] == wanted]
        or [item for item in candidates if item["name"].casefold() == wanted.casefold()]
    )
    if len(found) > 1:
        ids = ", ".join(item["id"] for item in found)
        raise CliError("AMBIGUOUS_NAME", f'Several {kind}s are named "{wanted}". Use an id: {ids}.')
    if not found:
        known = f"Yours are: {_names(candidates)}." if candidates else "You have none."
        fix = " `citewell workspaces create NAME` makes one." if kind == "workspace" else ""
        raise CliError("NOT_FOUND", f'There is no {kind} "{wanted}". {known}{fix}')
    return found[0]


def _names(items: list[Json], limit: int = 10) -> str:
    names = ", ".join(item["name"] for item in items[:limit])
    return names if len(items) <= limit else f"{names} and {len(items) - limit} more"
