"""Documents and jobs as the contract shows them."""

from collections.abc import Callable, Sequence
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from fastapi.encoders import jsonable_encoder
from pydantic import BaseModel

from app.contract import models
from app.http.call import Call
from app.http.routing import Json
from infra.errors import NotFoundError
from infra.schema import Row
from ingestion.fields import Fields, is_editable
from ingestion.jobs import queue
from ingestion.kinds import INGEST
from ingestion.tables import jobs
from policy import projects
from policy.scope import MemberTx
from policy.visibility import maintainable
from retrieval import documents as corpus
from retrieval.tables import documents


def fields_of(body: BaseModel) -> Fields:
    names = set(models.DocumentFields.model_fields)
    return body.model_dump(mode="json", exclude_unset=True, include=names)


def _readers(row: Row) -> Json | None:
    if row.reader_ids is None:
        return None
    return {"principal_ids": row.reader_ids, "groups": row.reader_groups}


def documents_of(tx: MemberTx, rows: Sequence[Row]) -> list[Json]:
    rights = projects.Rights(tx, (row.project_id for row in rows))
    running = queue.unfinished(tx, INGEST, [row.latest_version_id for row in rows])
    progress = {version_id: found._asdict() for version_id, found in running.items()}
    return [
        {
            **row._asdict(),
            "title": corpus.title_of(row),
            "readers": _readers(row),
            "job": progress.get(row.latest_version_id),
            "editable": is_editable(rights, row),
        }
        for row in rows
    ]


def document(tx: MemberTx, row: Row) -> Json:
    return documents_of(tx, [row])[0]


def access_of(row: Row) -> Json:
    """Who may read the document, for the audit log."""
    shown = {"project_id": row.project_id, "sensitivity": row.sensitivity, "readers": _readers(row)}
    return {name: jsonable_encoder(value) for name, value in shown.items()}


def version(row: Row) -> Json:
    return {**row._asdict(), "current": bool(row.current_from and not row.current_until)}


def job(row: Row) -> Json:
    return {**row._asdict(), **row.arguments, "version_id": row.subject_id}


def submit(call: Call, tx: MemberTx, given: Any, work: Callable[[], list[UUID]]) -> list[Json]:
    """Do `work`, which returns job ids, as the call's write. Return each job with its document."""
    job_ids = call.once(tx, given, work)
    found = {row.id: row for row in tx.execute(tx.select(jobs, jobs.c.id.in_(job_ids)))}
    document_ids = [UUID(found[job_id].arguments["document_id"]) for job_id in job_ids]
    # The first response echoes what the caller sent, even if that shut them out of it.
    allowed = maintainable(tx.scope, documents) if call.replayed else sa.true()
    statement = corpus.records(tx).where(documents.c.id.in_(document_ids), allowed)
    records = {row.id: row for row in tx.execute(statement)}
    if len(records) < len(set(document_ids)):
        raise NotFoundError
    if not call.replayed:
        for record in records.values():
            call.audit(tx, record.id, **access_of(record))
    shown = {item["id"]: item for item in documents_of(tx, list(records.values()))}
    return [
        {"document": shown[document_id], "job": job(found[job_id])}
        for document_id, job_id in zip(document_ids, job_ids, strict=True)
    ]
