from uuid import UUID

from fastapi import Response

from app.contract import models
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from infra.errors import InvalidInputError
from ingestion import reindexing
from policy.roles import Action
from retrieval import passages, settings, traces
from retrieval.query import Filters, Passage, RetrievalQuery, Strategy
from retrieval.tables import settings_versions

routes = Routes()


def _passage(passage: Passage) -> Json:
    return {**vars(passage), "locator": passage.locator()}


@routes.operation("queryRetrieval")
def query_retrieval(call: Caller, body: models.RetrievalQuery) -> Response:
    if body.debug:
        call.scope.require(Action.RETRIEVAL_DEBUG)
    query = RetrievalQuery(
        text=body.text,
        limit=body.limit,
        max_tokens=body.max_tokens,
        strategy=Strategy(body.strategy or Strategy.HYBRID),
        history=body.mode == "HISTORY",
        as_of=body.as_of,
        filters=Filters(**body.filters.model_dump()) if body.filters else Filters(),
        rerank=body.rerank,
    )
    found = call.services.retrieval.query(call.scope, query)
    results = [_passage(passage) for passage in found.passages]
    answer: Json = {"trace_id": found.trace_id, "results": results, "warnings": found.warnings}
    if found.corrections:
        answer["searched_for"] = found.question.text
    if body.debug:
        answer["trace"] = get_trace(call, found.trace_id)
    # Here rather than by FastAPI, which would hand the result to yet another thread.
    result = models.RetrievalResult.model_validate(answer)
    return Response(result.model_dump_json(exclude_unset=True), media_type="application/json")


@routes.operation("getTrace")
def get_trace(call: Caller, trace_id: UUID) -> Json:
    with call.transaction() as tx:
        trace = traces.access(tx, trace_id)
        return {**trace._asdict(), "stages": traces.readable_stages(tx, trace)}


@routes.operation("listTracePassages")
def list_trace_passages(call: Caller, trace_id: UUID) -> Json:
    with call.transaction() as tx:
        ranking = traces.final_ranking(traces.access(tx, trace_id))
        found = list(passages.in_order(tx, ranking, None, len(ranking)))
        document_ids = list(dict.fromkeys(str(passage.document_id) for passage in found))
        call.audit(tx, trace_id, document_ids=document_ids)
    return {"items": [_passage(passage) for passage in found]}


@routes.operation("getRetrievalSettings")
def get_retrieval_settings(call: Caller) -> Json:
    with call.transaction() as tx:
        return vars(call.tagged(settings.current(tx)))


@routes.operation("updateRetrievalSettings")
def update_retrieval_settings(call: Caller, body: models.RetrievalSettingsUpdate) -> Json:
    call.audit_details = changes = body.model_dump(exclude_unset=True)
    for name, value in changes.items():
        if value is None and name != "semantic_weight":
            raise InvalidInputError.at(name, "must not be null")
    with call.transaction() as tx:

        def update() -> None:
            before = settings.lock(tx)
            call.require_match(before)
            settings.change(tx, before, changes)
            if (wanted := changes.get("multilingual", before.multilingual)) != before.multilingual:
                reindexing.check_now(tx, call.services.jobs, is_stale=wanted)

        call.write(tx, body, update)
        return vars(call.tagged(settings.current(tx)))


@routes.operation("listRetrievalSettings")
def list_retrieval_settings(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(
            tx,
            tx.select(settings_versions),
            lambda row: {**vars(settings.RetrievalSettings()), **row._asdict(), **row.settings},
        )
