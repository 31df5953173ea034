"""Documents and jobs as the contract shows them."""

from collections.abc import Callable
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
from ingestion.fields import Fields
from ingestion.tables import jobs
from policy.scope import MemberTx
from policy.visibility import maintainable
from retrieval import documents as corpus
from retrieval.tables import documents


def fields_of(body: BaseModel) -> Fields:
    names = set(models.DocumentFields.model_fields)
    return body.model_dump(mode="json", exclude_unset=True, include=names)


def document(row: Row) -> Json:
    readers = {"principal_ids": row.reader_ids, "groups": row.reader_groups}
    return {
        **row._asdict(),
        "title": row.title or row.filename,
        "readers": None if row.reader_ids is None else readers,
    }


def access_of(row: Row) -> Json:
    """Who may read the document, for the audit log."""
    shown = document(row)
    return {
        name: jsonable_encoder(shown[name]) for name in ("project_id", "sensitivity", "readers")
    }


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
    return [
        {"document": document(records[document_id]), "job": job(found[job_id])}
        for document_id, job_id in zip(document_ids, job_ids, strict=True)
    ]
