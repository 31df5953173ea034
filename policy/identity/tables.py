"""Tables of the ways that people sign in. They belong to no workspace."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from infra.schema import Time, created_at, metadata, optional, required


def _principal(**options: Any) -> sa.Column[Any]:
    return required("principal_id", sa.Uuid, sa.ForeignKey("principals.id"), **options)


local_accounts = sa.Table(
    "local_accounts",
    metadata,
    _principal(primary_key=True),
    required("email", sa.Text, unique=True),
    optional("password_hash", sa.Text),
)

federated_identities = sa.Table(
    "federated_identities",
    metadata,
    required("issuer", sa.Text, primary_key=True),
    required("subject", sa.Text, primary_key=True),
    _principal(unique=True),
)

sessions = sa.Table(
    "sessions",
    metadata,
    required("id", sa.Uuid, primary_key=True),
    created_at(),
    _principal(index=True),
    required("token_hash", sa.LargeBinary, unique=True),
    required("method", sa.Text),
    required("expires_at", Time),
    required("groups", ARRAY(sa.Text)),
    required("warnings", JSONB),
    # For the administrator: which administrator token was in force. A new one ends the session.
    optional("seal", sa.Text),
)

sign_in_links = sa.Table(
    "sign_in_links",
    metadata,
    required("token_hash", sa.LargeBinary, primary_key=True),
    _principal(),
    optional("seal", sa.Text),
    required("expires_at", Time),
)
