"""A person or a machine, as the identity provider vouches for it."""

from dataclasses import dataclass

from infra.errors import Notice

MAX_SUBJECT_LENGTH = 255
MAX_NAME_LENGTH = 200
MAX_EMAIL_LENGTH = 254
MAX_GROUP_LENGTH = 200
MAX_GROUPS = 1000


@dataclass(frozen=True)
class Identity:
    """Only `issuer` and `subject` say who it is. Every string can be stored in Postgres.

    The other fields are what one token said. An access token often says less than the same
    user's ID token, so its silence is no reason to forget a name or an address.
    """

    issuer: str
    subject: str
    name: str
    email: str | None = None
    email_verified: bool = False
    groups: tuple[str, ...] = ()
    warnings: tuple[Notice, ...] = ()
