"""Nearest-neighbour search in one model's space."""

from dataclasses import dataclass
from typing import Any
from uuid import NAMESPACE_URL, UUID, uuid5

import sqlalchemy as sa
from pgvector.sqlalchemy import HALFVEC

from infra.models.embedding import Vectors
from policy.scope import MemberTx
from retrieval.candidates import admitted
from retrieval.query import RetrievalQuery
from retrieval.tables import VECTOR_WIDTHS, embeddings

# Up to here a scan is exact and about as quick as the graph, which all workspaces share.
EXACT_SCAN_PASSAGES = 5000

_USE_GRAPH = sa.text(
    "SELECT set_config('hnsw.ef_search', '200', true),"
    " set_config('hnsw.iterative_scan', 'relaxed_order', true),"
    " set_config('enable_sort', 'off', true)"
)
_ALLOW_SORT = sa.text("SELECT set_config('enable_sort', 'on', true)")


@dataclass(frozen=True)
class Space:
    """A vector belongs to its model. Two models of one size are still two spaces."""

    model: str
    dimensions: int

    @property
    def id(self) -> UUID:
        return uuid5(NAMESPACE_URL, f"citewell:space:{self.dimensions}:{self.model}")

    @property
    def width(self) -> int:
        return next((w for w in VECTOR_WIDTHS if w >= self.dimensions), self.dimensions)

    def literal(self, vector: Vectors) -> str:
        numbers = ("%.5g," * self.dimensions) % tuple(vector.tolist())
        return f"[{(numbers + '0,' * (self.width - self.dimensions))[:-1]}]"


@dataclass(frozen=True)
class Probe:
    """A query's vector, ready for SQL."""

    space: Space
    literal: str

    def distance(self, column: sa.ColumnElement[Any]) -> sa.ColumnElement[float]:
        # Vectors have unit length, so the negative inner product orders as cosine distance does.
        vector = sa.cast(sa.literal(self.literal, sa.Text), HALFVEC())
        return column.op("<#>", return_type=sa.Double)(vector)


def search(
    tx: MemberTx, query: RetrievalQuery, probe: Probe, passages: int, depth: int
) -> dict[int, float]:
    """Return the cosines of the nearest `depth` passages that the caller may read, best first."""
    found: dict[int, float] = {}
    if passages > EXACT_SCAN_PASSAGES and probe.space.width in VECTOR_WIDTHS:
        tx.execute(_USE_GRAPH)
        found = _nearest(tx, query, probe, depth, exact=False)
        tx.execute(_ALLOW_SORT)
    # The graph gives up when few rows pass the filter. A page of results must never be short.
    if len(found) < depth:
        found = _nearest(tx, query, probe, depth, exact=True)
    return dict(sorted(found.items(), key=lambda item: (-item[1], item[0])))


def _nearest(
    tx: MemberTx, query: RetrievalQuery, probe: Probe, depth: int, *, exact: bool
) -> dict[int, float]:
    width = probe.space.width
    # Each width's index is on this cast and under this condition. Without them there is a scan.
    column = embeddings.c.vector if exact else sa.cast(embeddings.c.vector, HALFVEC(width))
    distance = probe.distance(column).label("distance")
    ranked = (
        sa.select(embeddings.c.chunk_key, distance)
        .where(
            tx.here(embeddings),
            embeddings.c.space == probe.space.id,
            embeddings.c.width == sa.literal_column(str(width)),
        )
        .order_by(distance)
        .subquery("ranked")
    )
    rows = tx.execute(
        sa.select(ranked)
        .join_from(ranked, admitted(tx, ranked.c.chunk_key, query), sa.true())
        .order_by(ranked.c.distance)
        .limit(depth)
    )
    return {row.chunk_key: -row.distance for row in rows}
