"""Finds each half's best passages among those that the caller may read.

Most callers may read most of a workspace, so the indexes propose their best and the predicate
checks only those. When too few pass, the predicate lists all that it allows and both halves rank
exactly within that list. Either way, nothing is fused, traced or returned that has not passed.
"""

from dataclasses import dataclass
from itertools import islice

from policy.scope import MemberTx
from retrieval import access
from retrieval.keyword import KeywordScores
from retrieval.query import RetrievalQuery
from retrieval.traces import Stages
from retrieval.vectors import MOST_FROM_GRAPH, Probe

# From each half. It does not depend on the limit, so a shorter page is the start of a longer one.
DEPTH = 100
DEEPEST = 800


@dataclass(frozen=True)
class Candidates:
    keyword: dict[int, float]
    semantic: dict[int, float]
    unembedded: set[int]
    refused: set[int]


def find(
    tx: MemberTx,
    query: RetrievalQuery,
    words: KeywordScores | None,
    probe: Probe | None,
    passages: int,
    depth: int,
    stages: Stages,
) -> Candidates:
    count = depth + depth // 8
    among = None if query.filters.document_ids is None else access.every_key(tx, query)
    while True:
        with stages.timing("keyword"):
            keyword = words.best(count, among) if words else {}
        with stages.timing("semantic"):
            semantic = {}
            if probe and among is None:
                semantic = probe.nearest(tx, count, passages)
            elif probe and among:
                semantic = probe.nearest_among(tx, count, among)
        with stages.timing("access"):
            space_id = probe.space.id if probe else None
            proposed = keyword.keys() | semantic.keys()
            allowed = access.admitted(tx, query, proposed, space_id)
            # A half that proposed fewer than it was asked for has nothing more.
            full = [half for half in (keyword, semantic) if len(half) == count]
            passed = min((len(half.keys() & allowed.keys()) for half in full), default=depth)
            if passed >= depth or among is not None:
                kept = (
                    dict(islice(((k, s) for k, s in half.items() if k in allowed), depth))
                    for half in (keyword, semantic)
                )
                unembedded = {key for key, has_vector in allowed.items() if not has_vector}
                return Candidates(next(kept), next(kept), unembedded, proposed - allowed.keys())
            count = count * depth * 3 // (2 * passed + 1)
            if count > MOST_FROM_GRAPH:
                count, among = depth, access.every_key(tx, query)
