"""Tells whether a secret key is the one that an instance signs its audit log with."""

from collections.abc import Sequence
from typing import Any

from infra.database import Database
from infra.signing import Signer
from policy.audit.macs import Head, head_seal
from policy.scope import Tenant

# Writers set a damaged head aside by making `used_at` infinite.
NEWEST_HEADS = """
    SELECT workspace_id, lane, position, mac, witnessed, seal FROM audit_heads
    WHERE isfinite(used_at) ORDER BY used_at DESC LIMIT 3
"""


def sealed_with(secret_key: str, heads: Sequence[Sequence[Any]]) -> bool:
    """`heads` are rows of `NEWEST_HEADS`. With none, any key will do."""
    signer, unconnected = Signer(secret_key, "audit"), Database("", 1)
    for workspace_id, lane, position, mac, witnessed, seal in heads:
        tenant = Tenant(unconnected, signer, workspace_id, None, None)
        if head_seal(tenant, Head(lane, position, mac), witnessed) == seal:
            return True
    return not heads
