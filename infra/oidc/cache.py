"""A document from the provider, kept for a while and fetched by one thread at a time."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from infra.errors import OutageError
from infra.oidc.faults import unavailable
from infra.oidc.settings import OidcSettings

T = TypeVar("T")


@dataclass(frozen=True)
class _State(Generic[T]):
    value: T | None = None
    fetched_at: float = -math.inf
    tried_at: float = -math.inf
    failed: bool = False


class Cached(Generic[T]):
    def __init__(
        self, fetch: Callable[[], T], settings: OidcSettings, clock: Callable[[], float]
    ) -> None:
        self._fetch = fetch
        self._clock = clock
        self._lifetime = settings.cache_seconds
        self._cooldown = settings.refetch_seconds
        self._longest = max(self._lifetime, self._cooldown) + settings.outage_seconds
        self._lock = threading.Lock()
        # Replaced whole, so that readers need no lock.
        self._state: _State[T] = _State()

    def get(self) -> T:
        """The value, which may be past its lifetime while the provider is down."""
        seen = self._state
        age = self._clock() - seen.fetched_at
        if age >= self._lifetime:
            # While an old value will do, a slow provider holds up one request and no more.
            self._refresh(seen, wait=age >= self._longest)
        state = self._state
        if state.value is None or (state.failed and age >= self._longest):
            raise unavailable()
        return state.value

    def newest(self) -> T:
        """The value fetched again, unless the last try was within the cooldown."""
        self._refresh(self._state, wait=True)
        state = self._state
        if state.value is None or state.failed:
            raise unavailable()
        return state.value

    def _refresh(self, seen: _State[T], *, wait: bool) -> None:
        if self._clock() - seen.tried_at < self._cooldown or not self._lock.acquire(wait):
            return
        try:
            # Those who waited for a fetch share its outcome.
            if self._state is seen:
                self._state = self._fetched(seen)
        finally:
            self._lock.release()

    def _fetched(self, before: _State[T]) -> _State[T]:
        try:
            value = self._fetch()
        except OutageError:
            return replace(before, tried_at=self._clock(), failed=True)
        now = self._clock()
        return _State(value, fetched_at=now, tried_at=now)
