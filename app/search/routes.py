from uuid import UUID

from app.contract import models
from app.http.call import Caller
from app.http.routing import Json, Routes
from policy.roles import Action
from retrieval import traces
from retrieval.query import Filters, RetrievalQuery, Strategy

routes = Routes()


@routes.operation("queryRetrieval")
def query_retrieval(call: Caller, body: models.RetrievalQuery) -> Json:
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
    )
    found = call.services.retrieval.query(call.scope, query)
    results = [{**vars(passage), "locator": passage.locator()} for passage in found.passages]
    answer: Json = {"trace_id": found.trace_id, "results": results, "warnings": found.warnings}
    if body.debug:
        answer["trace"] = get_trace(call, found.trace_id)
    return answer


@routes.operation("getTrace")
def get_trace(call: Caller, trace_id: UUID) -> Json:
    with call.transaction() as tx:
        trace = traces.access(tx, trace_id)
        return {**trace._asdict(), "stages": traces.readable_stages(tx, trace)}
