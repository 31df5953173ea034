"""Checks a model's finished answer, and narrows each citation to what supports its claim."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from app.conversations.citations import citation
from policy.gate import EmbeddingGate
from policy.scope import Scope
from policy.sensitivity import Sensitivity
from retrieval.evidence import Candidate
from retrieval.evidence.claims import check_claims
from retrieval.query import Passage

# Checking only computes. Hundreds at once would starve the threads that hold connections.
_CHECKING = threading.Semaphore(2)


@dataclass
class Verified:
    citations: list[dict[str, Any]] = field(default_factory=list)
    claims: list[dict[str, Any]] = field(default_factory=list)


def verify(
    scope: Scope,
    embedder: EmbeddingGate,
    content: str,
    evidence: Mapping[int, Passage],
    provisional: Mapping[int, str],
    uncitable: Sequence[str] = (),
) -> Verified:
    """`provisional` has the markers in `content`, each with the id that it was streamed under.

    `uncitable` texts, such as memories and tools' output, can support a claim too.
    """
    candidates = {
        marker: Candidate(passage.text, passage.context, passage.language, None)
        for marker, passage in evidence.items()
    }
    candidates |= {-n: Candidate(text, "", "und", None) for n, text in enumerate(uncitable, 1)}
    # The answer's text goes to no provider.
    local = partial(embedder.embed, scope, payload=Sensitivity.RESTRICTED)
    cited: dict[tuple[int, int, int | None], dict[str, Any]] = {}
    unused_ids = dict(provisional)

    def cite(marker: int, start: int = 0, end: int | None = None) -> str:
        if (marker, start, end) not in cited:
            made = {**citation(marker, evidence[marker], start, end), "supported": end is not None}
            made["citation_id"] = unused_ids.pop(marker, made["citation_id"])
            cited[marker, start, end] = made
        return str(cited[marker, start, end]["citation_id"])

    claims = []
    with _CHECKING:
        checked = check_claims(
            content, candidates, local if embedder.thresholds and not embedder.missing() else None
        )
    for claim in checked:
        found = [support for support in claim.support if support.marker in provisional]
        idle = (set(claim.markers) & provisional.keys()) - {support.marker for support in found}
        ids = [cite(s.marker, s.start, s.end) for s in found] + list(map(cite, sorted(idle)))
        place = {"start": claim.start, "end": claim.end}
        claims.append({**place, "supported": bool(claim.support), "citation_ids": ids})
    for marker in list(unused_ids):
        cite(marker)
    ordered = sorted(cited.values(), key=lambda made: (made["marker"], not made["supported"]))
    return Verified(ordered, claims)
