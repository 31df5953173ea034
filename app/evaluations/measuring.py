"""Puts one case through search and answering, and scores what comes back."""

import time
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Any
from uuid import UUID

from app.contract import models
from app.conversations.answers import Answer
from app.conversations.composing import AnswerBrokeOffError, Composer
from app.conversations.material import Material
from app.evaluations import answer_checks, judging
from app.evaluations.cases import Case
from app.presets import store as presets
from app.presets import templates
from app.services import Services
from infra.egress.rules import EgressRefusedError
from infra.errors import ForbiddenError, Notice, OutageError, ProviderRefusedError
from infra.schema import Row
from policy.gate import ChatGate
from policy.scope import Scope
from policy.sensitivity import Sensitivity, highest
from retrieval import metrics
from retrieval.query import Filters, Passage, RetrievalQuery, Strategy

_CUTOFF = 10
_PASSAGES_PER_DOCUMENT = 3
_MOST_PASSAGES = 1000


@dataclass
class Result:
    """The columns of a result."""

    case_id: str
    query: str
    trace_id: UUID
    metrics: dict[str, float]
    forbidden_found: bool
    ranking: list[dict[str, Any]]
    warnings: list[Notice]
    answer: dict[str, Any] | None = None
    sensitivity: Sensitivity = Sensitivity.PUBLIC
    private: bool = False
    source_ids: list[UUID] = field(default_factory=list)


@dataclass
class _NoOneListening:
    level: Sensitivity
    run_id: None = None

    def draw_on(self, sources: Mapping[UUID, Sensitivity], context: object) -> Sensitivity:
        self.level = highest([self.level, *sources.values()])
        return self.level

    def emit(self, text: str, reasoning: str, citations: object) -> bool:
        return False


class Measurer:
    def __init__(self, services: Services, run: Row, in_corpus: Set[str]) -> None:
        self._services = services
        self._run = run
        self._in_corpus = in_corpus
        self._filters = Filters(**models.RetrievalFilters(**run.filters).model_dump())

    def measure(self, scope: Scope, case: Case) -> Result:
        strategy = Strategy(self._run.strategy)
        level = Sensitivity(case.sensitivity)
        query = RetrievalQuery(
            case.query, strategy=strategy, filters=self._filters, sensitivity=level
        )
        result = self._rank(scope, case, query)
        result.sensitivity, result.private = level, case.private
        if missing := case.wanted - self._in_corpus:
            message = (
                f"{len(missing)} of its {len(case.wanted)} relevant documents are not in the "
                "corpus, or are hidden from the run's creator. They count as missed."
            )
            result.warnings.append({"code": "RELEVANT_NOT_IN_CORPUS", "message": message})
        if unseen := set(case.forbidden) - self._in_corpus:
            message = (
                f"{len(unseen)} of its forbidden documents are hidden from the run's creator, or "
                "do not exist. A misspelt id would pass too."
            )
            result.warnings.append({"code": "FORBIDDEN_NOT_IN_CORPUS", "message": message})
        if self._run.kind == "ANSWER":
            self._answer(scope, case, query, result)
        return result

    def _rank(self, scope: Scope, case: Case, query: RetrievalQuery) -> Result:
        """A document ranks where its best passage does."""
        k = self._run.k
        depth = max(k, _CUTOFF)
        limit = depth * _PASSAGES_PER_DOCUMENT
        while True:
            began = time.perf_counter()
            found = self._services.retrieval.query(scope, replace(query, limit=limit))
            scores = {"latency_ms": _milliseconds_since(began)}
            best: dict[UUID, Passage] = {}
            for passage in found.passages:
                best.setdefault(passage.document_id, passage)
            if len(best) >= depth or len(found.passages) < limit or limit == _MOST_PASSAGES:
                break
            limit = min(limit * 4, _MOST_PASSAGES)
        top = list(best.values())[:depth]
        if case.relevant:
            scores |= metrics.of_ranking(list(map(_name, top)), case.relevant, {_CUTOFF, k})
        ranking = [
            {
                "document_id": str(passage.document_id),
                "score": passage.score,
                "grade": case.relevant.get(_name(passage)),
                "forbidden": _is_forbidden(case, passage),
            }
            for passage in top
        ]
        forbidden = any(hit["forbidden"] for hit in ranking)
        warnings = list(found.warnings)
        return Result(case.id, case.query, found.trace_id, scores, forbidden, ranking, warnings)

    def _answer(self, scope: Scope, case: Case, query: RetrievalQuery, result: Result) -> None:
        """It searches again, for as many passages as the default preset would get."""
        began = time.perf_counter()
        with scope.transaction() as tx:
            preset = presets.for_answer(tx, self._services.chats, None)
            preset.system_prompt = templates.render(tx, preset.system_prompt)
            # A fallback would be scored under the first model's name.
            chats = self._services.chats.gates(tx, preset)[:1]
        asked = replace(query, limit=preset.retrieval.limit, for_answer=True)
        found = self._services.retrieval.query(scope, asked)
        result.forbidden_found |= any(_is_forbidden(case, passage) for passage in found.passages)
        audience = _NoOneListening(query.sensitivity)
        composer = Composer(scope, self._services.models, preset, audience)
        answer = None
        try:
            answer = composer.answer(Material(query.text, query.sensitivity, [found]), chats)
        except AnswerBrokeOffError as error:
            raise OutageError(error.message, code=error.code) from error
        except (ProviderRefusedError, EgressRefusedError) as error:
            result.warnings.append(error.notice)
        result.metrics["answer_latency_ms"] = _milliseconds_since(began)
        result.warnings += [notice for notice in composer.warnings if notice not in result.warnings]

        content = answer.content if answer else ""
        abstained = float(answer is not None and not content)
        if case.is_answerable(self._in_corpus):
            result.metrics["abstention_answerable"] = abstained
            if case.answers:
                present = answer_checks.contains_any(content, case.answers)
                result.metrics["answer_present"] = float(present)
        else:
            result.metrics["abstention_unanswerable"] = abstained
        if answer:
            result.answer = {**answer.parts, "content": answer.shown}
            result.answer["trace_id"] = str(found.trace_id)
            result.source_ids = list({passage.version_id for passage in answer.evidence.values()})
            self._check_support(scope, answer, result, chats)

    def _check_support(
        self, scope: Scope, answer: Answer, result: Result, judges: Sequence[ChatGate]
    ) -> None:
        if not answer.content:
            return
        with scope.transaction() as tx:
            exact = [answer_checks.is_exact(tx, citation) for citation in answer.citations]
        result.metrics["citation_validity"] = fmean(exact or [0])
        for judge in judges:
            try:
                grounded = judging.is_grounded(
                    judge, scope, result.query, result.sensitivity, answer
                )
                result.metrics["groundedness_model_judged"] = float(grounded)
            except (ForbiddenError, ProviderRefusedError) as error:
                result.warnings.append({"code": "NOT_JUDGED", "message": error.message})


def _name(passage: Passage) -> str:
    return passage.external_id or str(passage.document_id)


def _is_forbidden(case: Case, passage: Passage) -> bool:
    return _name(passage) in case.forbidden or str(passage.document_id) in case.forbidden


def _milliseconds_since(began: float) -> float:
    return round((time.perf_counter() - began) * 1000, 2)
