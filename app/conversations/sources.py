"""What an answer can draw on: versions of documents, and memories. Runs list both by id."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.memory import access as memories
from infra.errors import ForbiddenError
from policy.scope import MemberTx, TenantTx
from policy.sensitivity import Sensitivity
from retrieval import documents


def readable_classes(tx: MemberTx, ids: Collection[UUID]) -> dict[UUID, Sensitivity]:
    """Those that the caller may read now, each with its class as of now."""
    classes = documents.readable_classes(tx, ids)
    return classes | memories.readable_classes(tx, set(ids) - classes.keys())


def all_readable(tx: MemberTx, ids: Collection[UUID]) -> bool:
    return readable_classes(tx, ids).keys() == set(ids)


def readable_in(tx: MemberTx, ids: sa.Column[Any]) -> sa.ColumnElement[bool]:
    """`all_readable`, for a column that holds an array with no repeats."""
    readable = documents.count_readable(tx, ids) + memories.count_readable(tx, ids)
    return readable == sa.func.cardinality(ids)


def shared(tx: TenantTx, ids: Collection[UUID]) -> list[UUID]:
    """All but the asker's own attachments and memories."""
    return list(set(ids) - documents.attached_among(tx, ids) - memories.personal(tx, ids))


def deleted_among(tx: TenantTx, ids: Collection[UUID], *, hold: bool = False) -> set[UUID]:
    """With `hold`, the deletion of any of the others waits for `tx`, and finds what it stores."""
    missing = documents.deleted_among(tx, ids, hold=hold)
    return missing - memories.existing(tx, missing, hold=hold)


def hidden() -> ForbiddenError:
    return ForbiddenError(
        "Something that this drew on is now hidden or deleted.", code="SOURCE_HIDDEN"
    )
