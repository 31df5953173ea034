"""Feedback opens one exchange of a private conversation to curators who could have had it."""

from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.contract import models
from app.conversations import store as conversation_store
from app.conversations.sources import readable_in
from app.conversations.tables import conversations, messages, runs
from app.feedback.tables import feedback
from infra.errors import InvalidInputError
from infra.schema import Row
from policy.roles import Action
from policy.scope import MemberTx
from policy.visibility import cleared_for, in_open_project

Select = sa.Select[*tuple[Any, ...]]


def give(tx: MemberTx, message_id: UUID, given: models.FeedbackCreate) -> UUID:
    if conversation_store.access_message(tx, message_id).mode is None:
        raise InvalidInputError.at("message_id", "must be that of an answer that Citewell gave")
    keys = {"message_id": message_id}
    return tx.upsert(feedback, keys, principal_id=tx.scope.principal.id, **given.model_dump())


def rating(tx: MemberTx) -> sa.Label[str]:
    """A column for a query of messages."""
    given = sa.select(feedback.c.rating).where(
        tx.here(feedback),
        feedback.c.message_id == messages.c.id,
        feedback.c.principal_id == tx.scope.principal.id,
    )
    return given.scalar_subquery().label("rating")


def records(tx: MemberTx) -> Select:
    asked = messages.alias("asked")
    question = (
        sa.select(asked.c.content)
        .where(tx.here(asked), asked.c.run_id == runs.c.id, asked.c.role == "USER")
        .order_by(asked.c.created_at)
        .limit(1)
    )
    return (
        tx.select(feedback)
        .select_from(feedback.join(messages).join(runs).join(conversations))
        .add_columns(
            sa.func.coalesce(question.scalar_subquery(), "").label("question"),
            messages.c.content,
            messages.c.citations,
            runs.c.version_ids,
            conversations.c.sensitivity,
        )
    )


def visible(tx: MemberTx) -> Select:
    return records(tx).where(
        sa.true() if tx.scope.may(Action.EVALUATION_RUN) else sa.false(),
        cleared_for(tx.scope, conversations),
        in_open_project(tx.scope, conversations),
        (conversations.c.principal_id == tx.scope.principal.id)
        | conversation_store.tools_open_to(tx.scope),
        readable_in(tx, runs.c.version_ids),
    )


def access(tx: MemberTx, feedback_id: UUID) -> Row:
    return tx.one(visible(tx).where(feedback.c.id == feedback_id))


def as_case(row: Row, wanted: models.CaseFromFeedback) -> models.EvaluationCase:
    if not (query := wanted.query or row.question):
        raise InvalidInputError.at("query", "is needed, as no question led to the answer")
    relevant = wanted.relevant
    if relevant is None and row.rating == "UP":
        sources = (cited["source"] for cited in row.citations if cited.get("supported", True))
        relevant = {source["external_id"] or source["document_id"]: 1 for source in sources}
    return models.EvaluationCase(
        id=f"feedback-{row.id}",
        query=query[:16000],
        relevant=relevant or {},
        answers=wanted.answers or [],
        answerable=wanted.answerable,
        sensitivity=row.sensitivity,
        private=True,
    )
