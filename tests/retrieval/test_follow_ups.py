from functools import cache

import pytest

from infra.models.local_embedding import LocalEmbeddingModel, count_word_pieces
from retrieval import follow_ups
from retrieval.analysis import index_terms, query_terms
from retrieval.analysis.references import points_back
from retrieval.evidence import Candidate, Question, WeightedTerm, best_extracts, relevant
from retrieval.query import Exchange, RetrievalQuery

PASSAGES = [
    "The pump has a warranty of two years. The warranty covers motor faults but not rust. "
    "The pump costs $240.",
    "The hose is 15 metres long. The hose has a warranty of six months. The hose costs $30.",
    "Employees receive 25 days of paid annual leave.",
]
LANGUAGES = {"en": len(PASSAGES)}
PUMP = Exchange("How long is the warranty on the pump?", "The pump has a warranty of two years.")
model = cache(LocalEmbeddingModel)


def question(text):
    stored = [set(index_terms(passage, "en")) for passage in PASSAGES]
    terms = [
        WeightedTerm(term.forms, term.weight, sum(bool(term.forms & own) for own in stored))
        for term in query_terms(text, LANGUAGES)
    ]
    return Question(text, terms, len(PASSAGES))


class FollowUp:
    def __init__(self, text, earlier=(PUMP,), rewritten=None):
        query = RetrievalQuery(text, earlier=earlier, rewritten=rewritten)
        texts = follow_ups.texts(query, count_word_pieces)
        self.reading = follow_ups.read([question(text) for text in texts], LANGUAGES)
        vectors = model().embed(texts)
        self.own, self.vector = vectors[0], follow_ups.blend(vectors, self.reading.evidence)
        ranked = sorted(zip(model().embed(PASSAGES) @ self.vector, PASSAGES, strict=True))
        self.candidates = [Candidate(text, "", "en", cosine) for cosine, text in ranked[::-1]]

    def answer(self):
        extracts = best_extracts(
            self.reading.question,
            self.candidates,
            lambda texts: model().embed(texts) @ self.vector,
            calibrated=True,
            own_similarities=lambda texts: model().embed(texts) @ self.own,
        )
        return [self.candidates[e.candidate].text[e.start : e.end] for e in extracts]

    def relevant(self):
        kept = relevant(self.reading.question, self.candidates, calibrated=True)
        return [self.candidates[at].text for at in kept]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("And on the hose?", "six months"),
        ("Does it cover rust?", "not rust"),
        ("How much does it cost?", "$240"),
        ("How long is the hose?", "15 metres"),
        ("How much annual leave do I get?", "25 days"),
    ],
)
def test_the_best_extract_answers_the_last_turn(text, expected):
    assert expected in FollowUp(text).answer()[0]


@pytest.mark.parametrize("text", ["Why?", "Say that in German"])
def test_a_turn_without_a_topic_keeps_the_earlier_passage(text):
    assert PASSAGES[0] in FollowUp(text).relevant()


def test_the_topic_outlasts_a_turn_without_one():
    assert PASSAGES[0] in FollowUp("Say that in German", [PUMP, Exchange("Why?")]).relevant()


@pytest.mark.parametrize("text", ["What is the capital of France?", "Who is the CEO?"])
def test_history_is_no_evidence_for_a_question_that_stands_alone(text):
    asked = FollowUp(text)
    assert asked.reading.question == question(text)
    assert asked.relevant() == asked.answer() == []


def test_an_unanswerable_follow_up_does_not_repeat_the_last_answer():
    assert FollowUp("Does it come in blue?").answer() == []


def test_a_poor_restatement_does_not_displace_the_question():
    asked = FollowUp("How much annual leave do I get?", rewritten="What is the pump's warranty?")
    assert "25 days" in asked.answer()[0]


def test_little_of_a_long_history_is_read():
    query = RetrievalQuery("Why?", earlier=[Exchange("pump " * 900, "水泵" * 900)] * 6)
    assert sum(map(count_word_pieces, follow_ups.texts(query, count_word_pieces))) < 150


@pytest.mark.parametrize(
    ("text", "language", "expected"),
    [
        ("Who runs IT?", "en", False),
        ("Sag das auf Englisch", "de", True),
        ("Wie hoch ist das Budget?", "de", False),
        ("¿Y la manguera?", "es", True),
        ("那软管呢", "zh", True),
    ],
)
def test_words_that_point_back(text, language, expected):
    assert points_back(text, {language: 1}) is expected
