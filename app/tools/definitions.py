"""A version of a tool, and the tools that every workspace starts with."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from uuid import UUID

import httpx2

from infra.errors import Notice
from policy.roles import TABLE, Action, Role
from policy.sensitivity import Sensitivity
from policy.tool_use import Risk, ToolTerms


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
    def reaches_outside(self) -> bool:
        return self.kind != "BUILT_IN" or "web" in self.definition

    @property
    def output_class(self) -> Sensitivity:
        return Sensitivity(self.definition["output_sensitivity"])

    @property
    def terms(self) -> ToolTerms:
        own = self.definition
        return ToolTerms(
            self.enabled,
            Risk(own["risk"]),
            own["roles"],
            Sensitivity(own["max_sensitivity"]),
            self.output_class,
            self.reaches_outside,
            own["trusted"],
        )

    @property
    def host(self) -> str | None:
        return httpx2.URL(self.url).netloc.decode() if self.url else None


def _built_in(
    number: int,
    name: str,
    description: str,
    required: list[str],
    *,
    web: bool = False,
    **fields: Any,
) -> Tool:
    writes = name == "save_note"
    schema = {"type": "object", "properties": fields, "required": required}
    definition = {
        "description": description,
        "input_schema": {**schema, "additionalProperties": False},
        "risk": Risk.WRITE if writes else Risk.READ,
        "max_sensitivity": Sensitivity.INTERNAL if web else Sensitivity.RESTRICTED,
        # A document brings its own class.
        "output_sensitivity": Sensitivity.PUBLIC,
        "roles": roles_with(Action.DOCUMENT_WRITE if writes else Action.TOOL_USE),
        "trusted": False,
        **({"web": {}} if web else {}),
    }
    tool_id = UUID(f"00000000-0000-4000-8000-{number:012d}")
    return Tool(tool_id, name, "BUILT_IN", definition, enabled=not web)


def _text(most: int) -> dict[str, Any]:
    return {"type": "string", "minLength": 1, "maxLength": most, "pattern": r"\S"}


_ID = {"type": "string", "pattern": "^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$"}
_OFFSET = {"type": "integer", "minimum": 0, "maximum": 1_000_000}
_LIMIT = {"type": "integer", "minimum": 1, "maximum": 20}
_DOMAINS = {"type": "array", "maxItems": 100, "items": _text(253)}

BUILT_IN = [
    _built_in(
        201,
        "search_knowledge",
        "Search the user's documents for passages.",
        ["query"],
        query=_text(2000),
        limit=_LIMIT,
    ),
    _built_in(
        202,
        "list_documents",
        "List documents, newest first. `title` keeps those whose title contains it.",
        [],
        title=_text(200),
        offset=_OFFSET,
    ),
    _built_in(
        203,
        "read_document",
        "Read a document in order, some passages at a time. Go on from `next_offset`.",
        ["document_id"],
        document_id=_ID,
        offset=_OFFSET,
    ),
    _built_in(
        204,
        "save_note",
        "Save a note as a document that only the user can read.",
        ["title", "text"],
        title=_text(200),
        text=_text(100_000),
    ),
    _built_in(
        205, "fetch_url", "Fetch a web page or file as text.", ["url"], web=True, url=_text(2000)
    ),
    _built_in(
        206,
        "web_search",
        "Search the web.",
        ["query"],
        web=True,
        query=_text(2000),
        limit=_LIMIT,
        include_domains=_DOMAINS,
        exclude_domains=_DOMAINS,
    ),
]
