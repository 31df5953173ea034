"""Nearest-neighbour search in one model's space."""

from dataclasses import dataclass
from functools import cache
from uuid import NAMESPACE_URL, UUID, uuid5

from infra.models.embedding import Vectors
from infra.schema import integer_array
from infra.statements import Statement
from policy.scope import TenantTx
from retrieval.tables import VECTOR_WIDTHS

# Up to here a scan is exact and about as quick as the graph, which all workspaces share.
EXACT_SCAN_PASSAGES = 5000
MOST_FROM_GRAPH = 1000

# Vectors have unit length, so the negative inner product orders as cosine distance does.
_NEAREST = """
    SELECT array_agg(distance), array_agg(chunk_key) FROM (
        SELECT chunk_key, {vector} <#> CAST(:probe AS halfvec) AS distance FROM embeddings
        WHERE workspace_id = :workspace AND space = :space {more} ORDER BY distance LIMIT :count
    ) nearest
"""
_SCAN = Statement(_NEAREST.format(vector="vector", more=""), binary=True)
_SCAN_AMONG = Statement(
    _NEAREST.format(vector="vector", more="AND chunk_key = ANY (CAST(:keys AS bigint[]))"),
    binary=True,
)
# The planner misjudges how many rows a workspace has, and would rather sort them. The setting
# lasts for the transaction, but a later statement that can only sort still does.
_USE_GRAPH = Statement(
    "SELECT set_config('hnsw.ef_search', :breadth, true),"
    " set_config('hnsw.iterative_scan', 'relaxed_order', true),"
    " set_config('enable_sort', 'off', true)"
)


@cache
def _graph(width: int) -> Statement:
    # Each width's index is on this cast, and under this condition.
    cast = f"CAST(vector AS halfvec({width}))"
    return Statement(_NEAREST.format(vector=cast, more=f"AND width = {width}"), binary=True)


@cache
def _space_id(model: str, dimensions: int) -> UUID:
    return uuid5(NAMESPACE_URL, f"citewell:space:{dimensions}:{model}")


@dataclass(frozen=True)
class Space:
    """A vector belongs to its model. Two models of one size are still two spaces."""

    model: str
    dimensions: int

    @property
    def id(self) -> UUID:
        return _space_id(self.model, self.dimensions)

    @property
    def width(self) -> int:
        return next((w for w in VECTOR_WIDTHS if w >= self.dimensions), self.dimensions)

    def literal(self, vector: Vectors) -> str:
        numbers = ("%.5g," * self.dimensions) % tuple(vector.tolist())
        return f"[{(numbers + '0,' * (self.width - self.dimensions))[:-1]}]"


class Probe:
    """A query's vector. Its keys must pass `candidates` before anything is shown of them."""

    def __init__(self, model: str, vector: Vectors, breadth: int) -> None:
        self._breadth = breadth
        self.space = Space(model, len(vector))
        self.literal = self.space.literal(vector)

    def nearest(self, tx: TenantTx, count: int, passages: int) -> dict[int, float]:
        """Cosines, best first. Fewer than `count` means that the workspace has no more."""
        if passages > EXACT_SCAN_PASSAGES and self.space.width in VECTOR_WIDTHS:
            tx.rows(_USE_GRAPH, breadth=str(max(count, self._breadth)))
            found = self._cosines(tx, _graph(self.space.width), count)
            # The graph gives up when other workspaces' vectors crowd out ours.
            if len(found) == count:
                return found
        return self._cosines(tx, _SCAN, count)

    def nearest_among(self, tx: TenantTx, count: int, keys: list[int]) -> dict[int, float]:
        return self._cosines(tx, _SCAN_AMONG, count, keys=integer_array(keys))

    def _cosines(
        self, tx: TenantTx, statement: Statement, count: int, **more: str
    ) -> dict[int, float]:
        terms = {"space": self.space.id, "probe": self.literal, "count": count, **more}
        distances, keys = tx.first(statement, **terms)
        nearest = sorted(zip(distances or (), keys or (), strict=True))
        return {key: -distance for distance, key in nearest}
