from typing import Literal
from uuid import UUID

from app.contract import models
from app.conversations.redaction import Redactor
from app.evaluations import cases, datasets
from app.feedback import store
from app.feedback.tables import feedback
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes

routes = Routes()


def _shown(data: Json) -> Json:
    return {**data, "answer": data["content"]}


@routes.operation("giveFeedback")
def give_feedback(call: Caller, message_id: UUID, body: models.FeedbackCreate) -> Json:
    with call.transaction() as tx:
        feedback_id = call.write(tx, body, lambda: store.give(tx, message_id, body))
        row = tx.one(store.records(tx).where(feedback.c.id == feedback_id))
        return _shown(Redactor(tx, [row]).shown(row._asdict(), row.version_ids))


@routes.operation("listFeedback")
def list_feedback(call: Caller, page: Paging, rating: Literal["UP", "DOWN"] | None = None) -> Json:
    only = [feedback.c.rating == rating] if rating else []
    with call.transaction() as tx:
        return page.of(tx, store.visible(tx).where(*only), lambda row: _shown(row._asdict()))


@routes.operation("createCaseFromFeedback")
def create_case(call: Caller, feedback_id: UUID, body: models.CaseFromFeedback) -> Json:
    with call.transaction() as tx:
        [case] = cases.stored([store.as_case(store.access(tx, feedback_id), body)])

        def keep() -> UUID:
            if body.dataset_id is None:
                return datasets.create(tx, "From feedback", [case])
            datasets.put_case(tx, body.dataset_id, case)
            return body.dataset_id

        return {"dataset_id": call.write(tx, body, keep), "case": case}
