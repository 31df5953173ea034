"""The built-in tools that work on the caller's own documents."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from app.conversations import store as conversations
from app.services import Services
from app.tools.document_listing import list_documents
from app.tools.document_scope import at_path, query_of, within
from app.tools.document_writing import write_document
from app.tools.executors import Execution, Result
from infra.errors import InvalidInputError, NotFoundError
from infra.schema import Row
from ingestion.library import Content, access_job
from policy import audit
from policy.roles import Action
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity, highest
from retrieval import documents as corpus
from retrieval import passages
from retrieval.paths import file_path
from retrieval.query import Passage, RetrievalQuery
from retrieval.tables import documents

_PASSAGES = 8


class KnowledgeTools:
    def __init__(self, services: Services) -> None:
        self._services = services

    def execute(self, execution: Execution) -> Result:
        name, given = execution.tool.name, execution.call.input
        if name == "write_document":
            return write_document(self._services, execution)
        with execution.scope.transaction() as tx:
            query = query_of(tx, execution)
            if name == "list_documents":
                return list_documents(tx, execution, query)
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


def _wanted(tx: MemberTx, execution: Execution, query: RetrievalQuery) -> Row:
    given = execution.call.input
    if ("document_id" in given) == ("path" in given):
        raise InvalidInputError.at("input", "must have either `document_id` or `path`")
    if "document_id" in given:
        return tx.one(within(tx, query).where(documents.c.id == UUID(given["document_id"])))
    if not (found := at_path(tx, execution, query, file_path(given["path"]))):
        raise NotFoundError
    return found


def _read(tx: MemberTx, execution: Execution, query: RetrievalQuery) -> Result:
    document, offset = _wanted(tx, execution, query), int(execution.call.input.get("offset", 0))
    if not document.current_version_id:
        raise corpus.not_ready(corpus.access_version(tx, document.id, None))
    found = passages.opening(tx, document.current_version_id, _PASSAGES + 1, offset)
    audit.record(tx, Action.DOCUMENT_READ, document.id, tool_run_id=str(execution.call.id))
    more = {"next_offset": offset + _PASSAGES if len(found) > _PASSAGES else None}
    # Or a model that reads back what it has just written would think it lost.
    pending = {"newer_version_pending": True} if document.status == "INGESTING" else {}
    return _quoting(execution, found[:_PASSAGES], **more, **pending)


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
