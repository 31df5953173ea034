"""What each stage of a search found, and how long it took. Traces hold no document text."""

import time
from collections.abc import Mapping
from typing import Any
from uuid import UUID

from infra.schema import Row
from policy.scope import MemberTx
from retrieval.passages import readable_chunks
from retrieval.tables import chunks, traces


class Stages:
    def __init__(self) -> None:
        self.finished: list[dict[str, Any]] = []
        self._since = time.perf_counter()

    def finish(self, name: str, scores: Mapping[int, float]) -> None:
        """End the stage that began when the one before it ended."""
        now = time.perf_counter()
        self.finished.append(
            {
                "name": name,
                "duration_ms": round((now - self._since) * 1000, 2),
                "keys": list(scores),
                "scores": [round(score, 5) for score in scores.values()],
            }
        )
        self._since = now


def access(tx: MemberTx, trace_id: UUID) -> Row:
    mine = traces.c.principal_id == tx.scope.principal.id
    return tx.one(tx.select(traces, traces.c.id == trace_id, mine))


def readable_stages(tx: MemberTx, trace: Row) -> list[dict[str, Any]]:
    keys = list({key for stage in trace.stages for key in stage["keys"]})
    statement = readable_chunks(tx, keys, chunks.c.id, chunks.c.document_id)
    found = {row.key: row for row in tx.execute(statement)}
    return [
        {
            "name": stage["name"],
            "duration_ms": stage["duration_ms"],
            "candidates": [
                {"chunk_id": row.id, "document_id": row.document_id, "score": score}
                for key, score in zip(stage["keys"], stage["scores"], strict=True)
                if (row := found.get(key))
            ],
        }
        for stage in trace.stages
    ]
