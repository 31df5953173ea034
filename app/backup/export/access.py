"""Finds the workspace that an operator names."""

import secrets
from uuid import UUID

import sqlalchemy as sa
from pydantic import SecretStr

from app.backup.faults import BackupError
from app.backup.source import Source
from app.cluster.connecting import obstacle, service_url
from app.settings import Settings
from app.workspaces.deletion import PURGE_WORKSPACE
from ingestion.tables import jobs
from policy.principals import ADMINISTRATOR_ID
from policy.scope import Tenant
from policy.service import PolicyService
from policy.tables import workspaces


def open_workspace(settings: Settings, source: Source, named: str) -> Tenant:
    keyed = settings.model_copy(update={"secret_key": SecretStr(source.secret_key)})
    url = service_url(keyed, source.owner_url)
    if problem := obstacle(url):
        advice = "" if settings.database_url else " On one machine, `citewell serve` migrates."
        raise BackupError(problem + advice)
    # Nobody signs in here, so the administrator's token is not needed.
    policy = PolicyService(url, 2, secrets.token_hex(), source.secret_key)
    # An id is never taken for a name, since anyone can name a workspace after another's id.
    try:
        which = workspaces.c.id == UUID(named)
    except ValueError:
        which = workspaces.c.name == named
    with policy.directory() as tx:
        ids = list(tx.execute(sa.select(workspaces.c.id).where(which)).scalars())
    tenants = [policy.tenant(id_, ADMINISTRATOR_ID) for id_ in ids]
    found = [tenant for tenant in tenants if not _is_deleted(tenant)]
    if not found:
        raise BackupError(f"No workspace has the name or id {named!r}.")
    if len(found) > 1:
        listed = ", ".join(str(tenant.workspace_id) for tenant in found[:20])
        raise BackupError(f"{len(found)} workspaces have this name. Give one's id: {listed}.")
    return found[0]


def _is_deleted(tenant: Tenant) -> bool:
    purge = jobs.c.subject_id == tenant.workspace_id, jobs.c.kind == PURGE_WORKSPACE.name
    with tenant.transaction() as tx:
        return tx.execute(tx.select(jobs, *purge)).first() is not None
