"""Stored cases. Any curator can run them, and only their author can read them back."""

from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.evaluations.tables import datasets
from infra.schema import Row
from policy.decisions import deny
from policy.roles import Action
from policy.scope import MemberTx


def create(tx: MemberTx, name: str, cases: list[dict[str, Any]]) -> UUID:
    return tx.insert(
        datasets, created_by=tx.scope.principal.id, name=name, case_count=len(cases), cases=cases
    )


def visible(tx: MemberTx) -> sa.Select[*tuple[Any, ...]]:
    allowed = sa.true() if tx.scope.may(Action.EVALUATION_READ) else sa.false()
    shown = datasets.c["id", "created_at", "created_by", "name", "case_count"]
    return sa.select(*shown).where(tx.here(datasets), allowed)


def access(tx: MemberTx, dataset_id: UUID) -> Row:
    return tx.one(visible(tx).where(datasets.c.id == dataset_id))


def cases_of(tx: MemberTx, dataset_id: UUID) -> list[dict[str, Any]]:
    found = visible(tx).add_columns(datasets.c.cases).where(datasets.c.id == dataset_id)
    return list(tx.one(found).cases)


def require_author(tx: MemberTx, dataset_id: UUID) -> None:
    if access(tx, dataset_id).created_by != tx.scope.principal.id:
        message = "Only a dataset's author may add to it, or run its private cases."
        deny("NOT_THE_AUTHOR", message).enforce()


def put_case(tx: MemberTx, dataset_id: UUID, case: dict[str, Any]) -> None:
    """It replaces any case with its id."""
    this = datasets.c.id == dataset_id
    dataset = tx.one(visible(tx).add_columns(datasets.c.cases).where(this).with_for_update())
    require_author(tx, dataset_id)
    cases = [*(other for other in dataset.cases if other["id"] != case["id"]), case]
    tx.update(datasets, this, cases=cases, case_count=len(cases))


def delete(tx: MemberTx, dataset_id: UUID) -> None:
    tx.delete(datasets, datasets.c.id == access(tx, dataset_id).id)
