"""The part of a search that reads the index: candidates, fusion and selection."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, replace

from infra.errors import Notice
from infra.models.embedding import Vectors
from policy.scope import MemberTx
from retrieval import (
    access,
    candidates,
    follow_ups,
    fusion,
    keyword,
    multilingual,
)
from retrieval.analysis import UNDETERMINED
from retrieval.analysis.codes import is_lookup
from retrieval.analysis.query_language import covers, question_language
from retrieval.evidence import Question
from retrieval.models import SearchModels
from retrieval.query import Passage, RetrievalQuery, Strategy
from retrieval.selection import select
from retrieval.settings import RetrievalSettings
from retrieval.traces import Stages
from retrieval.understanding import phrases
from retrieval.vectors import Probe

_MOST_ATTEMPTS = 4
_REBUILDING: Notice = {
    "code": "REINDEXING",
    "message": "The index is being rebuilt, so some documents may be found by keywords only.",
}


@dataclass(frozen=True)
class Request:
    query: RetrievalQuery
    settings: RetrievalSettings
    texts: Sequence[str]
    """The question as it is searched for, then what it follows."""
    vectors: Vectors | None
    """A row for each of the texts."""
    wanted: int
    multilingual_vectors: Vectors | None = None


@dataclass(frozen=True)
class Ranking:
    passages: list[Passage]
    question: Question
    corpus: keyword.Statistics
    terms: keyword.Terms
    admitted: Set[int]
    """Every candidate that passed the read predicate."""
    lost: Set[int]
    """Candidates that did not pass, or could not then be loaded."""
    vector: Vectors | None
    multilingual_vector: Vectors | None
    crosses_languages: bool
    """The multilingual model's vectors are called for."""
    semantic_weight: float
    stages: dict[str, Mapping[int, float]]
    warnings: list[Notice]


def rank(tx: MemberTx, models: SearchModels, request: Request, stages: Stages) -> Ranking:
    """Rank again if passages were replaced meanwhile, or if duplicates took up the page."""
    query, depth = request.query, candidates.DEPTH
    for _ in range(_MOST_ATTEMPTS):
        ranking = _rank(tx, models, request, stages, depth)
        if _was_overtaken(tx, query, ranking):
            continue
        had_more = any(
            len(ranking.stages.get(half, ())) == depth for half in ("keyword", "semantic")
        )
        if not had_more or len(ranking.passages) >= query.limit or depth == candidates.DEEPEST:
            break
        depth = candidates.DEEPEST
    return ranking


def _was_overtaken(tx: MemberTx, query: RetrievalQuery, ranking: Ranking) -> bool:
    """Say whether a version published meanwhile put out a candidate, and its own went unread."""
    return (
        bool(ranking.lost)
        and keyword.statistics(tx, query).next_key != ranking.corpus.next_key
        and access.any_replaced(tx, query, ranking.lost)
    )


def _rank(
    tx: MemberTx, models: SearchModels, request: Request, stages: Stages, depth: int
) -> Ranking:
    query, chosen, text = request.query, request.settings, request.texts[0]
    with stages.timing("keyword"):
        corpus = keyword.statistics(tx, query)
        terms = keyword.Terms(tx, query, request.texts, corpus)
        reading = follow_ups.read(terms.questions, corpus.languages)
        scores = terms.scores(reading.ranking, leans=reading.leans)
    question = replace(reading.question, language=question_language(text, corpus.languages))
    vector, judge, probe = _probes(models.embedder.name, request.vectors, reading, chosen)
    warnings = [_REBUILDING] * (corpus.rebuilding and probe is not None)
    by_meaning_alone = probe and query.strategy is Strategy.SEMANTIC and not corpus.rebuilding
    words = None if by_meaning_alone else scores
    size = corpus.passages_in_all_versions
    halves = candidates.find(tx, query, words, probe, size, depth, stages)
    ran: dict[str, Mapping[int, float]] = {"keyword": halves.keyword} if words else {}
    ran |= {"semantic": halves.semantic} if probe else {}

    other_vectors = request.multilingual_vectors
    other_vector, _, other_probe = _probes(models.multilingual.name, other_vectors, reading, chosen)
    across = None
    if other_probe:
        with stages.timing("multilingual"):
            across = candidates.find(tx, query, None, other_probe, size, depth, Stages())
    cosines = across.semantic if across else {}
    ran |= {"multilingual": cosines} if across else {}

    with stages.timing("fusion"):
        fused, weight = _fuse(tx, models, request, question, corpus, halves, cosines)
    with stages.timing("selection"):
        quoted = phrases.holders(tx, query, text, scores, corpus)
        fused = phrases.first(fused, quoted)
        selection = select(
            tx,
            replace(query, text=text),
            fused,
            judge,
            wanted=request.wanted,
            remove_duplicates=chosen.remove_duplicates,
            quoted=quoted,
        )
    found = selection.passages
    if cosines:
        found = [replace(one, multilingual_similarity=cosines.get(one.key)) for one in found]
    ran |= {
        "access": {},
        "fusion": dict(fused[:depth]),
        "selection": {p.key: p.score for p in found},
    }
    return Ranking(
        passages=found,
        question=question,
        corpus=corpus,
        terms=terms,
        admitted=halves.keyword.keys() | halves.semantic.keys(),
        lost=halves.refused | selection.unloaded | (across.refused if across else set()),
        vector=vector,
        multilingual_vector=other_vector,
        crosses_languages=_crosses_languages(models, request, question, corpus),
        semantic_weight=weight,
        stages=ran,
        warnings=warnings,
    )


def _probes(
    model: str, vectors: Vectors | None, reading: follow_ups.Reading, chosen: RetrievalSettings
) -> tuple[Vectors | None, Probe | None, Probe | None]:
    """Return the vector that evidence is judged by, its probe, and the probe that ranks."""
    if vectors is None:
        return None, None, None
    vector = follow_ups.blend(vectors, reading.evidence)
    judge = Probe(model, vector, chosen.graph_breadth)
    if reading.ranking == reading.evidence:
        return vector, judge, judge
    blended = follow_ups.blend(vectors, reading.ranking)
    return vector, judge, Probe(model, blended, chosen.graph_breadth)


def _crosses_languages(
    models: SearchModels, request: Request, question: Question, corpus: keyword.Statistics
) -> bool:
    if not request.settings.multilingual or request.query.strategy is Strategy.KEYWORD:
        return False
    known = models.embedder.languages or {"en"}
    met = {question.language, *corpus.languages} - {UNDETERMINED}
    is_known = question.language != UNDETERMINED and met <= known
    return not is_known and not is_lookup(question.text, corpus.languages)


def _fuse(
    tx: MemberTx,
    models: SearchModels,
    request: Request,
    question: Question,
    corpus: keyword.Statistics,
    halves: candidates.Candidates,
    cosines: Mapping[int, float],
) -> tuple[list[tuple[int, float]], float]:
    """Return the ranking, and the share that vectors had in it."""
    words, meaning, known = halves.keyword, halves.semantic, models.embedder.languages
    foreign: set[int] = set()
    if cosines:
        if not covers(known, question.language):
            meaning, known = dict(cosines), None
        languages = access.languages(tx, words.keys() | meaning.keys() | cosines.keys())
        foreign = {
            key
            for key, language in languages.items()
            if language not in (question.language, UNDETERMINED)
            and not (question.language == UNDETERMINED and key in words)
        }
        words, meaning = (
            {k: s for k, s in half.items() if k not in foreign} for half in (words, meaning)
        )
    weight = float(bool(meaning or cosines))
    if words and meaning:
        chosen = request.settings.semantic_weight
        suited = fusion.semantic_weight(corpus.languages, known, question.text)
        weight = suited if chosen is None else chosen
    fused = fusion.fuse(words, meaning, weight, unembedded=halves.unembedded)
    if foreign:
        fused = multilingual.fuse(fused, foreign, halves.keyword, cosines, question.text)
    return fused, weight
