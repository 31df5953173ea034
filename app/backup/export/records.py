"""The records of an export. Each field is named here, so that no new column leaves by accident."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from app.attachments.tables import holdings
from app.conversations import sources
from app.conversations.tables import conversations, messages, runs
from app.evaluations.tables import datasets
from app.feedback.tables import feedback
from app.memory.tables import memories
from app.presets.tables import presets
from app.tools import registry
from infra.schema import Row
from policy import tables as policy
from policy.audit.tables import audit_events
from policy.scope import TenantTx
from retrieval.tables import access_holds, documents, versions

Json = dict[str, Any]
Select = sa.Select[*tuple[Any, ...]]

# A deleted document keeps its rows until a job has erased it.
_KEPT = documents.c.deleted_at.is_(None)
_IN_TURN = messages.c["conversation_id", "created_at", "id"]


def streamed(tx: TenantTx, statement: Select, at_once: int = 200) -> Iterator[Row]:
    with tx.execute(statement.execution_options(yield_per=at_once)) as rows:
        yield from rows


def chosen(tx: TenantTx, table: sa.Table, fields: str) -> Select:
    found = sa.select(*table.c[*fields.split()]).select_from(table).where(tx.here(table))
    return found.order_by(table.c.created_at) if "created_at" in table.c else found


def kept_versions(tx: TenantTx, fields: str) -> Select:
    return chosen(tx, versions, fields).join(documents).where(_KEPT)


def every_kind(tx: TenantTx) -> dict[str, Iterator[Json]]:
    """But versions, which go with their files."""
    named = "id created_at"
    access = "project_id sensitivity reader_ids reader_groups"
    people = policy.principals
    plain = {
        "documents": chosen(
            tx,
            documents,
            f"{named} updated_at created_by title external_id path source source_url metadata"
            f" {access} current_version_id latest_version_id attached_as",
        ).where(_KEPT),
        "version_restrictions": chosen(tx, access_holds, f"version_id {access}")
        .join(versions)
        .join(documents)
        .where(_KEPT),
        "projects": chosen(tx, policy.projects, f"{named} name visibility archived"),
        "project_members": chosen(tx, policy.project_members, "project_id principal_id role"),
        "project_groups": chosen(tx, policy.project_groups, "project_id group role"),
        "members": chosen(tx, policy.members, "principal_id created_at role clearance status")
        .join(people)
        .add_columns(*people.c["kind", "name", "email"]),
        "groups": chosen(tx, policy.group_grants, "group role clearance"),
        "conversations": chosen(
            tx,
            conversations,
            f"{named} principal_id title project_id metadata sensitivity status preset_id"
            " forked_from search shared_with root_id",
        ),
        "attachments": chosen(tx, holdings, "conversation_id document_id")
        .join(documents)
        .where(_KEPT),
        "feedback": chosen(tx, feedback, f"{named} message_id principal_id rating comment"),
        "memories": chosen(
            tx,
            memories,
            f"{named} state content earlier_versions scope project_id principal_id type"
            " sensitivity origin source_message_id supersedes_id expires_at",
        ).where(memories.c.state != "REJECTED"),
        "presets": chosen(tx, presets, f"{named} name settings"),
        "datasets": chosen(tx, datasets, f"{named} created_by name cases"),
        "audit_events": chosen(
            tx,
            audit_events,
            f"{named} action outcome principal_id resource_id request_id details lane position"
            " previous_mac mac",
        ),
    }
    found: dict[str, Iterator[Json]] = {
        name: _as_json(tx, statement, 1 if name == "datasets" else 200)
        for name, statement in plain.items()
    }
    return {**found, "messages": _messages(tx), "tools": _tools(tx)}


def _as_json(tx: TenantTx, statement: Select, at_once: int) -> Iterator[Json]:
    for row in streamed(tx, statement, at_once):
        yield row._asdict()


def _messages(tx: TenantTx) -> Iterator[Json]:
    fields = (
        "id created_at conversation_id run_id role content reasoning outcome mode model citations"
        " claims warnings usage attachment_ids"
    )
    found = (
        chosen(tx, messages, fields)
        .join(runs)
        .add_columns(*runs.c["superseded", "version_ids", "parent_run_id"])
    )
    for message in _as_json(tx, found.order_by(None).order_by(*_IN_TURN), 200):
        drawn_on = message.pop("version_ids")
        by_model = message.pop("parent_run_id") or message["role"] != "USER"
        deleted = by_model and set(map(str, sources.deleted_among(tx, drawn_on)))
        if deleted:  # As the job that erases the source leaves it, or soon will.
            cited = [c for c in message["citations"] if c["source"]["version_id"] not in deleted]
            message |= {"content": "", "reasoning": "", "claims": [], "citations": cited}
        yield {**message, "redacted": bool(deleted)}


def _tools(tx: TenantTx) -> Iterator[Json]:
    for tool in registry.every(tx).values():
        fields = ("id", "created_at", "name", "kind", "version", "enabled", "definition")
        # The rest of an address can hold a token.
        yield {**{name: getattr(tool, name) for name in fields}, "host": tool.host}
