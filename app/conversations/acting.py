"""The rights of whoever asked for a job, as they stand now."""

from infra.errors import ForbiddenError, NotFoundError
from ingestion.jobs.lease import Lease
from policy.principals import Principal
from policy.scope import Scope
from policy.service import PolicyService


def asker_scope(policy: PolicyService, lease: Lease) -> Scope:
    principal = Principal.from_json(lease.job.arguments["principal"])
    if refusal := policy.barred(principal.id, lease.tenant.workspace_id):
        refusal.enforce()
    try:
        return policy.scope(principal, lease.tenant.workspace_id, lease.job.request_id)
    except NotFoundError:
        raise ForbiddenError("The asker is no longer a member of the workspace.") from None
