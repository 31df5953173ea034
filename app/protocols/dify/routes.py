import re
from dataclasses import replace
from uuid import UUID

from fastapi import Request
from fastapi.responses import JSONResponse

from app.contract import models
from app.http.call import Call, Caller
from app.http.routing import Json, Routes
from app.protocols import footer
from app.protocols.dify import conditions, scores
from app.protocols.routing import ProtocolRoute, UnknownNameError
from infra.errors import InvalidInputError, NotFoundError
from policy import projects
from policy.roles import Action
from policy.scope import MemberTx
from retrieval.query import Filters, Passage, RetrievalQuery
from retrieval.tables import documents

_BAD_HEADER = 1001
_ERROR_CODES = {401: 1002, 403: 1002, 404: 2001}
_USUAL_TOP_K = 10
_NO_BODY = models.DifyQuery()


class DifyRoute(ProtocolRoute):
    def restate(self, request: Request, status: int, error: Json) -> JSONResponse:
        has_token = request.headers.get("Authorization", "").lower().startswith("bearer ")
        code = _BAD_HEADER if status == 401 and not has_token else _ERROR_CODES.get(status, status)
        body = {"error_code": code, "error_msg": error["message"], "error": error}
        return JSONResponse(body, status)


routes = Routes(DifyRoute)


@routes.operation("retrieveForDify")
def retrieve(call: Caller, body: models.DifyQuery = _NO_BODY) -> Json:
    text, setting = body.query.strip(), body.retrieval_setting or models.DifySetting()
    # Saving an endpoint sends this probe. Older releases of Dify send no body.
    if not (body.knowledge_id or text):
        return {"records": []}
    with call.transaction() as tx:
        filters = _knowledge(tx, body.knowledge_id.strip())
        document_ids = conditions.matching(tx, body.metadata_condition, filters)
    if not text:
        return {"records": []}
    filters = replace(filters, document_ids=document_ids)
    query = RetrievalQuery(text, setting.top_k or _USUAL_TOP_K, filters=filters)
    found = call.services.retrieval.query(call.scope, query)
    scored = zip(
        found.passages, scores.absolute(call.scope, call.services.models, found), strict=True
    )
    kept = [pair for pair in scored if pair[1] >= (setting.score_threshold or 0)]
    with call.transaction() as tx:
        these = documents.c.id.in_([passage.document_id for passage, _ in kept])
        own = {row.id: row.metadata for row in tx.execute(tx.select(documents, these))}
    records = [_record(call, *pair, own.get(pair[0].document_id) or {}) for pair in kept]
    return {"records": records, "warnings": found.warnings}


def _knowledge(tx: MemberTx, knowledge_id: str) -> Filters:
    if not knowledge_id:
        raise InvalidInputError.at("knowledge_id", "must be a project's id or the workspace's")
    try:
        if (wanted := UUID(knowledge_id)) == tx.scope.workspace_id:
            return Filters()
        projects.require_within(tx, wanted, Action.RETRIEVAL_QUERY)
    except (ValueError, NotFoundError):
        problem = "is the id of neither this workspace nor a project that you can see"
        raise UnknownNameError("knowledge_id", problem) from None
    return Filters(project_ids=[wanted])


def _content(passage: Passage) -> str:
    """Dify's model sees only this, so context such as a table's column names goes with it."""
    rest = passage.context
    for known in (passage.title, *passage.heading_path):
        rest = rest.replace(known or "", "", 1)
    return f"{passage.context}\n{passage.text}" if re.search(r"\w", rest) else passage.text


def _record(call: Call, passage: Passage, score: float, own: Json) -> Json:
    source = {
        "document_id": passage.document_id,
        "version_id": passage.version_id,
        "chunk_id": passage.chunk_id,
        "url": footer.link(call, passage.document_id, passage.version_id),
        **({"external_id": passage.external_id} if passage.external_id else {}),
    }
    return {
        "content": _content(passage),
        "score": score,
        "title": passage.title or passage.external_id or "Untitled",
        "metadata": {"url": source.pop("url"), **own, **source, "locator": passage.locator()},
    }
