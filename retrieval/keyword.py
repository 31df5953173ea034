"""BM25 over the postings table, with each workspace's own statistics."""

import hashlib
import math
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from policy.scope import MemberTx, TenantTx
from policy.visibility import Condition
from retrieval.analysis import query_terms
from retrieval.candidates import admitted
from retrieval.evidence import Question, WeightedTerm
from retrieval.query import RetrievalQuery
from retrieval.tables import embeddings, index_statistics, postings

K1 = 1.2
B = 0.75


@lru_cache(maxsize=2**15)
def term_hash(term: str) -> int:
    """Stored in postings, so it never changes."""
    return int.from_bytes(hashlib.blake2b(term.encode(), digest_size=8).digest(), signed=True)


@dataclass(frozen=True)
class Statistics:
    languages: Counter[str]
    passages: int
    mean_length: float


def _generation(table: sa.Table, query: RetrievalQuery) -> Condition:
    return table.c.is_current.in_([True] if query.current_only else [False, True])


def statistics(tx: TenantTx, query: RetrievalQuery) -> Statistics:
    languages: Counter[str] = Counter()
    length = 0
    for row in tx.execute(tx.select(index_statistics, _generation(index_statistics, query))):
        languages[row.language] += row.chunks
        length += row.length
    passages = languages.total()
    return Statistics(+languages, passages, max(1.0, length / max(1, passages)))


def analyse(tx: TenantTx, query: RetrievalQuery, corpus: Statistics) -> Question:
    terms = query_terms(query.text, corpus.languages)
    hashes = [term_hash(form) for term in terms for form in term.forms]
    asked = (
        sa.func.unnest(sa.literal(hashes, ARRAY(sa.BigInteger)))
        .table_valued("term")
        .render_derived("asked")
        .c.term
    )
    count = sa.select(sa.func.count()).where(
        tx.here(postings), _generation(postings, query), postings.c.term == asked
    )
    counts = {
        row[0]: row[1]
        for row in tx.execute(sa.select(asked, count.correlate(asked.table).scalar_subquery()))
    }
    weighted = [
        WeightedTerm(
            term.forms,
            term.weight,
            min(corpus.passages, sum(counts[term_hash(form)] for form in term.forms)),
        )
        for term in terms
    ]
    return Question(query.text, weighted, corpus.passages)


@dataclass(frozen=True)
class KeywordHits:
    scores: dict[int, float]
    unembedded: set[int]


def search(
    tx: MemberTx,
    query: RetrievalQuery,
    question: Question,
    corpus: Statistics,
    space: UUID | None,
    depth: int,
) -> KeywordHits:
    weights = {
        term_hash(form): term.weight * _idf(term.document_frequency, corpus.passages) * (K1 + 1)
        for term in question.terms
        if term.document_frequency
        for form in term.forms
    }
    if not weights:
        return KeywordHits({}, set())
    asked = (
        sa.func.unnest(
            sa.literal(list(weights), ARRAY(sa.BigInteger)),
            sa.literal(list(weights.values()), ARRAY(sa.Double)),
        )
        .table_valued(sa.column("term", sa.BigInteger), sa.column("weight", sa.Double))
        .render_derived("asked")
    )
    hits = (
        sa.select(postings.c.chunk_key, postings.c.frequency, postings.c.length)
        .where(tx.here(postings), _generation(postings, query), postings.c.term == asked.c.term)
        .offset(sa.literal_column("0"))
        .lateral("hits")
    )
    damping = sa.literal(K1 * (1 - B)) + sa.literal(K1 * B / corpus.mean_length) * hits.c.length
    saturated = asked.c.weight * hits.c.frequency / (damping + hits.c.frequency)
    score = sa.func.sum(saturated).label("score")
    ranked = (
        sa.select(hits.c.chunk_key, score)
        .select_from(asked.join(hits, sa.true()))
        .group_by(hits.c.chunk_key)
        .order_by(score.desc(), hits.c.chunk_key)
        .subquery("ranked")
    )
    vector = sa.select(embeddings.c.width).where(
        tx.here(embeddings),
        embeddings.c.chunk_key == ranked.c.chunk_key,
        embeddings.c.space == space,
    )
    rows = tx.execute(
        sa.select(ranked, vector.scalar_subquery().label("width"))
        .join_from(ranked, admitted(tx, ranked.c.chunk_key, query), sa.true())
        .order_by(ranked.c.score.desc(), ranked.c.chunk_key)
        .limit(depth)
    ).all()
    return KeywordHits(
        {row.chunk_key: row.score for row in rows},
        {row.chunk_key for row in rows if row.width is None},
    )


def _idf(frequency: int, passages: int) -> float:
    return math.log(1 + (passages - frequency + 0.5) / (frequency + 0.5))
