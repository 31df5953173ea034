"""Chooses the memories that bear on a question, as passages are chosen."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

import numpy as np
import sqlalchemy as sa

from app.conversations.material import Note
from app.memory import access
from app.memory.store import version_of
from app.memory.tables import memories
from infra.models.embedding import Vectors
from policy.gate import EmbeddingGate
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity
from retrieval.analysis import query_terms
from retrieval.evidence import Candidate, Question, WeightedTerm
from retrieval.evidence.coverage import Wording
from retrieval.evidence.languages import can_read
from retrieval.evidence.support import assess

_CONSIDERED, _SHORTLIST, _MOST_RECALLED = 3000, 12, 5
_STRICTNESS = 0.85


def in_force(tx: MemberTx, project_id: UUID | None) -> list[Any]:
    """A conversation in a project recalls no other project's."""

    def build() -> access.Select:
        project = sa.func.coalesce(sa.bindparam("project", type_=sa.Uuid), memories.c.project_id)
        here = memories.c.project_id.is_(None) | (memories.c.project_id == project)
        found = access.approved(tx).where(access.IN_FORCE, here)
        return found.order_by(memories.c.created_at.desc()).limit(_CONSIDERED)

    return tx.rows(tx.scope.statement("memories", build), project=project_id)


def as_note(row: Any) -> Note:
    return Note(row.id, version_of(row), row.scope, row.content, Sensitivity(row.sensitivity))


def relevant(
    rows: Sequence[Any], text: str, vector: Vectors | None, embedder: EmbeddingGate
) -> list[Note]:
    if not rows:
        return []
    terms = query_terms(text, Counter(row.language for row in rows))
    held = [set(row.terms) for row in rows]
    weighted = [
        WeightedTerm(term.forms, term.weight, sum(bool(term.forms & own) for own in held))
        for term in terms
    ]
    question = Question(text, weighted, len(rows))
    wording = Wording(question)

    def cosine(row: Any) -> float | None:
        if vector is None or not row.vector or row.embedding_model != embedder.name:
            return None
        return float(np.frombuffer(row.vector, "<f2") @ vector)

    cosines = list(map(cosine, rows))
    rough = [
        wording.share([bool(term.forms & own) for term in terms]) + (similarity or 0)
        for own, similarity in zip(held, cosines, strict=True)
    ]
    found = []
    for at in sorted(range(len(rows)), key=lambda at: -rough[at])[:_SHORTLIST]:
        candidate = Candidate(rows[at].content, "", rows[at].language, cosines[at])
        if can_read(embedder.languages, question, candidate):
            candidate = replace(
                candidate, scale=None if cosines[at] is None else embedder.thresholds
            )
        if assess(question, wording, candidate).support(strictness=_STRICTNESS) >= 0:
            found.append(as_note(rows[at]))
    return found[:_MOST_RECALLED]
