"""Who is calling."""

from dataclasses import dataclass
from enum import StrEnum
from uuid import UUID

ADMINISTRATOR_ID = UUID("00000000-0000-4000-8000-000000000001")


class PrincipalKind(StrEnum):
    ADMINISTRATOR = "ADMINISTRATOR"
    USER = "USER"
    SERVICE = "SERVICE"


@dataclass(frozen=True)
class Principal:
    id: UUID
    kind: PrincipalKind
    groups: tuple[str, ...] = ()
