"""The keyword index: for each term, the passages that hold it, packed into blocks.

A row holds one term's postings for a run of consecutive passage keys. A common word in 100,000
passages is then a hundred rows to read, not tens of thousands. The rows are ordinary tenant rows,
so they commit with their documents and stand under row-level security.
"""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from uuid import UUID

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from infra.schema import integer_array
from infra.statements import Statement
from policy.scope import TenantTx

# These two and `term_hash` are a storage format.
KEYS_PER_BLOCK = 1024
POSTING = np.dtype([("key", "<u4"), ("frequency", "u1"), ("length", "<u2")])

Postings = NDArray[np.void]

_BLOCKS = """unnest(CAST(:terms AS bigint[]), CAST(:blocks AS int[]), CAST(:data AS bytea[]))
    AS sent(term, block, data)"""
_APPEND = sa.text(f"""
    INSERT INTO postings (workspace_id, is_current, term, block, data)
    SELECT :workspace, :is_current, term, block, data FROM {_BLOCKS}
    ON CONFLICT (workspace_id, is_current, term, block)
    DO UPDATE SET data = postings.data || excluded.data
""")
# By row address, from whole-key look-ups: no plan may walk the workspace's postings.
_TAKE = sa.text("""
    DELETE FROM postings WHERE ctid = ANY (ARRAY(
        SELECT (SELECT ctid FROM postings p WHERE workspace_id = :workspace
                AND is_current = :is_current AND p.term = sent.term AND p.block = sent.block)
        FROM unnest(CAST(:terms AS bigint[]), CAST(:blocks AS int[])) AS sent(term, block)))
    RETURNING term, data
""")
_READ = Statement(
    """
    SELECT asked, (
        SELECT string_agg(data, '') FROM postings
        WHERE workspace_id = :workspace AND is_current = ANY (CAST(:generations AS bool[]))
            AND term = asked)
    FROM unnest(CAST(:terms AS bigint[])) AS asked
""",
    binary=True,
)


@lru_cache(maxsize=2**16)
def term_hash(term: str) -> int:
    return int.from_bytes(hashlib.blake2b(term.encode(), digest_size=8).digest(), signed=True)


def read(tx: TenantTx, terms: Sequence[int], *, current_only: bool) -> dict[int, Postings]:
    generations = "{t}" if current_only else "{f,t}"
    found = tx.rows(_READ, generations=generations, terms=integer_array(terms))
    return {term: np.frombuffer(data or b"", POSTING) for term, data in found}


class Batch:
    """Postings to add or to remove. The caller holds the workspace's index lock."""

    def __init__(self, passages: Iterable[tuple[int, Mapping[int, int]]]) -> None:
        """Each passage is its key, and the count of each of its terms."""
        keys, counts = zip(*passages, strict=True)
        sizes = [len(terms) for terms in counts]
        self._terms = np.fromiter((term for terms in counts for term in terms), np.int64)
        frequencies = np.fromiter((n for terms in counts for n in terms.values()), np.int64)
        lengths = np.array([sum(terms.values()) for terms in counts])
        self._postings = np.empty(len(self._terms), POSTING)
        self._postings["key"] = np.repeat(keys, sizes)
        self._postings["frequency"] = frequencies.clip(max=255)
        self._postings["length"] = np.repeat(lengths.clip(max=65535), sizes)

    def add(self, tx: TenantTx, *, is_current: bool) -> None:
        _append(tx, is_current, self._terms, self._postings)

    def remove(self, tx: TenantTx, *, is_current: bool) -> None:
        blocks = _packed(tx.scope.workspace_id, is_current, self._terms, self._postings)
        taken = tx.execute(_TAKE, blocks).all()
        postings = np.frombuffer(b"".join(row.data for row in taken), POSTING)
        sizes = [len(row.data) // POSTING.itemsize for row in taken]
        terms = np.repeat(np.array([row.term for row in taken], np.int64), sizes)
        kept = ~np.isin(postings["key"], self._postings["key"])
        _append(tx, is_current, terms[kept], postings[kept])


def _append(tx: TenantTx, is_current: bool, terms: NDArray[np.int64], postings: Postings) -> None:
    if len(terms):
        tx.execute(_APPEND, _packed(tx.scope.workspace_id, is_current, terms, postings))


def _packed(
    workspace_id: UUID, is_current: bool, terms: NDArray[np.int64], postings: Postings
) -> dict[str, object]:
    order = np.lexsort((postings["key"], terms))
    terms, postings = terms[order], postings[order]
    blocks = postings["key"] // KEYS_PER_BLOCK
    is_first = np.ones(len(terms), bool)
    is_first[1:] = (terms[1:] != terms[:-1]) | (blocks[1:] != blocks[:-1])
    starts = np.flatnonzero(is_first)
    data = postings.tobytes().hex()
    edges = [*(starts * POSTING.itemsize * 2).tolist(), len(data)]
    # As array literals, which cost a fraction of what the driver takes to adapt long lists.
    return {
        "workspace": workspace_id,
        "is_current": is_current,
        "terms": integer_array(terms[starts].tolist()),
        "blocks": integer_array(blocks[starts].tolist()),
        "data": "{" + ",".join(rf"\\x{data[a:b]}" for a, b in pairwise(edges)) + "}",
    }
