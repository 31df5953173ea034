"""Puts drafts into the index and makes them current, all in the caller's one transaction."""

import json
from collections.abc import Sequence
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from infra.errors import Notice, UnavailableError
from ingestion.drafts import Draft, reload_documents
from policy.scope import TenantTx
from retrieval.analysis import ANALYSIS_VERSION
from retrieval.documents import LOCK_ORDER, class_of
from retrieval.index import IndexWriter
from retrieval.models import SearchModels
from retrieval.tables import documents, versions
from retrieval.vectors import Space

_KEYWORDS_ONLY: Notice = {
    "code": "KEYWORDS_ONLY",
    "message": "The document's class is above the embedding provider's ceiling, "
    "so it is indexed for keyword search only.",
}

_RECORD = sa.text("""
    WITH sent AS (
        SELECT * FROM json_to_recordset(CAST(:rows AS json)) AS draft(
            id uuid, document_id uuid, takes_over boolean, text text, structure jsonb,
            content_type text, page_count int, warnings jsonb, space uuid)
    ), written AS (
        UPDATE version_contents c SET text = sent.text, structure = sent.structure FROM sent
        WHERE c.workspace_id = :workspace AND c.version_id = ANY (:versions)
            AND c.version_id = sent.id AND sent.text IS NOT NULL
    ), served AS (
        UPDATE documents d SET current_version_id = sent.id FROM sent
        WHERE d.workspace_id = :workspace AND d.id = ANY (:documents)
            AND d.id = sent.document_id AND takes_over
    )
    UPDATE document_versions v SET status = 'READY', error = NULL, content_type = sent.content_type,
        page_count = sent.page_count, warnings = sent.warnings, embedding_space = space,
        analysis_version = :analysis,
        current_from = CASE WHEN takes_over THEN :now ELSE current_from END
    FROM sent WHERE v.workspace_id = :workspace AND v.id = ANY (:versions) AND v.id = sent.id
""")


def publish(
    tx: TenantTx, drafts: Sequence[Draft], models: SearchModels, missing: Notice | None
) -> list[Draft]:
    """Return the drafts whose documents changed meanwhile, so that they need indexing again.

    No two drafts are of one document. Documents are locked, so of two versions that race, the
    higher number ends up current. `missing` says why the embedding model could not be used.
    """
    embedder = models.embedder
    keywords_only: Notice = {**missing, "code": "KEYWORDS_ONLY"} if missing else _KEYWORDS_ONLY
    document_ids = [draft.version.document_id for draft in drafts]
    locked = tx.select(documents, documents.c.id.in_(document_ids)).order_by(*LOCK_ORDER)
    tx.execute(locked.with_only_columns(documents.c.id).with_for_update())
    reload_documents(tx, drafts)
    index = IndexWriter(tx)
    now = tx.execute(sa.select(sa.func.clock_timestamp())).scalar_one()
    rows: list[dict[str, Any]] = []
    outdated, placed = [], []
    for draft in drafts:
        version, document, extraction = draft.version, draft.document, draft.extraction
        structure, space_id = draft.structure(), _space_id(draft, embedder.name)
        row = {
            "id": version.id,
            "document_id": document.id,
            "content_type": extraction.media_type,
            "page_count": extraction.page_count,
            "warnings": structure["warnings"] + ([] if space_id else [keywords_only]),
            "space": space_id,
        }
        serving = document.current_version_id
        if document.status == "READY":
            index.remove(version.id)
        else:
            older = (versions.c.id == serving) & (versions.c.number < version.number)
            takes_over = not serving or bool(tx.update(versions, older, current_until=now))
            if serving and takes_over:
                index.retire(serving)
            row |= {"text": extraction.text, "structure": structure, "takes_over": takes_over}
        rows.append(row)
        placed.append((draft, bool(row.get("takes_over")) or serving == version.id))
        now_admitted = not (space_id or missing) and embedder.admits(class_of(document))
        if draft.names != draft.indexed_names or now_admitted:
            outdated.append(draft)
    for draft, is_current in placed:
        index.add(
            draft.version,
            draft.entries,
            embedder.name,
            is_current=is_current,
            multilingual_model=models.multilingual.name,
        )
    index.finish()
    tx.execute(
        _RECORD,
        {
            "rows": json.dumps(rows, ensure_ascii=False, default=str),
            "workspace": tx.scope.workspace_id,
            "versions": [draft.version.id for draft in drafts],
            "documents": document_ids,
            "analysis": ANALYSIS_VERSION,
            "now": now,
        },
    )
    return outdated


def _space_id(draft: Draft, model: str) -> UUID | None:
    """None unless every passage has a vector."""
    sizes = {None if entry.vector is None else len(entry.vector) for entry in draft.entries}
    if len(sizes - {None}) > 1:
        message = "The embedding provider changed the size of its vectors."
        raise UnavailableError(message, code="MODEL_PROVIDER_UNAVAILABLE")
    size = None if None in sizes else sizes.pop()
    return Space(model, size).id if size else None
