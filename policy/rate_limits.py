"""Rate limits, counted in Postgres so that all replicas share them."""

import hashlib
import math
from datetime import timedelta

import sqlalchemy as sa

from infra.errors import RateLimitedError
from infra.statements import Statement
from policy.service import PolicyService
from policy.tables import rate_limits

# A leaky bucket: each request puts off the moment at which the key is idle by one step, and is
# refused if that would be more than a minute away.
_TAKE = Statement("""
    INSERT INTO rate_limits AS bucket (key, idle_at) VALUES (:key, now() + CAST(:step AS interval))
    ON CONFLICT (key) DO UPDATE SET idle_at = greatest(bucket.idle_at, now()) + :step
    WHERE bucket.idle_at + :step <= clock_timestamp() + interval '1 minute'
    RETURNING true
""")


class RateLimiter:
    def __init__(self, policy: PolicyService, enabled: bool) -> None:
        self._policy = policy
        self._enabled = enabled

    def take(self, key: str, per_minute: int) -> None:
        if not self._enabled:
            return
        step = timedelta(minutes=1) / per_minute
        bucket = {"key": hashlib.sha256(key.encode()).digest(), "step": step}
        with self._policy.directory() as tx:
            allowed = tx.first(_TAKE, **bucket)
        if not allowed:
            raise RateLimitedError(math.ceil(step.total_seconds()))

    def forget_idle(self) -> None:
        with self._policy.directory() as tx:
            tx.execute(sa.delete(rate_limits).where(rate_limits.c.idle_at < sa.func.now()))
