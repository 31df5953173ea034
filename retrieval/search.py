"""Hybrid search: keywords and vectors, fused, traced and audited."""

import threading
from collections.abc import Mapping

from infra.errors import ForbiddenError, Notice, ProviderRefusedError, UnavailableError
from infra.models.embedding import Vectors
from policy import audit
from policy.gate import EmbeddingGate
from policy.roles import Action
from policy.scope import Scope
from retrieval import candidates, fusion, keyword, passages
from retrieval.query import Passage, RetrievalQuery, RetrievalResult, Strategy
from retrieval.tables import traces
from retrieval.traces import Stages
from retrieval.vectors import Probe

_REBUILDING: Notice = {
    "code": "REINDEXING",
    "message": "The index is being rebuilt, so some documents are found by keywords only.",
}
# A slow embedding provider must not take up all the threads that serve requests.
_MOST_WAITING = 64


class HybridSearch:
    def __init__(self, embedder: EmbeddingGate) -> None:
        self._embedder = embedder
        self._waiting = threading.Semaphore(_MOST_WAITING)

    def query(self, scope: Scope, query: RetrievalQuery) -> RetrievalResult:
        scope.require(Action.RETRIEVAL_QUERY)
        stages = Stages()
        warnings: list[Notice] = []
        ran: dict[str, Mapping[int, float]] = {}
        vector = None
        # Before the transaction, so that a slow provider holds no connection.
        if query.strategy is not Strategy.KEYWORD:
            with stages.timing("embedding"):
                vector, ran["embedding"] = self._embed(scope, query, warnings), {}
        probe = None if vector is None else Probe(self._embedder.name, vector)

        with scope.transaction() as tx:
            with stages.timing("keyword"):
                corpus = keyword.statistics(tx, query)
                scores = keyword.KeywordScores(tx, query, corpus)
            if probe and corpus.rebuilding:
                warnings.append(_REBUILDING)
            by_meaning_alone = (
                probe and query.strategy is Strategy.SEMANTIC and not corpus.rebuilding
            )
            words = None if by_meaning_alone else scores
            halves = candidates.find(
                tx, query, words, probe, corpus.passages_in_all_versions, stages
            )
            ran |= {"keyword": halves.keyword} if words else {}
            ran |= {"semantic": halves.semantic} if probe else {}

            with stages.timing("fusion"):
                weight = float(bool(halves.semantic))
                if halves.keyword and halves.semantic:
                    languages = self._embedder.languages
                    weight = fusion.semantic_weight(corpus.languages, languages, query.text)
                fused = fusion.fuse(
                    halves.keyword, halves.semantic, weight, unembedded=halves.unembedded
                )
                best = dict(fused[: query.limit])
                found = self._within_budget(
                    passages.load(tx, best, probe), query.max_tokens, warnings
                )
            ran |= {"access": {}, "fusion": best}

            trace_id = tx.insert(
                traces,
                principal_id=scope.principal.id,
                text=query.text,
                strategy=query.strategy,
                embedding_model=probe.space.model if probe else None,
                semantic_weight=weight,
                stages=stages.stored(ran),
                warnings=warnings,
            )
            document_ids = list(dict.fromkeys(str(passage.document_id) for passage in found))
            audit.record(tx, Action.RETRIEVAL_QUERY, trace_id, document_ids=document_ids)
        return RetrievalResult(trace_id, found, warnings, scores.question, vector)

    def _embed(self, scope: Scope, query: RetrievalQuery, warnings: list[Notice]) -> Vectors | None:
        text = query.text
        while self._embedder.count_tokens(text) > self._embedder.window:
            text = text[: len(text) * 4 // 5]
        has_turn = self._waiting.acquire(blocking=not self._embedder.remote)
        try:
            if not has_turn:
                raise UnavailableError("Too many searches are waiting for the embedding provider.")
            vector: Vectors = self._embedder.embed(scope, [text], query.sensitivity)[0]
        except (UnavailableError, ProviderRefusedError, ForbiddenError) as error:
            message = f"Searched by keywords only. {error.message}"
            warnings.append({"code": "SEMANTIC_SEARCH_UNAVAILABLE", "message": message})
            return None
        finally:
            if has_turn:
                self._waiting.release()
        return vector

    def _within_budget(
        self, found: list[Passage], budget: int | None, warnings: list[Notice]
    ) -> list[Passage]:
        if budget is None:
            return found
        for count, passage in enumerate(found):
            budget -= self._embedder.count_tokens(passage.text)
            if budget < 0:
                message = f"max_tokens left out {len(found) - count} of {len(found)} passages."
                warnings.append({"code": "TOKEN_BUDGET_REACHED", "message": message})
                return found[:count]
        return found
