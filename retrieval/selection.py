"""Turns a fused ranking into the passages that a search returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from policy.scope import MemberTx
from retrieval import duplicates, passages
from retrieval.query import Passage, RetrievalQuery
from retrieval.understanding import editions
from retrieval.vectors import Probe


@dataclass(frozen=True)
class Selection:
    passages: list[Passage]
    unloaded: set[int]
    """Ranked passages that were gone, or hidden, by the time that they were read."""


def select(
    tx: MemberTx,
    query: RetrievalQuery,
    ranking: Sequence[tuple[int, float]],
    probe: Probe | None,
    *,
    wanted: int,
    remove_duplicates: bool,
    quoted: Sequence[int],
) -> Selection:
    """`quoted` are the passages that hold the query's phrases. If any do, others are set aside."""
    loaded: set[int] = set()

    def load() -> Iterator[Passage]:
        for passage in passages.in_order(tx, ranking, probe, wanted):
            loaded.add(passage.key)
            yield (
                replace(passage, set_aside=True)
                if quoted and passage.key not in quoted
                else passage
            )

    # Versions of one document are meant to look alike.
    drops = remove_duplicates and not query.history
    found = list(islice(duplicates.distinct(load(), query.text) if drops else load(), wanted))
    reached = ranking if len(found) < wanted else ranking[: len(loaded)]
    preferred = editions.preferring(tx, found, query.text, query.as_of)
    return Selection(preferred, {key for key, _ in reached} - loaded)
