"""Who is calling."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any
from uuid import UUID

from infra.errors import Notice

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
    """As the credential in use gives them."""
    session_id: UUID | None = None
    warnings: tuple[Notice, ...] = ()

    def as_json(self) -> dict[str, Any]:
        """For a job that acts for this principal. Its rights are looked up when the job runs."""
        return {"id": str(self.id), "kind": self.kind, "groups": self.groups}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Principal":
        return cls(UUID(stored["id"]), PrincipalKind(stored["kind"]), tuple(stored["groups"]))
