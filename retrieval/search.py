"""Hybrid search: keywords and vectors, fused, traced and audited."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from itertools import islice

import numpy as np

from infra.errors import ForbiddenError, Notice, ProviderRefusedError, UnavailableError
from infra.models.embedding import Vectors
from infra.turns import Turns
from policy import audit
from policy.gate import EmbeddingGate, RerankGate
from policy.roles import Action
from policy.scope import MemberTx, Scope
from policy.sensitivity import highest
from retrieval import (
    candidates,
    duplicates,
    follow_ups,
    fusion,
    keyword,
    passages,
    settings,
    traces,
)
from retrieval.query import Passage, RetrievalQuery, RetrievalResult, Strategy
from retrieval.traces import Stages
from retrieval.vectors import Probe

MOST_WAITING = 64
_PROVIDER_FAULTS = (UnavailableError, ProviderRefusedError, ForbiddenError)


class HybridSearch:
    def __init__(
        self,
        embedder: EmbeddingGate,
        reranker: RerankGate | None = None,
        most_waiting: int = MOST_WAITING,
    ) -> None:
        self.embedder = embedder
        self.reranker = reranker
        self.reranker_name = reranker.name if reranker else None
        self.turn = Turns(most_waiting).turn

    def query(self, scope: Scope, query: RetrievalQuery) -> RetrievalResult:
        """Providers are called between transactions, so that a slow one holds no connection."""
        scope.require(Action.RETRIEVAL_QUERY)
        search = _Search(self, scope, query)
        if query.strategy is not Strategy.KEYWORD:
            search.embed()
        with scope.transaction() as tx:
            search.rank(tx)
            if not search.reranker:
                return search.finish(tx)
        search.rerank(search.reranker)
        with scope.transaction() as tx:
            return search.finish(tx)


class _Search:
    def __init__(self, service: HybridSearch, scope: Scope, query: RetrievalQuery) -> None:
        self._service, self._scope, self._query = service, scope, query
        self._embedder = service.embedder
        self._stages = Stages()
        self._ran: dict[str, Mapping[int, float]] = {}
        self._warnings: list[Notice] = []
        self._texts: Sequence[str] = (query.text,)
        if query.earlier or query.rewritten:
            self._texts = follow_ups.texts(query, self._embedder.count_tokens)
        self._vectors: Vectors | None = None
        self._vector: Vectors | None = None
        self.reranker = service.reranker

    def embed(self) -> None:
        embedder = self._embedder
        given = [at for at, text in enumerate(self._texts) if text or not at]
        self._ran["embedding"] = {}
        with self._stages.timing("embedding"):
            texts = [self._within_window(self._texts[at]) for at in given]
            try:
                with self._service.turn() if embedder.remote else nullcontext():
                    vectors = embedder.embed(self._scope, texts, self._query.sensitivity)
            except _PROVIDER_FAULTS as error:
                self._warn(
                    "SEMANTIC_SEARCH_UNAVAILABLE", f"Searched by keywords only. {error.message}"
                )
            else:
                self._vectors = np.zeros((len(self._texts), vectors.shape[1]), np.float32)
                self._vectors[given] = vectors

    def _within_window(self, text: str) -> str:
        while self._embedder.count_tokens(text) > self._embedder.window:
            text = text[: len(text) * 4 // 5]
        return text

    def rank(self, tx: MemberTx) -> None:
        self._settings = settings.current(tx)
        self.reranker = self.reranker if self._settings.rerank else None
        corpus, halves = self._rank(tx, candidates.DEPTH)
        # A version published meanwhile has put the old passages out, and its own were not read.
        if (
            not halves.all_passed
            and keyword.statistics(tx, self._query).next_key != corpus.next_key
        ):
            corpus, halves = self._rank(tx, candidates.DEPTH)
        had_more = candidates.DEPTH in (len(halves.keyword), len(halves.semantic))
        if had_more and len(self._found) < self._query.limit:  # Duplicates took up the page.
            self._rank(tx, candidates.DEEPEST)
        if corpus.rebuilding and self._vector is not None:
            message = "The index is being rebuilt, so some documents are found by keywords only."
            self._warn("REINDEXING", message)

    def _rank(self, tx: MemberTx, depth: int) -> tuple[keyword.Statistics, candidates.Candidates]:
        query, stages, chosen = self._query, self._stages, self._settings
        with stages.timing("keyword"):
            corpus = keyword.statistics(tx, query)
            terms = keyword.Terms(tx, query, self._texts, corpus)
            reading = follow_ups.read(terms.questions, corpus.languages)
            scores = terms.scores(reading.ranking, leans=reading.leans)
        self._question = reading.question
        probe = judge = None
        if self._vectors is not None:
            self._vector = follow_ups.blend(self._vectors, reading.evidence)
            probe = judge = Probe(self._embedder.name, self._vector, chosen.graph_breadth)
            if reading.ranking != reading.evidence:
                blended = follow_ups.blend(self._vectors, reading.ranking)
                probe = Probe(self._embedder.name, blended, chosen.graph_breadth)
        by_meaning_alone = probe and query.strategy is Strategy.SEMANTIC and not corpus.rebuilding
        words = None if by_meaning_alone else scores
        halves = candidates.find(
            tx, query, words, probe, corpus.passages_in_all_versions, depth, stages
        )
        self._ran |= {"keyword": halves.keyword} if words else {}
        self._ran |= {"semantic": halves.semantic} if probe else {}

        with stages.timing("fusion"):
            self._weight = float(bool(halves.semantic))
            if halves.keyword and halves.semantic:
                known = self._embedder.languages
                suited = fusion.semantic_weight(corpus.languages, known, query.text)
                self._weight = suited if chosen.semantic_weight is None else chosen.semantic_weight
            fused = fusion.fuse(
                halves.keyword, halves.semantic, self._weight, unembedded=halves.unembedded
            )
        with stages.timing("selection"):
            wanted = max(query.limit, chosen.rerank_depth if self.reranker else 0)
            ranked = passages.in_order(tx, fused, judge, wanted)
            # Versions of one document are meant to look alike.
            if chosen.remove_duplicates and not query.history:
                ranked = duplicates.distinct(ranked, query.text)
            self._found = list(islice(ranked, wanted))
        selected = {passage.key: passage.score for passage in self._found}
        self._ran |= {
            "access": {},
            "fusion": dict(fused[:depth]),
            "selection": selected,
        }
        return corpus, halves

    def rerank(self, reranker: RerankGate) -> None:
        """Passages above the ceiling keep their places. The others swap among themselves."""
        head = self._found[: self._settings.rerank_depth]
        places = [at for at, passage in enumerate(head) if reranker.admits(passage.sensitivity)]
        if len(places) < 2:
            return
        sent = [head[at] for at in places]
        level = highest([self._query.sensitivity, *(passage.sensitivity for passage in sent)])
        texts = [f"{passage.context}\n{passage.text}".strip() for passage in sent]
        context = [other.text for other, _ in reversed(self._question.follows)]
        asked = " ".join([*context, self._query.text])
        try:
            with self._stages.timing("rerank"), self._service.turn():
                scores = reranker.score(self._scope, asked, texts, level)
        except _PROVIDER_FAULTS as error:
            self._warn("RERANK_UNAVAILABLE", f"The results were not reranked. {error.message}")
            return
        order = sorted(zip(scores, sent, strict=True), key=lambda pair: -pair[0])
        self._ran["rerank"] = {passage.key: score for score, passage in order}
        # Each takes the score of its new place, so that scores still fall and share one scale.
        for at, (_, passage) in zip(places, order, strict=True):
            self._found[at] = replace(passage, score=head[at].score)

    def finish(self, tx: MemberTx) -> RetrievalResult:
        found = self._within_budget(self._found[: self._query.limit])
        trace_id = traces.add(
            tx,
            self._query.subject_id,
            text=self._query.text,
            strategy=self._query.strategy.value,
            embedding_model=None if self._vector is None else self._embedder.name,
            semantic_weight=self._weight,
            settings_version=self._settings.version,
            reranker=self._service.reranker_name if "rerank" in self._ran else None,
            stages=self._stages.stored(self._ran),
            warnings=self._warnings,
        )
        document_ids = list(dict.fromkeys(str(passage.document_id) for passage in found))
        audit.record(tx, Action.RETRIEVAL_QUERY, trace_id, document_ids=document_ids)
        return RetrievalResult(trace_id, found, self._warnings, self._question, self._vector)

    def _within_budget(self, found: list[Passage]) -> list[Passage]:
        budget = self._query.max_tokens
        if budget is None:
            return found
        for count, passage in enumerate(found):
            budget -= self._embedder.count_tokens(passage.text)
            if budget < 0:
                message = f"max_tokens left out {len(found) - count} of {len(found)} passages."
                self._warn("TOKEN_BUDGET_REACHED", message)
                return found[:count]
        return found

    def _warn(self, code: str, message: str) -> None:
        self._warnings.append({"code": code, "message": message})
