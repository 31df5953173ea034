from uuid import UUID

from app.contract import models
from app.http.call import Call, Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from app.identity.mail import MAIL_INVITATION, link
from infra.errors import NotFoundError
from ingestion.storage_use import bytes_used
from policy import invitations, members, quotas
from policy.principals import PrincipalKind
from policy.scope import TenantTx

routes = Routes()


def _granted(
    call: Call, body: models.MemberCreate | models.GroupGrantCreate | models.InvitationCreate
) -> tuple[str, str]:
    """The role and clearance that a request gives. They go into its audit event."""
    clearance = body.clearance or call.scope.default_clearance
    call.audit_details = {**body.model_dump(mode="json", exclude_none=True), "clearance": clearance}
    return body.role, clearance


@routes.operation("listMembers")
def list_members(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, members.visible(tx))


@routes.operation("addMember")
def add_member(call: Caller, body: models.MemberCreate) -> Json:
    user = call.services.policy.known_principal(body.principal_id)
    if user.kind is PrincipalKind.SERVICE:
        raise NotFoundError
    role, clearance = _granted(call, body)
    with call.transaction() as tx:
        call.write(
            tx, body, lambda: members.add(tx, user, role, clearance, body.status or "ACTIVE")
        )
        return call.tagged(members.access(tx, user.id))._asdict()


@routes.operation("getMember")
def get_member(call: Caller, principal_id: UUID) -> Json:
    with call.transaction() as tx:
        return call.tagged(members.access(tx, principal_id))._asdict()


@routes.operation("updateMember")
def update_member(call: Caller, principal_id: UUID, body: models.MemberUpdate) -> Json:
    call.audit_details = changes = body.model_dump(exclude_none=True)
    with call.transaction() as tx:

        def update() -> None:
            member = members.lock(tx, principal_id)
            call.require_match(member)
            members.change(tx, member, changes)

        call.write(tx, body, update)
        return call.tagged(members.access(tx, principal_id))._asdict()


@routes.operation("removeMember")
def remove_member(call: Caller, principal_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: members.remove(tx, principal_id))


@routes.operation("listGroupGrants")
def list_group_grants(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, members.visible_groups(tx))


@routes.operation("setGroupGrant")
def set_group_grant(call: Caller, body: models.GroupGrantCreate) -> Json:
    role, clearance = _granted(call, body)
    with call.transaction() as tx:
        grant_id = call.write(tx, body, lambda: members.set_group(tx, body.group, role, clearance))
        return members.access_group(tx, grant_id)._asdict()


@routes.operation("removeGroupGrant")
def remove_group_grant(call: Caller, group_grant_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: members.remove_group(tx, group_grant_id))


@routes.operation("listInvitations")
def list_invitations(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, invitations.visible(tx))


@routes.operation("createInvitation")
def create_invitation(call: Caller, body: models.InvitationCreate) -> Json:
    services, shown = call.services, {}
    role, clearance = _granted(call, body)
    if services.mailer:
        # Each one sends a mail to an address of the caller's choosing.
        per_minute = services.settings.sign_ins_per_minute
        services.rate_limiter.take(f"invitations {call.principal.id}", per_minute * 6)
    with call.transaction() as tx:

        def invite() -> UUID:
            made = invitations.create(tx, body.email, role, clearance, mailed=bool(services.mailer))
            if services.mailer:
                services.jobs.add(tx, MAIL_INVITATION, made)
            else:
                shown["url"] = link(
                    call.service_url, "invitation", invitations.issue_token(tx, made)
                )
            return made

        invitation = invitations.access(tx, call.write(tx, body, invite))
    return {**invitation._asdict(), **shown}


@routes.operation("revokeInvitation")
def revoke_invitation(call: Caller, invitation_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: invitations.revoke(tx, invitation_id))


@routes.operation("getQuota")
def get_quota(call: Caller) -> Json:
    with call.transaction() as tx:
        return show_quota(call, tx)


def show_quota(call: Call, tx: TenantTx) -> Json:
    used = {"storage_bytes_used": bytes_used(tx), "monthly_tokens_used": quotas.tokens_used(tx)}
    return {**vars(call.services.quotas.of(tx)), **used}
