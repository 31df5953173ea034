"""A version of a tool, and the parts that built-in ones are made of."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from uuid import UUID

import httpx2

from infra.errors import Notice
from policy.roles import TABLE, Action, Role
from policy.sensitivity import Sensitivity
from policy.tool_use import Risk, ToolTerms

SHELL, AGENT = "shell", "coding_agent"


def roles_with(action: Action) -> list[str]:
    return [role.value for role in Role if role in TABLE[action][0]]


@dataclass(frozen=True)
class Tool:
    id: UUID
    name: str
    kind: str
    definition: dict[str, Any]
    """The contract's fields, without addresses and credentials."""
    enabled: bool = True
    version: int = 0
    revision: int = 0
    created_at: datetime | None = None
    url: str | None = None
    sealed_credentials: bytes | None = field(default=None, repr=False)
    error: Notice | None = None

    @property
    def is_remote(self) -> bool:
        """Whether it runs on the operator's host. Then `url` is the one that it was enabled for."""
        return self.kind == "CODE" or (self.kind == "BUILT_IN" and self.name in (SHELL, AGENT))

    @property
    def reaches_outside(self) -> bool:
        return self.kind != "BUILT_IN" or "web" in self.definition or self.is_remote

    @property
    def output_class(self) -> Sensitivity:
        return Sensitivity(self.definition["output_sensitivity"])

    @property
    def terms(self) -> ToolTerms:
        own = self.definition
        return ToolTerms(
            self.enabled,
            Risk.CONSEQUENTIAL if self.is_remote else Risk(own["risk"]),
            own["roles"],
            Sensitivity(own["max_sensitivity"]),
            self.output_class,
            self.reaches_outside,
            own["trusted"],
        )

    @property
    def host(self) -> str | None:
        return httpx2.URL(self.url).netloc.decode() if self.url else None


def built_in(
    number: int,
    name: str,
    description: str,
    required: list[str],
    *,
    risk: Risk = Risk.READ,
    web: bool = False,
    **fields: Any,
) -> Tool:
    schema = {"type": "object", "properties": fields, "required": required}
    definition = {
        "description": description,
        "input_schema": {**schema, "additionalProperties": False},
        "risk": risk,
        "max_sensitivity": Sensitivity.INTERNAL if web else Sensitivity.RESTRICTED,
        # A document brings its own class.
        "output_sensitivity": Sensitivity.PUBLIC,
        "roles": roles_with(Action.TOOL_USE if risk is Risk.READ else Action.DOCUMENT_WRITE),
        "trusted": False,
        **({"web": {}} if web else {}),
    }
    tool_id = UUID(f"00000000-0000-4000-8000-{number:012d}")
    return Tool(tool_id, name, "BUILT_IN", definition, enabled=not web)


def text(most: int) -> dict[str, Any]:
    return {"type": "string", "minLength": 1, "maxLength": most, "pattern": r"\S"}


LIMIT = {"type": "integer", "minimum": 1, "maximum": 20}
