"""Jobs that mail links. The token is made as the mail goes out, so no job holds a secret."""

import structlog

from app.services import Services
from infra.errors import CitewellError, Notice
from infra.schema import Row
from ingestion.jobs.lease import Lease
from ingestion.jobs.queue import JobKind, Queue
from policy import invitations, workspaces
from policy.identity import accounts, sessions
from policy.scope import TenantTx
from policy.tables import invitations as invitation_table

MAIL_INVITATION = JobKind("MAIL_INVITATION", Queue.DELIVERIES, max_attempts=12)
MAIL_SIGN_IN_LINK = JobKind("MAIL_SIGN_IN_LINK", Queue.DELIVERIES)


def link(service_url: str, kind: str, token: str) -> str:
    """In the fragment, a token reaches no log, and fetching the link does not use it up."""
    return f"{service_url}/sign-in#{kind}={token}"


class _Mail:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._url = str(services.settings.public_url).rstrip("/")

    def _send(self, lease: Lease, recipient: str, subject: str, text: str) -> None:
        if self._services.mailer is None:
            raise CitewellError("No mail server is configured.", code="MAIL_NOT_CONFIGURED")
        self._services.mailer.send(recipient, subject, text)
        with lease.succeeding():
            pass

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        structlog.get_logger().error("a link could not be mailed", cause=error["message"])


class MailInvitation(_Mail):
    kind = MAIL_INVITATION

    def run(self, lease: Lease) -> None:
        with lease.transaction() as tx:
            invitation = tx.one(
                tx.select(invitation_table, invitation_table.c.id == lease.subject_id)
            )
            name = " ".join(workspaces.load(tx).name.split())
            token = invitations.issue_token(tx, invitation.id)
        text = (
            f'You are invited to the Citewell workspace "{name}". This link works once, '
            f"until {invitation.expires_at:%Y-%m-%d}:\n\n{link(self._url, 'invitation', token)}\n"
        )
        self._send(lease, invitation.email, "Your invitation to Citewell", text)


class MailSignInLink(_Mail):
    kind = MAIL_SIGN_IN_LINK

    def run(self, lease: Lease) -> None:
        with self._services.policy.directory() as tx:
            user = accounts.load_user(tx, lease.subject_id)
            token = sessions.issue_link(tx, user.id, seal=None)
        text = (
            "This link signs you in to Citewell. It works once, within 15 minutes:\n\n"
            f"{link(self._url, 'link', token)}\n\nIf you did not ask for it, ignore this mail.\n"
        )
        self._send(lease, user.email, "Sign in to Citewell", text)
