"""Checks a log against its MACs, its heads and an earlier checkpoint.

It needs no snapshot, because a lane only grows, and grows together with its head. So heads read
before the events say what must be there, and heads read after them say what may be.
"""

import hmac
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from uuid import UUID

from policy.audit import reading
from policy.audit.findings import MOST_PROBLEMS, Damage, Findings
from policy.audit.macs import Event, Head, event_mac, head_seal
from policy.roles import Action
from policy.scope import INSTANCE, Tenant


@dataclass
class _Progress:
    promised: int = 0
    """The furthest position that a head, a witness or the checkpoint vouches for."""
    reached: int = 0
    """Each position up to here was either seen or reported."""
    last: Head | None = None
    """The last event whose MAC was right."""


def verify(tenant: Tenant, checkpoint: Sequence[Head] = ()) -> Findings:
    return _Verification(tenant).run(checkpoint)


def _same(mac: str, stored: str | None) -> bool:
    return hmac.compare_digest(mac.encode(), (stored or "").encode())


class _Verification:
    def __init__(self, tenant: Tenant) -> None:
        self._tenant = tenant
        self._found = Findings(tenant.workspace_id)
        self._lanes: dict[UUID, _Progress] = {}
        self._anchors: dict[tuple[UUID, int], list[tuple[str, Damage]]] = {}
        self._unsealed: set[UUID] = set()
        self._has_origin = tenant.workspace_id == INSTANCE

    def run(self, checkpoint: Sequence[Head]) -> Findings:
        heads = self._sealed_heads()
        self._anchor(heads, Damage.CHAIN_BROKEN)
        self._anchor(checkpoint, Damage.CHECKPOINT_MISMATCH)
        for event, mac in reading.placed_events(self._tenant):
            self._check_event(event, mac)
        self._check_ends()
        if not self._has_origin:
            self._found.add(Damage.ORIGIN_MISSING)
        self._check_unplaced()
        if self._found.intact:
            self._found.checkpoint = heads
        return self._found

    def _sealed_heads(self) -> list[Head]:
        sealed = []
        for row in reading.heads(self._tenant):
            head = Head(row.lane, row.position, row.mac)
            if _same(head_seal(self._tenant, head, row.witnessed), row.seal):
                sealed.append(head)
                for lane, position in row.witnessed.items():
                    self._promise(UUID(lane), position)
            else:
                self._unsealed.add(row.lane)
                self._found.add(Damage.HEAD_ALTERED, row.lane)
        return sealed

    def _promise(self, lane: UUID, position: int) -> None:
        progress = self._lanes.setdefault(lane, _Progress())
        progress.promised = max(progress.promised, position)

    def _anchor(self, heads: Iterable[Head], damage: Damage) -> None:
        for head in heads:
            self._promise(head.lane, head.position)
            self._anchors.setdefault((head.lane, head.position), []).append((head.mac, damage))

    def _is_authentic(self, event: Event, mac: str) -> bool:
        try:
            return _same(event_mac(self._tenant, event), mac)
        except (ArithmeticError, TypeError, RecursionError):
            return False  # It holds a value that the service cannot have written.

    def _check_event(self, event: Event, mac: str | None) -> None:
        self._found.event_count += 1
        if mac is None or not self._is_authentic(event, mac):
            self._blame(event, Damage.EVENT_ALTERED if mac else Damage.EVENT_UNSIGNED)
            # Its place cannot be trusted, so it may fill the next position but opens no gap.
            known = self._lanes.get(event.lane)
            if known and event.position == known.reached + 1:
                known.reached += 1
            return

        progress = self._lanes.setdefault(event.lane, _Progress())
        self._expect(event.lane, progress, event.position - 1)
        if last := progress.last:
            follows = last.position == event.position - 1
            if last.position == event.position or (follows and last.mac != event.previous_mac):
                self._blame(event, Damage.CHAIN_BROKEN)
        for anchored, damage in self._anchors.get((event.lane, event.position), ()):
            if anchored != mac:
                self._blame(event, damage)
        progress.reached, progress.last = event.position, Head(event.lane, event.position, mac)
        if event.action == Action.WORKSPACE_CREATE and event.outcome == "ALLOWED":
            self._has_origin = True

    def _blame(self, event: Event, damage: Damage) -> None:
        self._found.add(damage, event.lane, event.position, event_id=event.id)

    def _expect(self, lane: UUID, progress: _Progress, position: int) -> None:
        if progress.reached < position:
            first = progress.reached + 1
            self._found.add(Damage.EVENTS_MISSING, lane, first, last_position=position)

    def _check_ends(self) -> None:
        ends = {row.lane: row.position for row in reading.heads(self._tenant)}
        for lane, progress in self._lanes.items():
            self._expect(lane, progress, progress.promised)
            if not progress.last or lane in self._unsealed:
                continue
            if lane not in ends:
                self._found.add(Damage.HEAD_MISSING, lane)
            elif ends[lane] < progress.last.position:
                self._found.add(Damage.HEAD_ALTERED, lane)

    def _check_unplaced(self) -> None:
        some, total = reading.unplaced_events(self._tenant, MOST_PROBLEMS)
        for event_id in some:
            self._found.add(Damage.EVENT_UNSIGNED, event_id=event_id)
        self._found.event_count += total
        self._found.problem_count += total - len(some)
