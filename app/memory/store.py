"""Proposing, deciding, changing and forgetting memories."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.contract import models
from app.conversations import store as conversations
from app.conversations.redaction import erase_answers_from
from app.memory import access, screening
from app.memory.tables import memories
from infra.errors import ConflictError, InvalidInputError
from infra.expiry import check_expiry
from infra.schema import Row
from policy import projects
from policy.decisions import ALLOW, Decision, deny
from policy.gate import EmbeddingGate
from policy.roles import Action
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity, highest
from retrieval.analysis import UNDETERMINED, index_terms
from retrieval.analysis.stop_words import any_language

_MOST_PENDING = 200
_MOST_IN_SCOPE = 1000
_MOST_VERSIONS = 100


def described(tx: MemberTx, embedder: EmbeddingGate, content: str) -> dict[str, Any]:
    """Only a local model's cosines have a known scale, so a provider is sent no memory."""
    if screening.holds_secret(content):
        message = "This looks like a password, key or card number, which is never remembered."
        raise InvalidInputError(message, code="SECRET_IN_MEMORY")
    language = any_language(content) or UNDETERMINED
    columns = {"content": content.strip(), "language": language, "vector": None}
    if embedder.thresholds and not embedder.missing():
        vector = embedder.embed(tx.scope, [content], Sensitivity.RESTRICTED)[0]
        columns |= {"embedding_model": embedder.name, "vector": vector.astype("<f2").tobytes()}
    return {**columns, "terms": sorted(set(index_terms(content, language)))}


def propose(
    tx: MemberTx, embedder: EmbeddingGate, wanted: models.MemoryCandidateCreate, origin: str
) -> UUID:
    """It writes nothing before it has decided not to raise."""
    scope = wanted.scope or ("PROJECT" if wanted.project_id else "USER")
    projects.require_within(tx, wanted.project_id, Action.MEMORY_PROPOSE)
    if (scope == "PROJECT") != bool(wanted.project_id):
        raise InvalidInputError.at("project_id", "goes with the scope PROJECT, and with no other")
    level = Sensitivity(wanted.sensitivity or tx.scope.default_clearance)
    if wanted.source_message_id:
        level = highest([level, _class_of_source(tx, wanted.source_message_id)])
    tx.scope.require(Action.MEMORY_PROPOSE, sensitivity=level)
    check_expiry(wanted.expires_at)
    columns = described(tx, embedder, wanted.content)
    place = {"scope": scope, "project_id": wanted.project_id}
    known = _in_force(tx, scope, wanted.project_id)
    mine = memories.c.principal_id == tx.scope.principal.id
    pending = tx.execute(access.candidates(tx).where(memories.c.state == "PENDING", mine)).all()
    alike = [row for row in pending if (row.scope, row.project_id) == (scope, wanted.project_id)]
    _require_new(wanted.content, [*known, *alike])
    if len(pending) >= _MOST_PENDING or len(known) >= _MOST_IN_SCOPE:
        message = f"You can have {_MOST_PENDING} candidates, and a scope {_MOST_IN_SCOPE} memories."
        raise ConflictError(message, code="TOO_MANY_MEMORIES")
    rival = screening.rival(wanted.content, columns["terms"], known)
    return tx.insert(
        memories,
        **columns,
        **place,
        **wanted.model_dump(include={"source_message_id", "expires_at"}),
        principal_id=tx.scope.principal.id,
        type=wanted.type or "FACT",
        sensitivity=level,
        origin=origin,
        supersedes_id=rival and rival.id,
        supersedes_revision=rival and rival.revision,
    )


def _in_force(tx: MemberTx, scope: str, project_id: UUID | None) -> Sequence[Row]:
    beside = memories.c.scope == scope, memories.c.project_id == project_id
    found = access.approved(tx).where(*beside, access.IN_FORCE)
    return tx.execute(
        found.with_only_columns(*memories.c["id", "revision", "content", "terms"])
    ).all()


def _require_new(content: str, others: Sequence[Row]) -> None:
    if screening.repeats(content, others):
        raise ConflictError("That is remembered or proposed already.", code="DUPLICATE_MEMORY")


def _class_of_source(tx: MemberTx, message_id: UUID) -> Sensitivity:
    message = conversations.access_message(tx, message_id)
    if message.role != "USER":
        raise InvalidInputError.at("source_message_id", "must be a message that you wrote")
    return Sensitivity(conversations.load(tx, message.conversation_id).sensitivity)


def decide_say(rights: projects.Rights, row: Row) -> Decision:
    """Only its owner can load a memory of the scope USER."""
    return ALLOW if row.scope == "USER" else rights.decide(row.project_id, Action.MEMORY_MANAGE)


def _require_say(tx: MemberTx, row: Row) -> None:
    decide_say(projects.Rights(tx, [row.project_id]), row).enforce()


def _change(tx: MemberTx, row: Row, **changes: Any) -> None:
    tx.update(memories, memories.c.id == row.id, **changes, revision=row.revision + 1)


def _require_pending(candidate: Row) -> None:
    if candidate.state != "PENDING":
        raise ConflictError("The candidate has been decided.", code="CANDIDATE_DECIDED")


def approve(tx: MemberTx, candidate: Row, *, supersede: bool) -> None:
    """`candidate` is locked, as is the row of each function below."""
    _require_say(tx, candidate)
    _require_pending(candidate)
    _require_new(candidate.content, _in_force(tx, candidate.scope, candidate.project_id))
    rivals = access.approved(tx).where(memories.c.id == candidate.supersedes_id)
    rival = tx.execute(rivals.with_for_update(of=memories)).first() if supersede else None
    if rival and rival.revision != candidate.supersedes_revision:
        message = (
            "The memory that it would supersede has changed since. "
            "Approve with supersede=false, or reject it and propose it again."
        )
        raise ConflictError(message, code="SUPERSEDED_MEMORY_CHANGED")
    if rival:
        _change(tx, rival, state="SUPERSEDED")
    _change(tx, candidate, state="ACTIVE", supersedes_id=rival and rival.id)


def reject(tx: MemberTx, candidate: Row) -> None:
    if candidate.principal_id != tx.scope.principal.id:
        _require_say(tx, candidate)
    _require_pending(candidate)
    _change(tx, candidate, state="REJECTED", content="", terms=[], vector=None)


def update(tx: MemberTx, embedder: EmbeddingGate, memory: Row, wanted: models.MemoryUpdate) -> None:
    _require_say(tx, memory)
    changes = wanted.model_dump(include={"type", "sensitivity"}, exclude_none=True)
    level = Sensitivity(wanted.sensitivity or memory.sensitivity)
    tx.scope.require(Action.MEMORY_PROPOSE, sensitivity=level)
    if not level.covers(Sensitivity(memory.sensitivity)):
        deny("CLASS_ONLY_RISES", "A memory's class cannot be lowered. Propose it anew.").enforce()
    if "expires_at" in wanted.model_fields_set:
        check_expiry(wanted.expires_at)
        changes["expires_at"] = wanted.expires_at
    if wanted.content:
        changes |= described(tx, embedder, wanted.content)
    earlier = {
        "version": version_of(memory),
        "content": memory.content,
        "replaced_at": tx.one(sa.select(sa.func.now()))[0].isoformat(),
        "replaced_by": str(tx.scope.principal.id),
    }
    kept = [earlier, *memory.earlier_versions][:_MOST_VERSIONS]
    _change(tx, memory, **changes, earlier_versions=kept)


def version_of(memory: Row) -> int:
    return int(memory.earlier_versions[0]["version"]) + 1 if memory.earlier_versions else 1


def delete(tx: MemberTx, memory: Row) -> None:
    _require_say(tx, memory)
    tx.delete(memories, memories.c.id == memory.id)
    erase_answers_from(tx, [memory.id])
