"""The fields that a caller sets on a document, and the rights that setting them takes."""

import json
from collections.abc import Mapping
from typing import Any
from uuid import UUID

from infra.errors import InvalidInputError
from infra.schema import Row
from policy import projects
from policy.decisions import deny
from policy.roles import Action
from policy.scope import MemberTx, Scope
from policy.sensitivity import Sensitivity
from policy.visibility import ACCESS_COLUMNS
from retrieval.paths import file_path

Fields = Mapping[str, Any]
"""The contract's `DocumentFields` as JSON, with only the fields that were sent."""

_MAX_METADATA_BYTES = 16 * 1024


def checked_metadata(metadata: dict[str, Any] | None) -> dict[str, Any]:
    if len(json.dumps(metadata, ensure_ascii=False).encode()) > _MAX_METADATA_BYTES:
        raise InvalidInputError.at("metadata", f"must be at most {_MAX_METADATA_BYTES} bytes")
    return metadata or {}


def as_columns(fields: Fields) -> dict[str, Any]:
    columns = dict(fields)
    if not columns.get("sensitivity"):
        columns.pop("sensitivity", None)
    if columns.get("project_id"):
        columns["project_id"] = UUID(columns["project_id"])
    if columns.get("path") is not None:
        columns["path"] = file_path(columns["path"])
    if "metadata" in columns:
        columns["metadata"] = checked_metadata(columns["metadata"])
    if "readers" in columns:
        columns["reader_ids"], columns["reader_groups"] = _readers(columns.pop("readers"))
    return columns


def _readers(readers: Fields | None) -> tuple[list[UUID] | None, list[str] | None]:
    if readers is None:
        return None, None
    ids = sorted(set(map(UUID, readers.get("principal_ids") or ())))
    groups = sorted(set(readers.get("groups") or ()))
    # An empty list could mean everyone or no one, and either guess would do harm.
    if not ids and not groups:
        problem = "must name a principal or a group; send null to lift the restriction"
        raise InvalidInputError.at("readers", problem)
    return ids, groups


def require_placement(tx: MemberTx, columns: Fields) -> None:
    """Check that the caller may put a document in this project and class."""
    projects.require_within(tx, columns.get("project_id"), Action.DOCUMENT_WRITE)
    projects.require_unarchived(tx, columns.get("project_id"))
    if "sensitivity" in columns:
        tx.scope.require(Action.DOCUMENT_WRITE, sensitivity=Sensitivity(columns["sensitivity"]))


def _action_needed(scope: Scope, document: Row, action: Action, *, regrants: bool) -> Action:
    """Members look after their own documents; anything more takes a curator.

    Once someone else has had a hand in a document, its creator no longer decides who reads it.
    """
    author = document.sole_author_id if regrants else document.created_by
    return action if author == scope.principal.id else Action.DOCUMENT_MANAGE


def is_editable(rights: projects.Rights, document: Row) -> bool:
    """Whether `require_change` lets the caller change, retry and delete it."""
    needed = (
        _action_needed(rights.scope, document, action, regrants=False)
        for action in (Action.DOCUMENT_WRITE, Action.DOCUMENT_DELETE)
    )
    return not document.attached_as and all(
        rights.decide(document.project_id, action).allowed for action in needed
    )


def require_change(tx: MemberTx, document: Row, action: Action, changes: Fields) -> None:
    if document.attached_as:
        deny("ATTACHMENT", "An attachment cannot change. Delete it in its conversation.").enforce()
    regrants = any(name in changes for name in ACCESS_COLUMNS)
    needed = _action_needed(tx.scope, document, action, regrants=regrants)
    projects.require_within(tx, document.project_id, needed)
    if regrants:
        require_placement(tx, changes)
