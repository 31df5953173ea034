"""The ways to sign in. Each records its success or its failure."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from uuid import UUID

from infra.errors import CitewellError, ConflictError, ForbiddenError, UnauthenticatedError
from infra.oidc.identity import Identity
from policy import audit, invitations, tokens
from policy.decisions import deny
from policy.identity import accounts, passwords, sessions
from policy.identity.sessions import NewSession
from policy.principals import Principal, PrincipalKind
from policy.roles import Action
from policy.scope import INSTANCE, TenantTx
from policy.service import PolicyService
from policy.tables import members


@dataclass
class Attempt:
    """A sign-in under way. `principal_id` is set as soon as it is known who is trying."""

    method: str
    request_id: str
    address: str
    principal_id: UUID | None = None


class SignIn:
    def __init__(
        self, policy: PolicyService, session_life: timedelta, local_accounts: bool
    ) -> None:
        self._policy = policy
        self._life = session_life
        self.local_accounts = local_accounts

    @contextmanager
    def attempt(self, method: str, request_id: str, address: str) -> Iterator[Attempt]:
        attempt = Attempt(method, request_id, address)
        try:
            yield attempt
        except (UnauthenticatedError, ConflictError) as error:
            self._record_failure(attempt, error)
            raise

    def by_password(self, attempt: Attempt, email: str, password: str) -> NewSession:
        self._require_local_accounts()
        wrong = UnauthenticatedError("The address or the password is wrong.")
        with self._policy.directory() as tx:
            user = accounts.find_local(tx, email)
        attempt.principal_id = user.id if user else None
        # Hashing is slow, so it holds no connection.
        if not passwords.matches(user.password_hash if user else None, password) or not user:
            raise wrong
        with self._policy.directory(user.id, attempt.request_id) as tx:
            if accounts.lock(tx, user.id).password_hash != user.password_hash:
                raise wrong
            return self._start(tx, attempt, user.id)

    def by_link(self, attempt: Attempt, token: str) -> NewSession:
        with self._policy.directory() as tx:
            link = sessions.claim_link(tx, token, self._policy.admin_seal)
            if link is None:
                raise invitations.unusable()
            user = accounts.load(tx, link.principal_id)
            if user.kind == PrincipalKind.USER:
                self._require_local_accounts()
                accounts.reclaim(tx, user, proves_email=link.mailed)
            return self._start(tx, attempt, user.id)

    def by_invitation(self, attempt: Attempt, token: str, name: str, password: str) -> NewSession:
        self._require_local_accounts()
        workspace_id = _invited_to(token)
        password_hash = passwords.hashed(password)
        with self._policy.directory() as tx:
            with tx.visiting(self._policy.tenant(workspace_id)) as inside:
                invitation = invitations.claim(inside, token)
            user_id = accounts.create_local(
                tx, name, invitation.email, password_hash, verified=invitation.mailed
            )
            with tx.visiting(
                self._policy.tenant(workspace_id, user_id, attempt.request_id)
            ) as inside:
                invitations.admit(inside, invitation, user_id)
            return self._start(tx, attempt, user_id)

    def by_provider(self, attempt: Attempt, identity: Identity) -> NewSession:
        with self._policy.directory(None, attempt.request_id) as tx:
            return self._start(
                tx, attempt, accounts.federated(tx, identity, signing_in=True).id, identity
            )

    def join(self, tx: TenantTx, principal: Principal, token: str) -> UUID:
        """Accept an invitation as someone who is signed in. Returns the workspace's id."""
        workspace = self._policy.tenant(_invited_to(token), principal.id, tx.scope.request_id)
        with tx.visiting(workspace) as inside:
            invitation = invitations.claim(inside, token)
            if accounts.load(inside, principal.id).email not in (None, invitation.email):
                message = "The invitation is for another address. Sign in with that one."
                deny("INVITED_OTHER_ADDRESS", message).enforce()
            invitations.admit(inside, invitation, principal.id)
        return workspace.workspace_id

    def vet_password_change(
        self, principal: Principal, current: str | None, new: str
    ) -> Callable[[TenantTx], UUID]:
        """Do the slow hashing, and return the change to make. A stolen session is not enough."""
        wrong = ForbiddenError("The current password is wrong.", reason="WRONG_PASSWORD")
        with self._policy.directory() as tx:
            user = accounts.load(tx, principal.id)
            by_link = sessions.began_by_link_just_now(tx, principal)
        if not (user.local and self.local_accounts):
            raise ConflictError("This account has no password here.", code="NOT_A_LOCAL_ACCOUNT")
        if not by_link and not passwords.matches(user.password_hash, current or ""):
            raise wrong
        new_hash = passwords.hashed(new)

        def change(tx: TenantTx) -> UUID:
            # The account may have been reset while we were hashing.
            if accounts.lock(tx, user.id).password_hash != user.password_hash:
                raise wrong
            if principal.session_id:
                sessions.access(tx, principal, principal.session_id)
            accounts.set_password(tx, user.id, new_hash, keep=principal.session_id)
            return principal.id

        return change

    def _require_local_accounts(self) -> None:
        if not self.local_accounts:
            message = "Local accounts are off. Sign in through the identity provider."
            raise UnauthenticatedError(message, code="LOCAL_ACCOUNTS_OFF")

    def _start(
        self, tx: TenantTx, attempt: Attempt, user_id: UUID, identity: Identity | None = None
    ) -> NewSession:
        attempt.principal_id = user_id
        if accounts.load(tx, user_id).status != "ACTIVE":
            raise accounts.suspended()
        groups, warnings = (identity.groups, identity.warnings) if identity else ((), ())
        self._record(tx, attempt, allowed=True)
        seal = self._policy.admin_seal
        return sessions.start(tx, user_id, attempt.method, self._life, seal, groups, warnings)

    def _record_failure(self, attempt: Attempt, error: CitewellError) -> None:
        with self._policy.directory() as tx:
            self._record(tx, attempt, allowed=False, reason=error.code)

    def _record(self, tx: TenantTx, attempt: Attempt, *, allowed: bool, **more: str) -> None:
        user_id = attempt.principal_id
        workspace_ids = accounts.workspaces_of(tx, user_id, members.c.by_choice) if user_id else []
        for workspace_id in [INSTANCE, *workspace_ids]:
            # Where the user is concerns the instance alone.
            details = {"address": attempt.address, **more} if workspace_id == INSTANCE else more
            with tx.visiting(
                self._policy.tenant(workspace_id, user_id, attempt.request_id)
            ) as inside:
                audit.record(
                    inside,
                    Action.SIGN_IN,
                    user_id,
                    allowed=allowed,
                    method=attempt.method,
                    **details,
                )


def _invited_to(token: str) -> UUID:
    workspace_id = tokens.workspace_of(tokens.INVITATION, token)
    if workspace_id is None:
        raise invitations.unusable()
    return workspace_id
