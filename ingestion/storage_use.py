"""The bytes that count against a workspace's storage quota."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from infra.errors import QuotaExceededError
from ingestion.tables import uploads
from policy import quotas
from policy.scope import TenantTx
from retrieval.tables import versions


def bytes_used(tx: TenantTx) -> int:
    """The original bytes of every version until it is purged, and of uploads under way."""
    sizes = sa.union_all(
        sa.select(versions.c.size_bytes).where(tx.here(versions)),
        sa.select(uploads.c.size_bytes).where(tx.here(uploads), uploads.c.declared.is_not(None)),
    ).subquery()
    return int(tx.execute(sa.select(sa.func.sum(sizes.c.size_bytes))).scalar() or 0)


@contextmanager
def within_quota(tx: TenantTx, defaults: quotas.Quotas) -> Iterator[None]:
    """Refuse what the body of the `with` adds, if that takes the workspace past its quota."""
    limit = defaults.of(tx).storage_bytes
    if limit is None:
        yield
        return
    quotas.lock(tx)
    before = bytes_used(tx)
    yield
    if (after := bytes_used(tx)) > max(limit, before):
        raise QuotaExceededError(
            f"The workspace would hold {after} bytes, and its quota is {limit}. "
            "Delete documents, or ask the administrator for more.",
            reason="STORAGE_QUOTA",
            limit_bytes=limit,
        )
