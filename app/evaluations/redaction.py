"""A result shows only what its reader may read now, and loses its answer with a deleted source."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.evaluations.tables import results
from infra.schema import Row
from policy.roles import Action
from policy.scope import MemberTx, Scope, TenantTx
from policy.sensitivity import Sensitivity
from policy.visibility import readable
from retrieval.documents import readable_classes
from retrieval.tables import documents

Json = dict[str, Any]


def sees_inputs(scope: Scope, resource: Row) -> bool:
    """Cases and filters name documents and quote from them, so they are their author's."""
    return resource.created_by == scope.principal.id and scope.may(Action.EVALUATION_RUN)


def shown_run(scope: Scope, run: Row) -> Json:
    shown = {**run._asdict(), "progress": run.completed_count / run.case_count}
    if not sees_inputs(scope, run):
        del shown["filters"]
    return shown


def shown_results(tx: MemberTx, run: Row, rows: Sequence[Row]) -> list[Json]:
    named = {UUID(hit["document_id"]) for row in rows for hit in row.ranking}
    sources = readable_classes(tx, {id_ for row in rows for id_ in row.source_ids})
    found = sa.select(documents.c.id, documents.c.external_id).where(
        documents.c.id == sa.any_(sa.literal(list(named), sa.ARRAY(sa.Uuid))),
        readable(tx.scope, documents),
    )
    external_ids = {str(row.id): row.external_id for row in tx.execute(found)}
    reads, is_author = tx.scope.may(Action.DOCUMENT_READ), sees_inputs(tx.scope, run)

    def shown(row: Row) -> Json:
        hits = [
            {**hit, "rank": rank, "external_id": external_ids[hit["document_id"]]}
            for rank, hit in enumerate(row.ranking, 1)
            if hit["document_id"] in external_ids
        ]
        cleared = tx.scope.clearance.covers(Sensitivity(row.sensitivity))
        cleared &= is_author or not row.private
        reads_answer = reads and cleared and sources.keys() >= set(row.source_ids)
        redacted = not reads_answer or len(hits) < len(row.ranking)
        return {
            **row._asdict(),
            "query": row.query if cleared and (is_author or not redacted) else None,
            "documents": hits,
            "answer": row.answer if reads_answer else None,
            "redacted": redacted,
        }

    return list(map(shown, rows))


def erase_answers_from(tx: TenantTx, version_ids: list[UUID]) -> None:
    drew_on_it = sa.select(results.c.id).where(
        tx.here(results),
        results.c.answer.is_not(None),
        results.c.source_ids.overlap(version_ids),
    )
    # In one order, so that the purges of two sources cannot deadlock.
    locked = drew_on_it.order_by(results.c.id).with_for_update(key_share=True).correlate(None)
    tx.update(results, results.c.id.in_(locked), answer=None)
