"""Hybrid search: embed, rank, restate the question if it needs it, rerank, trace and audit."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace

from infra.errors import ModelMissingError, Notice
from infra.models.embedding import Vectors
from infra.turns import Turns
from policy import audit
from policy.gate import RerankGate
from policy.roles import Action
from policy.scope import MemberTx, Scope
from policy.sensitivity import Sensitivity, highest
from retrieval import follow_ups, multilingual, query_vectors, settings, traces, understanding
from retrieval.analysis import UNDETERMINED
from retrieval.models import MODEL_FAULTS, SearchModels
from retrieval.query import Passage, RetrievalQuery, RetrievalResult, Strategy
from retrieval.ranking import Ranking, Request, rank
from retrieval.reranking import rerank
from retrieval.settings import RetrievalSettings
from retrieval.traces import Stages
from retrieval.understanding import Restatement, editions

MOST_WAITING = 64
# The built-in cross-encoder gains nothing from reading more, and each passage costs time.
_CROSS_ENCODER_DEPTH = 16
_RESULTS_CHECKED_FOR_LANGUAGE = 3


@dataclass(frozen=True)
class _Embedded:
    vectors: Vectors | None = None
    warnings: Sequence[Notice] = ()


@dataclass(frozen=True)
class _Reranked:
    passages: list[Passage]
    model: str | None = None
    scores: Mapping[int, float] = field(default_factory=dict)
    warnings: Sequence[Notice] = ()


class HybridSearch:
    def __init__(self, models: SearchModels, most_waiting: int = MOST_WAITING) -> None:
        self.models = models
        self._turn = Turns(most_waiting).turn

    @property
    def reranker_name(self) -> str | None:
        return self.models.reranker.name if self.models.reranker else None

    def query(self, scope: Scope, query: RetrievalQuery) -> RetrievalResult:
        """Models are called between transactions, so that a slow one holds no connection."""
        scope.require(Action.RETRIEVAL_QUERY)
        stages, models = Stages(), self.models
        texts: Sequence[str] = (query.text,)
        if query.earlier or query.rewritten:
            texts = follow_ups.texts(query, models.embedder.count_tokens)
        embedded = self._embed(scope, query, texts, query.sensitivity, stages)
        with scope.transaction() as tx:
            chosen = settings.current(tx)
            reranker, depth = self._reranker_for(query, chosen)
            wanted = max(query.limit, depth, editions.look_ahead(query.text))
            request = Request(query, chosen, texts, embedded.vectors, wanted)
            ranking = rank(tx, models, request, stages)
            with stages.timing("keyword"):
                restated = understanding.restate(tx, query, ranking)
            if not (restated or ranking.crosses_languages or reranker):
                as_ranked = _Reranked(ranking.passages)
                return self._finish(tx, request, embedded, ranking, as_ranked, None, stages)
        if restated:
            request = self._restated(scope, request, restated, stages)
        if ranking.crosses_languages:
            across = self._embed_multilingually(scope, request.texts, stages)
            request = replace(request, multilingual_vectors=across.vectors)
            embedded = replace(embedded, warnings=[*embedded.warnings, *across.warnings])
        if restated or ranking.crosses_languages:
            with scope.transaction() as tx:
                ranking = rank(tx, models, request, stages)
        reranked = _Reranked(ranking.passages)
        if reranker:
            reranked = self._rerank(scope, reranker, depth, query, ranking, restated, stages)
        with scope.transaction() as tx:
            return self._finish(tx, request, embedded, ranking, reranked, restated, stages)

    def _reranker_for(
        self, query: RetrievalQuery, chosen: RetrievalSettings
    ) -> tuple[RerankGate | None, int]:
        """Return the model that reorders this search, if any, and how many passages it reads."""
        if query.rerank is False:
            return None, 0
        if self.models.reranker and (query.rerank or chosen.rerank):
            return self.models.reranker, chosen.rerank_depth
        if query.rerank or query.for_answer:
            return self.models.cross_encoder, min(chosen.rerank_depth, _CROSS_ENCODER_DEPTH)
        return None, 0

    def _embed(
        self,
        scope: Scope,
        query: RetrievalQuery,
        texts: Sequence[str],
        level: Sensitivity,
        stages: Stages,
    ) -> _Embedded:
        if query.strategy is Strategy.KEYWORD:
            return _Embedded()
        embedder = self.models.embedder
        try:
            with stages.timing("embedding"), self._turn() if embedder.remote else nullcontext():
                return _Embedded(query_vectors.embed(embedder, scope, texts, level))
        except MODEL_FAULTS as error:
            message = f"Searched by keywords only. {error.message}"
            return _Embedded(None, [{"code": "SEMANTIC_SEARCH_UNAVAILABLE", "message": message}])

    def _embed_multilingually(
        self, scope: Scope, texts: Sequence[str], stages: Stages
    ) -> _Embedded:
        model = self.models.multilingual
        try:
            with stages.timing("embedding"):
                return _Embedded(query_vectors.embed(model, scope, texts, Sensitivity.RESTRICTED))
        except ModelMissingError as error:
            return _Embedded(None, [{"code": "MULTILINGUAL_UNAVAILABLE", "message": error.message}])

    def _restated(
        self, scope: Scope, request: Request, restated: Restatement, stages: Stages
    ) -> Request:
        """Its new words come from documents, so a provider gets them only if it may see those."""
        query, vectors = request.query, request.vectors
        texts = [restated.text, *request.texts[1:]]
        level = highest([query.sensitivity, restated.sensitivity])
        if vectors is not None and self.models.embedder.admits(level):
            again = self._embed(scope, query, texts, level, stages).vectors
            vectors = vectors if again is None else again
        return replace(request, texts=texts, vectors=vectors)

    def _rerank(
        self,
        scope: Scope,
        reranker: RerankGate,
        depth: int,
        query: RetrievalQuery,
        ranking: Ranking,
        restated: Restatement | None,
        stages: Stages,
    ) -> _Reranked:
        question, level = ranking.question, query.sensitivity
        if restated and reranker.admits(restated.sensitivity):
            level = highest([level, restated.sensitivity])
        elif restated:
            question = replace(question, text=query.text)
        try:
            with stages.timing("rerank"), self._turn():
                found, scores = rerank(
                    scope, reranker, self.models.embedder, question, level, ranking.passages, depth
                )
        except MODEL_FAULTS as error:
            message = f"The results were not reranked. {error.message}"
            warning: Notice = {"code": "RERANK_UNAVAILABLE", "message": message}
            return _Reranked(ranking.passages, warnings=[warning])
        return _Reranked(found, reranker.name if scores else None, scores)

    def _finish(
        self,
        tx: MemberTx,
        request: Request,
        embedded: _Embedded,
        ranking: Ranking,
        reranked: _Reranked,
        restated: Restatement | None,
        stages: Stages,
    ) -> RetrievalResult:
        query = request.query
        found, cut = self._within_budget(reranked.passages[: query.limit], query.max_tokens)
        warnings = [*embedded.warnings, *ranking.warnings, *reranked.warnings, *cut]
        if self._needs_multilingual(request, ranking, found):
            warnings.append(multilingual.SWITCHED_OFF)
        ran = {
            **({} if query.strategy is Strategy.KEYWORD else {"embedding": {}}),
            **ranking.stages,
        }
        trace_id = traces.add(
            tx,
            query.subject_id,
            text=query.text,
            strategy=query.strategy.value,
            embedding_model=None if ranking.vector is None else self.models.embedder.name,
            semantic_weight=ranking.semantic_weight,
            settings_version=request.settings.version,
            reranker=reranked.model,
            stages=stages.stored(ran | ({"rerank": reranked.scores} if reranked.model else {})),
            warnings=warnings,
        )
        document_ids = list(dict.fromkeys(str(passage.document_id) for passage in found))
        audit.record(tx, Action.RETRIEVAL_QUERY, trace_id, document_ids=document_ids)
        return RetrievalResult(
            trace_id,
            found,
            warnings,
            ranking.question,
            ranking.vector,
            ranking.multilingual_vector,
            reranked.model,
            restated.changes if restated else {},
        )

    def _needs_multilingual(self, request: Request, ranking: Ranking, found: list[Passage]) -> bool:
        """It goes by the results, as the workspace's statistics cover hidden documents too."""
        known = self.models.embedder.languages
        if not known or request.settings.multilingual or ranking.vector is None:
            return False
        best = found[:_RESULTS_CHECKED_FOR_LANGUAGE]
        met = {ranking.question.language, *(passage.language for passage in best)}
        return not met <= {UNDETERMINED, *known}

    def _within_budget(
        self, found: list[Passage], budget: int | None
    ) -> tuple[list[Passage], list[Notice]]:
        for count, passage in enumerate(found if budget is not None else ()):
            budget = (budget or 0) - self.models.embedder.count_tokens(passage.text)
            if budget < 0:
                message = f"max_tokens left out {len(found) - count} of {len(found)} passages."
                return found[:count], [{"code": "TOKEN_BUDGET_REACHED", "message": message}]
        return found, []
