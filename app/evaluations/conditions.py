"""What a run's figures depend on besides its cases: the configuration and the corpus."""

import hashlib
from collections.abc import Collection
from dataclasses import asdict
from typing import Any

import sqlalchemy as sa

from app.presets import store as presets
from app.services import Services
from policy.scope import MemberTx
from policy.visibility import readable
from retrieval import settings
from retrieval.analysis import ANALYSIS_VERSION
from retrieval.documents import visible
from retrieval.tables import documents


def configuration(tx: MemberTx, services: Services) -> dict[str, Any]:
    chats = services.chats.gates(tx, presets.for_answer(tx, services.chats, None))
    return {
        "retrieval_settings": asdict(settings.current(tx)),
        "embedding_model": services.embedder.name,
        "chat_model": chats[0].name if chats else None,
        "reranker": getattr(services.retrieval, "reranker_name", None),
        "analysis_version": ANALYSIS_VERSION,
    }


def corpus(tx: MemberTx) -> dict[str, Any]:
    seen = visible(tx).subquery().c
    state = sa.func.concat(seen.current_version_id, seen.revision)
    searchable, ingesting, total = tx.one(
        sa.select(
            sa.func.count(seen.current_version_id),
            sa.func.count().filter(seen.status == "INGESTING"),
            sa.func.sum(sa.func.hashtextextended(state, 0)),
        )
    )
    fingerprint = hashlib.sha256(str(total).encode()).hexdigest()[:16]
    return {"documents": searchable, "ingesting": ingesting, "fingerprint": fingerprint}


def in_corpus(tx: MemberTx, names: Collection[str]) -> set[str]:
    """Those that the caller can search. Hidden and missing documents are alike."""
    name = sa.func.coalesce(documents.c.external_id, sa.cast(documents.c.id, sa.Text))
    wanted = sa.select(sa.func.unnest(sa.literal(list(names), sa.ARRAY(sa.Text))))
    found = sa.select(name).where(
        readable(tx.scope, documents),
        documents.c.attached_as.is_(None),
        documents.c.current_version_id.is_not(None),
        name.in_(wanted),
    )
    return set(tx.execute(found).scalars())
