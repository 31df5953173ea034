"""A workspace's limits on stored bytes and on tokens sent to and received from providers."""

from dataclasses import dataclass

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from infra.errors import QuotaExceededError
from infra.schema import Row
from policy.scope import TenantTx
from policy.tables import quotas, token_usage

_THIS_MONTH = sa.cast(sa.func.date_trunc("month", sa.func.now(), "UTC"), sa.Date)


@dataclass(frozen=True)
class Quotas:
    """The fields are the instance's defaults. None is no limit."""

    storage_bytes: int | None
    monthly_tokens: int | None

    def of(self, tx: TenantTx) -> "Quotas":
        own = tx.execute(tx.select(quotas)).first()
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
    month = tx.execute(tx.select(token_usage, token_usage.c.month == _THIS_MONTH)).first()
    return int(month.tokens) if month else 0


def charge_tokens(tx: TenantTx, tokens: int) -> None:
    new = insert(token_usage).values(
        workspace_id=tx.scope.workspace_id, month=_THIS_MONTH, tokens=tokens
    )
    total = {"tokens": token_usage.c.tokens + tokens}
    tx.execute(new.on_conflict_do_update(constraint=token_usage.primary_key, set_=total))
