from collections import Counter
from functools import cache

import pytest

from infra.models.local_embedding import LocalEmbeddingModel
from retrieval.analysis import index_terms, query_terms
from retrieval.evidence import Candidate, Question, WeightedTerm, best_extracts, relevant

HANDBOOK = [
    "Employees receive 25 days of paid annual leave. Requests go to your manager.",
    "Submit receipts within 30 days. Meals are reimbursed up to $60 a day when travelling.",
    "Passwords must have at least 14 characters. Report a stolen laptop to the help desk.",
]
model = cache(LocalEmbeddingModel)


class Search:
    """A question over a workspace of a few passages, ranked by the real model."""

    def __init__(self, text, passages, *, language="en", context="", unembedded=()):
        stored = [set(index_terms(f"{context}\n{passage}", language)) for passage in passages]
        terms = [
            WeightedTerm(term.forms, term.weight, sum(bool(term.forms & own) for own in stored))
            for term in query_terms(text, Counter([language] * len(passages)))
        ]
        self.question = Question(text, terms, len(passages))
        self.embedded = []
        ranked = sorted(zip(self.cosines(passages), passages, strict=True), reverse=True)
        self.candidates = [
            Candidate(passage, context, language, None if passage in unembedded else cosine)
            for cosine, passage in ranked[:8]
        ]
        self.embedded.clear()

    def cosines(self, texts):
        self.embedded.extend(texts)
        question, *vectors = model().embed([self.question.text, *texts])
        return [float(vector @ question) for vector in vectors]

    def answer(self, *, calibrated=True, embed=True):
        similarities = self.cosines if embed else None
        extracts = best_extracts(
            self.question, self.candidates, similarities, calibrated=calibrated
        )
        return [self.candidates[e.candidate].text[e.start : e.end] for e in extracts]

    def relevant(self, *, calibrated=True):
        positions = relevant(self.question, self.candidates, calibrated=calibrated)
        return [self.candidates[position].text for position in positions]


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ("How much vacation do I get?", "25 days"),
        ("How much can I spend on food on a business trip?", "$60"),
        ("Someone took my computer. Who do I tell?", "help desk"),
        ("receipts", "30 days"),
    ],
)
def test_paraphrases_and_keywords_are_answered(question, expected):
    search = Search(question, HANDBOOK)
    assert expected in " ".join(search.answer())
    assert expected in " ".join(search.relevant())


@pytest.mark.parametrize("calibrated", [True, False])
@pytest.mark.parametrize("question", ["How do I bake bread?", "Who painted the Mona Lisa?"])
def test_a_question_on_another_subject_has_no_evidence(question, calibrated):
    search = Search(question, HANDBOOK)
    assert search.answer(calibrated=calibrated) == []
    assert search.relevant(calibrated=calibrated) == []


@pytest.mark.parametrize("calibrated", [True, False])
@pytest.mark.parametrize("embed", [True, False])
def test_one_short_document_is_enough(calibrated, embed):
    search = Search("What is the warranty period?", ["It is blue. The warranty lasts two years."])
    assert search.answer(calibrated=calibrated, embed=embed)[0] == "The warranty lasts two years."


def test_nothing_to_judge_gives_no_evidence():
    assert best_extracts(Question("Why?", [], 0), [], None, calibrated=True) == []
    assert relevant(Question("Why?", [], 0), [], calibrated=True) == []
    assert Search("???", HANDBOOK).answer(calibrated=False) == []


def test_an_unknown_models_high_cosine_is_not_evidence():
    question = Search("How do I bake bread?", HANDBOOK).question
    candidates = [Candidate(text, "", "en", 0.95) for text in HANDBOOK]
    assert best_extracts(question, candidates, lambda t: [0.95] * len(t), calibrated=False) == []
    assert relevant(question, candidates, calibrated=False) == []


@pytest.mark.parametrize(
    ("language", "text", "question", "expected", "unrelated"),
    [
        (
            "de",
            "Die Firma stellt einen Laptop. Resturlaub verfällt Ende März.",
            "Wann verfällt mein Urlaub?",
            "Resturlaub verfällt Ende März.",
            "Wie backe ich ein Brot?",
        ),
        (
            "zh",
            "请每月清洗一次滤网。本产品保修期为两年。",
            "保修期是多久？",
            "本产品保修期为两年。",
            "如何烤面包？",
        ),
    ],
)
def test_other_languages_are_judged_by_their_words(language, text, question, expected, unrelated):
    search = Search(question, [text], language=language)
    assert search.answer()[0] == expected
    assert search.embedded == []
    assert Search(unrelated, [text], language=language).answer() == []


def test_a_passage_without_a_vector_answers_and_is_never_embedded():
    secret = "The merger with Northwind closes in June."
    search = Search("When does the merger close?", [*HANDBOOK, secret], unembedded={secret})
    assert search.answer()[0] == secret
    assert secret not in search.embedded


def test_an_identifier_is_answered_only_by_itself():
    parts = [f"Part PPR-{number} is stored on shelf {number % 7}." for number in range(1000, 1006)]
    assert Search("Where is PPR-1003 stored?", parts).answer()[0] == parts[3]
    assert Search("Where is PPR-9087 stored?", parts).answer() == []


def test_a_repeated_sentence_is_quoted_once():
    sentence = "The warranty lasts two years."
    passages = [f"{sentence} Keep it dry.", f"Made in Spain. {sentence}"]
    assert Search("How long is the warranty?", passages).answer().count(sentence) == 1


def test_sentences_that_differ_by_one_word_are_both_quoted():
    passages = ["Dogs are not allowed in the office.", "Dogs are allowed in the office."]
    assert sorted(Search("Can dogs come to the office?", passages).answer()) == sorted(passages)


def test_only_a_shortlist_is_embedded_and_three_sentences_quoted():
    passages = [
        " ".join(f"Pump {row}{column} needs oil weekly." for column in range(9)) for row in range(8)
    ]
    search = Search("Which pumps need oil?", passages)
    assert len(search.answer()) == 3
    assert len(search.embedded) <= 16


def test_a_heading_leads_to_the_text_under_it():
    passage = "## Parental leave\n\nYou are entitled to 16 weeks at full pay."
    search = Search("parental leave", [passage], context="Handbook > Parental leave")
    assert search.answer() == ["You are entitled to 16 weeks at full pay."]


@pytest.mark.parametrize(
    ("question", "unit"),
    [
        ("Can I paint the walls?", "Can I paint the walls? Yes, in neutral colours."),
        ("What must I do before moving out?", "Before moving out:\n- clean up\n- return the keys"),
    ],
)
def test_a_question_or_lead_in_is_quoted_with_what_follows(question, unit):
    assert (
        Search(question, [f"Bins go out on Monday.\n\n{unit}\n\nRent is due."]).answer()[0] == unit
    )


def test_text_without_punctuation_is_quoted_in_part():
    passage = "north south east west " * 40 + "turbine inspection in May " + "up down " * 60
    best = Search("turbine inspection", [passage]).answer(calibrated=False)[0]
    assert "turbine inspection in May" in best
    assert len(best) < len(passage) * 0.6


def test_the_chat_gate_admits_what_is_too_weak_to_quote():
    search = Search("Must receipts be originals, scans or photographs?", HANDBOOK)
    assert search.answer(calibrated=False) == []
    assert HANDBOOK[1] in search.relevant(calibrated=False)
