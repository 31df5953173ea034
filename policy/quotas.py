"""A workspace's limits on stored bytes and on tokens sent to and received from providers."""

from dataclasses import dataclass

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from infra.errors import QuotaExceededError
from infra.schema import Row
from policy.scope import TenantTx
from policy.tables import quotas

_THIS_MONTH = "CAST(date_trunc('month', now(), 'UTC') AS date)"
_OWN = sa.text("SELECT storage_bytes, monthly_tokens FROM quotas WHERE workspace_id = :workspace")
_USED = sa.text(
    f"SELECT tokens FROM token_usage WHERE workspace_id = :workspace AND month = {_THIS_MONTH}"
)
_CHARGE = sa.text(f"""
    INSERT INTO token_usage (workspace_id, month, tokens)
    VALUES (:workspace, {_THIS_MONTH}, :tokens)
    ON CONFLICT (workspace_id, month) DO UPDATE SET tokens = token_usage.tokens + excluded.tokens
""")


@dataclass(frozen=True)
class Quotas:
    """The fields are the instance's defaults. None is no limit."""

    storage_bytes: int | None
    monthly_tokens: int | None

    def of(self, tx: TenantTx) -> "Quotas":
        own = tx.execute(_OWN, {"workspace": tx.scope.workspace_id}).first()
        values = {name: getattr(own, name, None) for name in vars(self)}
        return Quotas(**{n: getattr(self, n) if v is None else v for n, v in values.items()})

    def require_tokens(self, tx: TenantTx) -> None:
        """A call's size is known only afterwards, so calls under way can overshoot the limit."""
        limit = self.of(tx).monthly_tokens
        if limit is not None and tokens_used(tx) >= limit:
            raise QuotaExceededError(
                f"The workspace has used its {limit} model tokens for this month.",
                reason="TOKEN_QUOTA",
            )


def lock(tx: TenantTx) -> Row:
    """The workspace's own settings. Writers that count against a quota take turns on this row."""
    tx.execute(insert(quotas).values(workspace_id=tx.scope.workspace_id).on_conflict_do_nothing())
    return tx.one(tx.select(quotas).with_for_update())


def set_limits(tx: TenantTx, storage_bytes: int | None, monthly_tokens: int | None) -> None:
    limits = {"storage_bytes": storage_bytes, "monthly_tokens": monthly_tokens}
    tx.update(quotas, **limits, revision=quotas.c.revision + 1)


def tokens_used(tx: TenantTx) -> int:
    return int(tx.execute(_USED, {"workspace": tx.scope.workspace_id}).scalar() or 0)


def charge_tokens(tx: TenantTx, tokens: int) -> None:
    tx.execute(_CHARGE, {"workspace": tx.scope.workspace_id, "tokens": tokens})
