"""One question from a client that keeps its own history, as a conversation with one run."""

import asyncio
from collections.abc import AsyncGenerator, Sequence
from contextlib import aclosing, suppress
from dataclasses import dataclass
from uuid import UUID

import anyio
from fastapi.concurrency import run_in_threadpool

from app.contract import models
from app.conversations import log, running, sources, store, stream, titles, transcripts
from app.conversations.state import State
from app.conversations.tables import runs
from app.http.call import Call
from app.http.routing import Json
from app.presets.store import Stored
from app.protocols import preset_names
from app.protocols.routing import UnknownNameError
from infra.errors import (
    BadRequestError,
    CitewellError,
    ConflictError,
    ForbiddenError,
    NotFoundError,
    UnavailableError,
)
from infra.schema import Row
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity

# Such a client cannot resume, so it is told rather than left waiting.
_OUTAGE_SECONDS, _SILENCE_SECONDS = 15, 600
_FAILURES: dict[str, type[CitewellError]] = {
    "CONTEXT_TOO_LARGE": BadRequestError,
    "FORBIDDEN": ForbiddenError,
    "QUOTA_EXCEEDED": ForbiddenError,
    "SOURCE_HIDDEN": ForbiddenError,
    "MODEL_NOT_AVAILABLE": ForbiddenError,
}


@dataclass(frozen=True)
class Question:
    protocol: str
    text: str
    preset: Stored
    earlier: Sequence[models.TranscriptMessage] = ()
    wishes: str = ""
    sampling: models.Sampling | None = None
    level: Sensitivity = Sensitivity.PUBLIC
    remembers: bool = True


def preset_named(tx: MemberTx, field: str, name: str) -> Stored:
    try:
        return preset_names.access(tx, name)
    except NotFoundError:
        raise UnknownNameError(field, "names no preset of this workspace") from None


def begin(tx: MemberTx, call: Call, question: Question) -> UUID:
    """Return the run's id."""
    conversation_id = store.create(
        tx,
        None,
        {"protocol": question.protocol},
        title=titles.shortened(question.text) or None,
        preset_id=question.preset.id,
        # A model may have written the question, or a front end pasted a web page into it.
        exposed=True,
    )
    transcripts.add(tx, conversation_id, question.earlier)
    return _ask(tx, call, conversation_id, question)


def resume(tx: MemberTx, call: Call, first_run_id: UUID, question: Question) -> UUID:
    """For a repeated request. If no answer came of it, it is asked again."""
    conversation = store.lock(tx, store.access_run(tx, first_run_id).conversation_id)
    asked = store.runs_of(tx, conversation.id).where(runs.c.preset.is_not(None))
    # Later runs with other questions are those of someone who took up the conversation.
    same = [
        run
        for run in tx.execute(asked.order_by(runs.c.created_at)).all()
        if store.said_in(tx, run.id)[:1] == [question.text]
    ]
    last = same[-1] if same else store.load_run(tx, first_run_id)
    if last.status not in ("FAILED", "CANCELLED"):
        return UUID(str(last.id))
    running.supersede(tx, conversation.id, runs.c.id == last.id)
    store.update(tx, conversation, status="ACTIVE")
    run_id, call.replayed = _ask(tx, call, conversation.id, question), False
    call.audit(tx, run_id)
    return run_id


def _ask(tx: MemberTx, call: Call, conversation_id: UUID, question: Question) -> UUID:
    conversation = store.lock(tx, conversation_id)
    overrides = models.Overrides(sampling=question.sampling, client_tools=[])
    state = State(unattended=True, remembers=question.remembers, wishes=question.wishes)
    run_id = running.ask(
        tx, call.services, conversation, question.text, overrides, level=question.level, state=state
    )
    # The client has the history. Archived, each question stays out of the web app's list.
    store.update(tx, conversation, status="ARCHIVED")
    return run_id


def failure(event: Json) -> CitewellError:
    """Why the run that ended with this event gave no answer."""
    if event["type"] == log.CANCELLED:
        return ConflictError("The run was cancelled.", code="RUN_CANCELLED", run_id=event["run_id"])
    code, message = event["error"]["code"], event["error"]["message"]
    return _FAILURES.get(code, UnavailableError)(message, code=code, run_id=event["run_id"])


async def events(call: Call, run: Row) -> AsyncGenerator[Json]:
    """The run's events, to its last, which gets the answer's `sensitivity`.

    Whoever started the run cancels it by leaving early.
    """
    ended = False
    followed = stream.follow(call, run.conversation_id, run.id, outage_seconds=_OUTAGE_SECONDS)
    try:
        async with aclosing(followed):
            while not ended:
                event = await _next(followed)
                ended = event["type"] in log.ENDINGS
                if event.get("redacted"):
                    raise sources.hidden()
                if ended:
                    event["sensitivity"] = await run_in_threadpool(_class_of, call, run)
                yield event
    finally:
        if not (ended or call.replayed):
            with anyio.CancelScope(shield=True), suppress(CitewellError):
                await run_in_threadpool(_cancel, call, run.id)


async def _next(followed: AsyncGenerator[Json]) -> Json:
    with anyio.move_on_after(_SILENCE_SECONDS):
        if event := await anext(followed, None):
            return event
        raise NotFoundError
    message = f"Nothing came of the run for {_SILENCE_SECONDS} s. Is a worker running?"
    raise UnavailableError(message, code="RUN_TIMED_OUT")


def _class_of(call: Call, run: Row) -> Sensitivity:
    with call.transaction() as tx:
        return Sensitivity(store.load(tx, run.conversation_id).sensitivity)


def _cancel(call: Call, run_id: UUID) -> None:
    with call.transaction() as tx:
        running.cancel(tx, call.services.jobs, run_id)
        call.audit(tx, run_id, cancelled=True)


async def whole(call: Call, run: Row) -> list[Json]:
    """All the events, unless the client disconnects first. The request's body has been read."""

    async def watch(waiting: anyio.CancelScope) -> None:
        while (await call.request.receive())["type"] != "http.disconnect":
            pass
        waiting.cancel()

    with anyio.CancelScope() as waiting:
        watching = asyncio.create_task(watch(waiting))
        try:
            async with aclosing(events(call, run)) as followed:
                return [event async for event in followed]
        finally:
            watching.cancel()
    raise BadRequestError("The client disconnected.")
