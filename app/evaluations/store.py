"""Evaluation runs, from their creation to their end."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.contract import models
from app.evaluations import cases, datasets, summary
from app.evaluations.tables import results, runs
from infra.errors import InvalidInputError, Notice
from infra.schema import Row
from ingestion.jobs import queue
from policy.roles import Action
from policy.scope import MemberTx, TenantTx
from retrieval.query import Strategy

EVALUATE = queue.JobKind("EVALUATE", queue.Queue.EVALUATIONS)

Select = sa.Select[*tuple[Any, ...]]

_ALL_BUT_CASES = [column for column in runs.c if column.name != "cases"]


def create(tx: MemberTx, jobs: queue.Jobs, wanted: models.EvaluationRunCreate) -> UUID:
    kept = datasets.cases_of(tx, wanted.dataset_id) if wanted.dataset_id else None
    if bool(kept) == bool(wanted.cases):
        raise InvalidInputError.at("cases", "send either this or `dataset_id`")
    chosen = kept or cases.stored(wanted.cases or [])
    tx.scope.require(Action.EVALUATION_RUN, sensitivity=cases.highest_class(chosen))
    if wanted.dataset_id and any(case.get("private") for case in chosen):
        datasets.require_author(tx, wanted.dataset_id)
    run_id = tx.insert(
        runs,
        created_by=tx.scope.principal.id,
        kind=wanted.kind,
        name=wanted.name,
        dataset_id=wanted.dataset_id,
        cases=chosen,
        case_count=len(chosen),
        strategy=wanted.strategy or Strategy.HYBRID,
        filters=wanted.filters.model_dump(mode="json", exclude_none=True) if wanted.filters else {},
        k=wanted.k,
    )
    jobs.add(tx, EVALUATE, run_id, principal=tx.scope.principal.as_json())
    return run_id


def visible(tx: MemberTx) -> Select:
    allowed = sa.true() if tx.scope.may(Action.EVALUATION_READ) else sa.false()
    return sa.select(*_ALL_BUT_CASES).where(tx.here(runs), allowed)


def access(tx: MemberTx, run_id: UUID) -> Row:
    return tx.one(visible(tx).where(runs.c.id == run_id))


def lock_unfinished(tx: TenantTx, run_id: UUID) -> Row | None:
    found = sa.select(*_ALL_BUT_CASES).where(
        tx.here(runs), runs.c.id == run_id, runs.c.finished_at.is_(None)
    )
    return tx.execute(found.with_for_update(key_share=True)).first()


def results_of(tx: TenantTx, run_id: UUID) -> Select:
    return tx.select(results, results.c.run_id == run_id)


def scores_of(tx: TenantTx, run_id: UUID) -> Sequence[Row]:
    columns = results.c["case_id", "query", "metrics", "warnings"]
    found = results_of(tx, run_id).with_only_columns(*columns)
    return tx.execute(found.order_by(results.c.created_at)).all()


def end(
    tx: TenantTx, run: Row, status: str, error: Notice | None, warnings: Sequence[Notice] = ()
) -> None:
    """`run` comes from `lock_unfinished`. Its metrics cover the cases that have a result."""
    scores = scores_of(tx, run.id)
    metrics, case_counts = summary.metrics(scores)
    tx.update(
        runs,
        runs.c.id == run.id,
        status=status,
        error=error,
        metrics=metrics,
        case_counts=case_counts,
        warnings=[*run.warnings, *warnings, *summary.warnings(scores)],
        finished_at=sa.func.now(),
    )


def cancel(tx: MemberTx, run_id: UUID) -> None:
    if run := lock_unfinished(tx, run_id):
        end(tx, run, "CANCELLED", None)
        queue.cancel(tx, EVALUATE, [run_id])


def delete(tx: MemberTx, run_id: UUID) -> None:
    tx.delete(runs, runs.c.id == access(tx, run_id).id)
    queue.cancel(tx, EVALUATE, [run_id])
