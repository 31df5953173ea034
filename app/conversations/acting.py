"""The rights of whoever asked for a job, as they stand now."""

from infra.errors import ForbiddenError, NotFoundError
from ingestion.jobs.lease import Lease
from policy.principals import Principal
from policy.scope import Scope, Tenant
from policy.service import PolicyService


def asker_scope(policy: PolicyService, lease: Lease) -> Scope:
    return current_scope(
        policy, Principal.from_json(lease.job.arguments["principal"]), lease.tenant
    )


def current_scope(policy: PolicyService, principal: Principal, tenant: Tenant) -> Scope:
    if refusal := policy.barred(principal.id, tenant.workspace_id):
        refusal.enforce()
    try:
        return policy.scope(principal, tenant.workspace_id, tenant.request_id)
    except NotFoundError:
        raise ForbiddenError("The asker is no longer a member of the workspace.") from None
