"""The built-in tools that work on the caller's own documents."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.contract import models
from app.conversations import searching
from app.conversations import store as conversations
from app.services import Services
from app.tools.executors import Execution, Result
from ingestion.library import Content, access_job
from policy import audit
from policy.roles import Action
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity, highest
from retrieval import access, passages
from retrieval import documents as corpus
from retrieval.query import Passage, RetrievalQuery
from retrieval.tables import documents, versions

_PASSAGES, _DOCUMENTS = 8, 50


class KnowledgeTools:
    def __init__(self, services: Services) -> None:
        self._services = services

    def execute(self, execution: Execution) -> Result:
        name, given = execution.tool.name, execution.call.input
        with execution.scope.transaction() as tx:
            query = _query(tx, execution)
            if name == "list_documents":
                return _list(tx, execution, query)
            if name == "read_document":
                return _read(tx, execution, query)
            if name == "save_note":
                return self._save(tx, execution)
        query = replace(query, text=given["query"], limit=int(given.get("limit", _PASSAGES)))
        return _quoting(execution, self._services.retrieval.query(execution.scope, query).passages)

    def _save(self, tx: MemberTx, execution: Execution) -> Result:
        """A note may quote anything that its author can read, so no one else is a reader."""
        call = execution.call
        home = call.conversation_id and conversations.load(tx, call.conversation_id).project_id
        fields = {
            "title": call.input["title"],
            "source": "note",
            "project_id": home and str(home),
            "sensitivity": highest([execution.level, tx.scope.default_clearance]),
            "readers": {"principal_ids": [str(call.principal_id)]},
        }
        library = self._services.library
        job_id = library.submit(tx, fields, Content.of_text(call.input["text"]))
        document_id = access_job(tx, job_id).arguments["document_id"]
        audit.record(tx, Action.DOCUMENT_WRITE, UUID(document_id), tool_run_id=str(call.id))
        return Result({"document_id": document_id})


def _query(tx: MemberTx, execution: Execution) -> RetrievalQuery:
    """The tools keep to the conversation's project and the preset's filters."""
    call, settings, project_id = execution.call, models.PresetRetrieval(), None
    if call.conversation_id:
        project_id = conversations.load(tx, call.conversation_id).project_id
    if call.run_id:
        preset = conversations.load_run(tx, call.run_id).preset
        settings = models.Preset.model_validate(preset).retrieval
    query = searching.query_for("", execution.level, settings, project_id)
    return replace(query, subject_id=call.conversation_id)


def _library(tx: MemberTx, query: RetrievalQuery) -> sa.Select[*tuple[Any, ...]]:
    ready = documents.c.current_version_id.is_not(None)
    return corpus.visible(tx).where(ready, *access.filter_conditions(query.filters))


def _list(tx: MemberTx, execution: Execution, query: RetrievalQuery) -> Result:
    given, ceiling = execution.call.input, Sensitivity(execution.call.output_ceiling)
    title, offset = (
        sa.func.coalesce(documents.c.title, versions.c.filename),
        int(given.get("offset", 0)),
    )
    found = _library(tx, query).order_by(documents.c.created_at.desc(), documents.c.id)
    if "title" in given:
        found = found.where(title.icontains(given["title"], autoescape=True))
    rows = tx.execute(found.offset(offset).limit(_DOCUMENTS)).all()
    classes = corpus.readable_classes(tx, [row.current_version_id for row in rows])
    sources = {id_: level for id_, level in classes.items() if ceiling.covers(level)}
    listed = [
        {"document_id": str(row.id), "title": row.title or row.filename or row.external_id}
        for row in rows
        if row.current_version_id in sources
    ]
    following = offset + _DOCUMENTS if len(rows) == _DOCUMENTS else None
    output = {"documents": listed, "withheld": len(classes) - len(listed), "next_offset": following}
    return Result(output, sources)


def _read(tx: MemberTx, execution: Execution, query: RetrievalQuery) -> Result:
    given = execution.call.input
    document = tx.one(_library(tx, query).where(documents.c.id == UUID(given["document_id"])))
    offset = int(given.get("offset", 0))
    found = passages.opening(tx, document.current_version_id, _PASSAGES + 1, offset)
    audit.record(tx, Action.DOCUMENT_READ, document.id, tool_run_id=str(execution.call.id))
    following = offset + _PASSAGES if len(found) > _PASSAGES else None
    return _quoting(execution, found[:_PASSAGES], next_offset=following)


def _quoting(execution: Execution, found: Sequence[Passage], **more: Any) -> Result:
    ceiling = Sensitivity(execution.call.output_ceiling)
    kept = [passage for passage in found if ceiling.covers(passage.sensitivity)]
    shown = [
        {
            "document_id": str(passage.document_id),
            "version_id": str(passage.version_id),
            "title": passage.title,
            "text": passage.text,
            "locator": passage.locator(),
        }
        for passage in kept
    ]
    output = {"passages": shown, "withheld": len(found) - len(kept), **more}
    return Result(output, {passage.version_id: passage.sensitivity for passage in kept}, kept)
