import pytest

from infra.models.local.word_pieces import count_word_pieces
from retrieval import follow_ups
from retrieval.analysis.references import points_back
from retrieval.query import Exchange, RetrievalQuery
from tests.support.asking import search

PASSAGES = [
    "The pump has a warranty of two years. The warranty covers motor faults but not rust. "
    "The pump costs $240.",
    "The hose is 15 metres long. The hose has a warranty of six months. The hose costs $30.",
    "Employees receive 25 days of paid annual leave.",
]
PUMP = Exchange("How long is the warranty on the pump?", "The pump has a warranty of two years.")


def follow_up(text, earlier=(PUMP,), **more):
    return search(text, PASSAGES, earlier=earlier, **more)


@pytest.mark.parametrize("cross_encoder", [True, False])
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
def test_the_best_extract_answers_the_last_turn(text, expected, cross_encoder):
    assert expected in follow_up(text, cross_encoder=cross_encoder).answer[0]


@pytest.mark.parametrize("text", ["Why?", "Say that in German"])
def test_a_turn_without_a_topic_keeps_the_earlier_passage(text):
    assert PASSAGES[0] in follow_up(text).relevant


def test_the_topic_outlasts_a_turn_without_one():
    assert PASSAGES[0] in follow_up("Say that in German", [PUMP, Exchange("Why?")]).relevant


@pytest.mark.parametrize("text", ["What is the capital of France?", "Who is the CEO?"])
def test_history_is_no_evidence_for_a_question_that_stands_alone(text):
    asked = follow_up(text)
    assert not asked.question.follows
    assert asked.relevant == asked.answer == []


def test_an_unanswerable_follow_up_does_not_repeat_the_last_answer():
    assert follow_up("Does it come in blue?").answer == []


def test_a_poor_restatement_does_not_displace_the_question():
    asked = follow_up("How much annual leave do I get?", rewritten="What is the pump's warranty?")
    assert "25 days" in asked.answer[0]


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
