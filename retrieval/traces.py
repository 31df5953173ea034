"""What each stage of a search found, and how long it took. Traces hold no document text."""

import base64
import json
import struct
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from uuid import UUID, uuid4

from infra.schema import Row, integer_array
from infra.statements import Statement
from policy.scope import MemberTx
from retrieval.access import readable_chunks
from retrieval.tables import chunks, traces

# A storage format. As JSON numbers, candidates would take three times the room and the time.
_CANDIDATE = struct.Struct("<If")
_ADD = Statement("""
    INSERT INTO retrieval_traces (workspace_id, id, principal_id, text, strategy, embedding_model,
        semantic_weight, settings_version, reranker, stages, warnings, subject_id)
    VALUES (:workspace, :id, :principal_id, :text, :strategy, :embedding_model,
        :semantic_weight, :settings_version, :reranker, :stages, :warnings, :subject_id)
""")


class Stages:
    def __init__(self) -> None:
        self._seconds: defaultdict[str, float] = defaultdict(float)

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        began = time.perf_counter()
        try:
            yield
        finally:
            self._seconds[name] += time.perf_counter() - began

    def stored(self, found: Mapping[str, Mapping[int, float]]) -> list[dict[str, Any]]:
        """`found` has the stages that ran, in order, each with its passages' scores."""
        return [
            {
                "name": name,
                "duration_ms": round(self._seconds[name] * 1000, 2),
                "packed": base64.b64encode(
                    b"".join(map(_CANDIDATE.pack, scores, scores.values()))
                ).decode(),
            }
            for name, scores in found.items()
        ]


def add(tx: MemberTx, subject_id: UUID | None, **fields: Any) -> UUID:
    trace_id = uuid4()
    fields |= {name: json.dumps(fields[name]) for name in ("stages", "warnings")}
    tx.rows(_ADD, id=trace_id, principal_id=tx.scope.principal.id, subject_id=subject_id, **fields)
    return trace_id


def access(tx: MemberTx, trace_id: UUID) -> Row:
    mine = traces.c.principal_id == tx.scope.principal.id
    return tx.one(tx.select(traces, traces.c.id == trace_id, mine))


def _candidates(stage: Mapping[str, Any]) -> list[tuple[int, float]]:
    return list(_CANDIDATE.iter_unpack(base64.b64decode(stage["packed"])))


def final_ranking(trace: Row) -> list[tuple[int, float]]:
    """Keys and scores as the search ranked them. Reranked passages swapped among their places."""
    stages = {stage["name"]: _candidates(stage) for stage in trace.stages}
    reranked = dict(stages.get("rerank", ()))
    movers = iter(reranked)
    return [
        (next(movers) if key in reranked else key, round(score, 5))
        for key, score in stages.get("selection", ())
    ]


def readable_stages(tx: MemberTx, trace: Row) -> list[dict[str, Any]]:
    keys = integer_array({key for stage in trace.stages for key, _ in _candidates(stage)})
    statement = readable_chunks(tx.scope, None, chunks.c.id, chunks.c.document_id)
    found = {row.key: row for row in tx.execute(statement, {"keys": keys})}
    return [
        {
            "name": stage["name"],
            "duration_ms": stage["duration_ms"],
            "candidates": [
                {"chunk_id": row.id, "document_id": row.document_id, "score": round(score, 5)}
                for key, score in _candidates(stage)
                if (row := found.get(key))
            ],
        }
        for stage in trace.stages
    ]
