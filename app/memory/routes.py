from collections.abc import Callable
from functools import partial
from typing import Literal
from uuid import UUID

from app.contract import models
from app.http.call import Call, Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from app.memory import access, store, views
from app.memory.tables import memories
from infra.schema import Row
from policy.scope import MemberTx

routes = Routes()


@routes.operation("listMemoryCandidates")
def list_candidates(
    call: Caller, page: Paging, status: Literal["PENDING", "APPROVED", "REJECTED"] = "PENDING"
) -> Json:
    with call.transaction() as tx:
        return page.together(
            tx,
            access.candidates(tx).where(access.CANDIDATE_STATUS.in_([status])),
            partial(views.candidates, tx),
        )


@routes.operation("createMemoryCandidate")
def create_candidate(call: Caller, body: models.MemoryCandidateCreate) -> Json:
    with call.transaction() as tx:
        made = call.write(tx, body, lambda: store.propose(tx, call.services.embedder, body, "API"))
        return views.candidate(tx, call.tagged(access.candidate(tx, made)))


@routes.operation("getMemoryCandidate")
def get_candidate(call: Caller, candidate_id: UUID) -> Json:
    with call.transaction() as tx:
        return views.candidate(tx, call.tagged(access.candidate(tx, candidate_id)))


def _decide(call: Call, given: object, decide: Callable[[MemberTx, Row], None]) -> Json:
    with call.transaction() as tx:

        def work() -> None:
            candidate = access.candidate(tx, call.ids["candidate_id"], lock=True)
            call.require_match(candidate)
            decide(tx, candidate)

        return views.candidate(tx, call.tagged(access.candidate(tx, call.write(tx, given, work))))


@routes.operation("approveMemoryCandidate")
def approve_candidate(call: Caller, supersede: bool = True) -> Json:
    return _decide(call, supersede, lambda tx, row: store.approve(tx, row, supersede=supersede))


@routes.operation("rejectMemoryCandidate")
def reject_candidate(call: Caller) -> Json:
    return _decide(call, None, store.reject)


@routes.operation("listMemories")
def list_memories(
    call: Caller,
    page: Paging,
    scope: Literal["USER", "PROJECT", "WORKSPACE"] | None = None,
    status: Literal["ACTIVE", "EXPIRED", "SUPERSEDED"] = "ACTIVE",
) -> Json:
    only = [access.MEMORY_STATUS.in_([status]), *([memories.c.scope == scope] if scope else [])]
    with call.transaction() as tx:
        listed = page.together(tx, access.approved(tx).where(*only), partial(views.memories, tx))
    for item in listed["items"]:
        del item["earlier_versions"]
    return listed


@routes.operation("getMemory")
def get_memory(call: Caller, memory_id: UUID) -> Json:
    with call.transaction() as tx:
        return views.memory(tx, call.tagged(access.memory(tx, memory_id)))


@routes.operation("updateMemory")
def update_memory(call: Caller, memory_id: UUID, body: models.MemoryUpdate) -> Json:
    with call.transaction() as tx:

        def update() -> None:
            memory = access.memory(tx, memory_id, lock=True)
            call.require_match(memory)
            store.update(tx, call.services.embedder, memory, body)

        return views.memory(tx, call.tagged(access.memory(tx, call.write(tx, body, update))))


@routes.operation("deleteMemory")
def delete_memory(call: Caller, memory_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: store.delete(tx, access.memory(tx, memory_id, lock=True)))
