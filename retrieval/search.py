"""Hybrid search: keywords and vectors, fused, traced and audited."""

import threading

from infra.errors import ForbiddenError, Notice, ProviderRefusedError, UnavailableError
from infra.models.embedding import Vectors
from policy import audit
from policy.gate import EmbeddingGate
from policy.roles import Action
from policy.scope import Scope
from retrieval import fusion, keyword, passages, vectors
from retrieval.query import Passage, RetrievalQuery, RetrievalResult, Strategy
from retrieval.tables import traces
from retrieval.traces import Stages
from retrieval.vectors import Probe, Space

# Candidates from each half. It is fixed, so that a shorter page is the start of a longer one.
_DEPTH = 100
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
        vector = probe = None
        # Before the transaction, so that a slow provider holds no connection.
        if query.strategy is not Strategy.KEYWORD:
            vector = self._embed(scope, query, warnings)
            stages.finish("embedding", {})
        if vector is not None:
            space = Space(self._embedder.name, len(vector))
            probe = Probe(space, space.literal(vector))

        with scope.transaction() as tx:
            corpus = keyword.statistics(tx, query)
            question = keyword.analyse(tx, query, corpus)
            words, cosines = keyword.KeywordHits({}, set()), {}
            if query.strategy is not Strategy.SEMANTIC or probe is None:
                space_id = probe.space.id if probe else None
                words = keyword.search(tx, query, question, corpus, space_id, _DEPTH)
                stages.finish("keyword", words.scores)
            if probe:
                cosines = vectors.search(tx, query, probe, corpus.passages, _DEPTH)
                stages.finish("semantic", cosines)

            weight = float(bool(cosines))
            if words.scores and cosines:
                languages = self._embedder.languages
                weight = fusion.semantic_weight(corpus.languages, languages, query.text)
            fused = fusion.fuse(words.scores, cosines, weight, unembedded=words.unembedded)
            best = dict(fused[: query.limit])
            found = self._within_budget(passages.load(tx, best, probe), query.max_tokens, warnings)
            stages.finish("fusion", best)

            trace_id = tx.insert(
                traces,
                principal_id=scope.principal.id,
                text=query.text,
                strategy=query.strategy,
                embedding_model=probe.space.model if probe else None,
                semantic_weight=weight,
                stages=stages.finished,
                warnings=warnings,
            )
            document_ids = list(dict.fromkeys(str(passage.document_id) for passage in found))
            audit.record(tx, Action.RETRIEVAL_QUERY, trace_id, document_ids=document_ids)
        return RetrievalResult(trace_id, found, warnings, question, vector)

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
