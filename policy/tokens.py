"""Random bearer secrets. Only their hashes are stored."""

import hashlib
import re
import secrets
from uuid import UUID

API_KEY = "cw"
INVITATION = "cwi"
SIGN_IN_LINK = "cwl"
SESSION = "cws"


def new_token(kind: str, workspace_id: UUID | None = None) -> str:
    """A workspace's token names it, so that even looking it up is under row-level security."""
    return "_".join([kind, *([workspace_id.hex] if workspace_id else []), secrets.token_hex(32)])


def workspace_of(kind: str, token: str) -> UUID | None:
    match = re.fullmatch(kind + r"_([0-9a-f]{32})_[0-9a-f]{64}", token)
    return UUID(match[1]) if match else None


def token_hash(token: str) -> bytes:
    # Tokens hold 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(token.encode()).digest()
