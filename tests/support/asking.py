"""A question over a few passages, ranked and judged by the real models, with no database."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace
from uuid import uuid4

from infra.errors import ModelMissingError
from infra.models.local.cross_encoder import LocalReranker
from infra.models.local.embedding import LocalEmbeddingModel
from policy.gate import EmbeddingGate, RerankGate
from policy.quotas import Quotas
from policy.sensitivity import Sensitivity
from retrieval import answers, follow_ups
from retrieval.analysis import index_terms, query_terms
from retrieval.analysis.query_language import question_language
from retrieval.evidence import Question, WeightedTerm
from retrieval.indexed_text import indexed_text
from retrieval.models import SearchModels
from retrieval.query import Passage, RetrievalQuery, RetrievalResult
from retrieval.reranking import rerank

LEVEL = Sensitivity.PUBLIC


class MissingReranker(LocalReranker):
    def score(self, query, passages):
        raise ModelMissingError("It has not been downloaded.")


class UncalibratedModel(LocalEmbeddingModel):
    """As a provider's: nothing is known of its cosines."""

    thresholds = None


@cache
def models(*, cross_encoder=True, calibrated=True):
    model = LocalEmbeddingModel() if calibrated else UncalibratedModel()
    embedder = EmbeddingGate(model, LEVEL, Quotas(None, None), 0)
    reranker = LocalReranker() if cross_encoder else MissingReranker()
    return SearchModels(embedder, embedder, RerankGate(reranker, LEVEL, Quotas(None, None)))


def passage(text, *, key=0, context="", language="en", **more):
    ids = {name: uuid4() for name in ("chunk_id", "document_id", "version_id")}
    absent = dict.fromkeys(("external_id", "title", "filename", "page", "sheet", "similarity"))
    headings = context.partition("\n")[0].split(" > ")[1:]
    fields = {"sensitivity": LEVEL, "start": 0, "heading_path": headings, "score": 0.5}
    return Passage(
        key=key, text=text, context=context, language=language, **ids, **absent | fields | more
    )


def search(text, texts, *, earlier=(), rewritten=None, context="", language="en", **chosen):
    using, languages = models(**chosen), {language: len(texts)}
    indexed = [indexed_text("", context, one) for one in texts]
    stored = [set(index_terms(one, language)) for one in indexed]

    def question(said):
        terms = [
            WeightedTerm(term.forms, term.weight, sum(bool(term.forms & own) for own in stored))
            for term in (query_terms(said, languages) if said else ())
        ]
        return Question(said, terms, len(texts))

    query = RetrievalQuery(text, earlier=earlier, rewritten=rewritten)
    said = follow_ups.texts(query, using.embedder.count_tokens) if earlier else [text]
    reading = follow_ups.read(list(map(question, said)), languages)
    asked = replace(reading.question, language=question_language(text, languages))
    vector = follow_ups.blend(using.embedder.embed(None, said, LEVEL), reading.evidence)
    cosines = using.embedder.embed(None, indexed, LEVEL) @ vector if texts else ()
    found = [
        passage(one, key=key, context=context, language=language, similarity=float(cosine))
        for key, (one, cosine) in enumerate(zip(texts, cosines, strict=True))
    ]
    found.sort(key=lambda one: -one.similarity)
    if chosen.get("cross_encoder", True):
        found, _ = rerank(None, using.cross_encoder, using.embedder, asked, LEVEL, found, 16)
    result = RetrievalResult(uuid4(), found, [], asked, vector)
    extracts = answers.extracts(None, using, result, 770)
    shown = extracts.excerpts if extracts.confidence >= answers.Confidence.UNSURE else ()
    return SimpleNamespace(
        confidence=extracts.confidence,
        excerpts=extracts.excerpts,
        answer=[excerpt.text for excerpt in shown],
        marked=[one.text[start:end] for one in shown for start, end in one.highlights],
        relevant=[one.text for one in answers.relevant_passages(None, using, result)],
        question=reading.question,
    )
