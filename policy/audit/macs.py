"""What the MAC of an event and the seal of a head cover. A change here voids every stored log."""

import json
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple
from uuid import UUID

from policy.scope import Tenant


class Event(NamedTuple):
    """Every column of an event but its workspace and its MAC."""

    id: UUID
    created_at: Decimal
    """Seconds since 1970. Unlike a `datetime`, it can hold any value of the column."""
    action: str
    outcome: str
    principal_id: UUID | None
    resource_id: UUID | None
    request_id: str | None
    details: str
    """JSON, in any spelling."""
    lane: UUID
    position: int
    previous_mac: str | None


@dataclass(frozen=True)
class Head:
    lane: UUID
    position: int
    mac: str


def _number(text: str) -> str:
    # JSONB keeps every digit, but no exponent and no sign on zero. It cannot hold NUL, so no
    # string can pass for a number.
    number = Decimal(text)
    return f"\0{number or abs(number):f}"


_DECODER = json.JSONDecoder(parse_float=_number, parse_int=_number)
_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), default=str)


def event_mac(tenant: Tenant, event: Event) -> str:
    canonical = event._replace(
        created_at=round(event.created_at, 6), details=_DECODER.decode(event.details)
    )
    return tenant.audit_signer.sign(_ENCODER.encode(["event", tenant.workspace_id, *canonical]))


def head_seal(tenant: Tenant, head: Head, witnessed: dict[str, int]) -> str:
    fields = ["head", tenant.workspace_id, head.lane, head.position, head.mac, witnessed]
    return tenant.audit_signer.sign(_ENCODER.encode(fields))
