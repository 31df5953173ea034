"""The tools. Each acts with the rights of the HTTP request that carries it."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel

from app.conversations import log, store
from app.http.call import Call
from app.protocols import asking, footer
from app.protocols.mcp import shapes
from infra.errors import InvalidInputError
from infra.schema import Row
from policy.roles import Action
from retrieval import documents as corpus
from retrieval.query import Filters, Passage, RetrievalQuery
from retrieval.tables import contents, documents

_PIECE, _LEAD = 20_000, 2_000
_LAST_START = 2**31 - 2

Reply = tuple[BaseModel, str | None]
"""The structured result, and its text if that is not just its JSON."""


def _piece_id(document_id: UUID, version_id: UUID, start: int) -> str:
    """It names the version, so that the pieces of one reading fit together."""
    return f"{document_id}:{version_id}:{start}"


def _parsed(piece_id: str) -> tuple[UUID, UUID | None, int]:
    document, _, rest = piece_id.strip().partition(":")
    version, _, offset = rest.partition(":")
    try:
        if 0 <= (start := int(offset or 0)) <= _LAST_START:
            return UUID(document), UUID(version) if version else None, start
    except ValueError:
        pass
    raise InvalidInputError.at("id", "is neither an id that `search` gave nor a document's")


def _hit(call: Call, passage: Passage) -> dict[str, Any]:
    in_first_piece = passage.start + len(passage.text) <= _PIECE
    start = 0 if in_first_piece else max(0, passage.start - _LEAD)
    return {
        **vars(passage),
        "id": _piece_id(passage.document_id, passage.version_id, start),
        "title": passage.title or passage.external_id or "Untitled",
        "url": footer.link(call, passage.document_id, passage.version_id),
        "locator": passage.locator(),
    }


def _search(call: Call, given: shapes.Search) -> Reply:
    filters = Filters(project_ids=[given.project_id] if given.project_id else None)
    query = RetrievalQuery(given.query, given.limit, filters=filters)
    found = call.services.retrieval.query(call.scope, query)
    results = [_hit(call, passage) for passage in found.passages]
    return shapes.Hits.model_validate({"results": results, "warnings": found.warnings}), None


def _fetch(call: Call, given: shapes.Fetch) -> Reply:
    document_id, version_id, start = _parsed(given.id)
    call.ids["document_id"] = document_id  # For the record of a denial.
    with call.transaction() as tx:
        document = tx.one(corpus.visible(tx).where(documents.c.id == document_id))
        version = corpus.access_version(tx, document_id, version_id)
        piece = sa.func.substr(contents.c.text, start + 1, _PIECE)
        text, length = corpus.content_of(tx, version, piece, sa.func.length(contents.c.text))
        if text is None:
            raise corpus.not_ready(version)
        if start > length:
            raise InvalidInputError.at("id", "points past the end of the document")
        call.audit(tx, document_id, version_id=str(version.id))
    end = start + len(text)
    return shapes.Piece(
        id=given.id,
        title=corpus.title_of(document) or document.external_id or "Untitled",
        url=footer.link(call, document_id, version.id),
        text=text,
        start=start,
        length=length,
        previous_id=_piece_id(document_id, version.id, max(0, start - _PIECE)) if start else None,
        next_id=_piece_id(document_id, version.id, end) if end < length else None,
        metadata=document.metadata or {},
    ), None


def _begin(call: Call, given: shapes.Ask) -> Row:
    with call.transaction() as tx:
        preset = asking.preset_named(tx, "preset", given.preset)
        # The tool says that it only reads.
        question = asking.Question("mcp", given.question, preset, remembers=False)
        # Not `call.write`: a client's headers, and so any key, are the same for all its calls.
        run_id = asking.begin(tx, call, question)
        call.audit(tx, run_id)
        return store.load_run(tx, run_id)


async def _ask(call: Call, given: shapes.Ask) -> Reply:
    run = await run_in_threadpool(_begin, call, given)
    last = (await asking.whole(call, run))[-1]
    if last["type"] != log.COMPLETED:
        raise asking.failure(last)
    answer = {**last, "answer": last["content"], "conversation_id": run.conversation_id}
    text = last["content"] + footer.written(
        call, last["citations"], last["warnings"], last["sensitivity"]
    )
    return shapes.Answer.model_validate(answer), text


@dataclass(frozen=True)
class Tool:
    title: str
    description: str
    action: Action
    takes: type[BaseModel]
    gives: type[BaseModel]
    run: Callable[[Call, Any], Awaitable[Reply]]


TOOLS = {
    "search": Tool(
        "Search documents",
        "Find passages in the workspace's documents, by words and by meaning. The best come "
        "first, but even they may be off the subject.",
        Action.RETRIEVAL_QUERY,
        shapes.Search,
        shapes.Hits,
        lambda call, given: run_in_threadpool(_search, call, given),
    ),
    "fetch": Tool(
        "Read a document",
        f"Read a document that `search` found, up to {_PIECE} characters at a time.",
        Action.DOCUMENT_READ,
        shapes.Fetch,
        shapes.Piece,
        lambda call, given: run_in_threadpool(_fetch, call, given),
    ),
    "ask": Tool(
        "Ask the documents",
        "Get an answer from the workspace's documents, with exact quotes as citations. It is "
        "slower than `search`, and says so when the documents hold no answer.",
        Action.CONVERSATION_USE,
        shapes.Ask,
        shapes.Answer,
        _ask,
    ),
}
