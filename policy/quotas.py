"""A workspace's limits on stored bytes and on tokens sent to and received from providers."""

from dataclasses import dataclass

from sqlalchemy.dialects.postgresql import insert

from infra.errors import QuotaExceededError
from infra.schema import Row
from infra.statements import Statement
from policy.scope import TenantTx
from policy.tables import quotas

_THIS_MONTH = "CAST(date_trunc('month', now(), 'UTC') AS date)"
_OWN = Statement("SELECT storage_bytes, monthly_tokens FROM quotas WHERE workspace_id = :workspace")
_USED = Statement(
    f"SELECT tokens FROM token_usage WHERE workspace_id = :workspace AND month = {_THIS_MONTH}"
)
_CHARGE = Statement(f"""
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
        own = tx.first(_OWN)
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
    return sum(row.tokens for row in tx.rows(_USED))


def charge_tokens(tx: TenantTx, tokens: int) -> None:
    tx.rows(_CHARGE, tokens=tokens)
