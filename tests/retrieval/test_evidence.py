import pytest

from retrieval.answers import Confidence
from tests.support.asking import search

HANDBOOK = [
    "Employees receive 25 days of paid annual leave. Requests go to your manager.",
    "Submit receipts within 30 days. Meals are reimbursed up to $60 a day when travelling.",
    "Passwords must have at least 14 characters. Report a stolen laptop to the help desk.",
]
either_judge = pytest.mark.parametrize("cross_encoder", [True, False])
either_scale = pytest.mark.parametrize("calibrated", [True, False])


@either_judge
@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ("How much vacation do I get?", "25 days"),
        ("How much can I spend on food on a business trip?", "$60"),
        ("Someone took my computer. Who do I tell?", "help desk"),
        ("receipts", "30 days"),
    ],
)
def test_paraphrases_and_keywords_are_answered(question, expected, cross_encoder):
    found = search(question, HANDBOOK, cross_encoder=cross_encoder)
    assert expected in " ".join(found.answer)
    assert expected in " ".join(found.relevant)


def test_the_cross_encoder_finds_a_paraphrase_whatever_the_embedder():
    question = "How many vacation days do employees get?"
    assert "25 days" in search(question, HANDBOOK, calibrated=False).answer[0]


@either_judge
@either_scale
@pytest.mark.parametrize(
    "question", ["How do I bake bread?", "Who painted the Mona Lisa?", "???", "hi", "what?"]
)
def test_a_question_on_another_subject_has_no_evidence(question, calibrated, cross_encoder):
    found = search(question, HANDBOOK, calibrated=calibrated, cross_encoder=cross_encoder)
    assert found.answer == found.relevant == []


@either_judge
@either_scale
def test_one_short_document_is_enough(calibrated, cross_encoder):
    text = "It is blue. The warranty lasts two years."
    chosen = {"calibrated": calibrated, "cross_encoder": cross_encoder}
    assert search("What is the warranty period?", [text], **chosen).answer == [
        "The warranty lasts two years."
    ]


def test_nothing_to_judge_gives_no_evidence():
    found = search("Why?", [])
    assert (found.confidence, found.relevant) == (Confidence.NONE, [])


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
    found = search(question, [text], language=language)
    assert expected in found.answer[0]
    assert found.excerpts[0].passage.relevance is None
    assert search(unrelated, [text], language=language).answer == []


@either_judge
def test_an_identifier_is_answered_only_by_itself(cross_encoder):
    parts = [f"Part PPR-{number} is stored on shelf {number % 7}." for number in range(1000, 1006)]
    assert search("Where is PPR-1003 stored?", parts, cross_encoder=cross_encoder).answer == [
        parts[3]
    ]
    assert not search("Where is PPR-9087 stored?", parts, cross_encoder=cross_encoder).excerpts


def test_a_repeated_sentence_is_quoted_once():
    sentence = "The warranty lasts two years."
    passages = [f"{sentence} Keep it dry.", f"Made in Spain. {sentence}"]
    assert " ".join(search("How long is the warranty?", passages).answer).count(sentence) == 1


def test_sentences_that_differ_by_one_word_are_both_quoted():
    passages = ["Dogs are not allowed in the office.", "Dogs are allowed in the office."]
    assert sorted(search("Can dogs come to the office?", passages).answer) == sorted(passages)


def test_an_answer_keeps_to_its_room_and_to_the_documents_order():
    passages = [
        " ".join(f"Pump {row}{column} needs oil every week." for column in range(20))
        for row in range(1, 9)
    ]
    found = search("Which pumps need oil?", passages)
    assert 400 < sum(map(len, found.answer)) <= 770
    assert len(found.answer) <= 3
    assert all(list(one.spans) == sorted(one.spans) for one in found.excerpts)


def test_a_heading_leads_to_the_text_under_it():
    text = "## Parental leave\n\nYou are entitled to 16 weeks at full pay."
    found = search("parental leave", [text], context="Handbook > Parental leave")
    assert found.answer == ["You are entitled to 16 weeks at full pay."]
    assert found.excerpts[0].source == "Parental leave"


@either_judge
@pytest.mark.parametrize(
    ("question", "unit"),
    [
        ("Can I paint the walls?", "Can I paint the walls? Yes, in neutral colours."),
        ("What must I do before moving out?", "Before moving out:\n- clean up\n- return the keys"),
        ("Do I return the keys?", "Before moving out:\n- return the keys"),
        ("How long does the boiler take?", "The boiler is slow. It takes an hour to heat up."),
    ],
)
def test_a_sentence_is_quoted_with_what_completes_it(question, unit, cross_encoder):
    text = f"Bins go out on Monday.\n\n{unit}\n\nRent is due."
    assert unit in search(question, [text], cross_encoder=cross_encoder).answer[0]


def test_a_lone_link_gives_way_to_the_page_that_it_leads_to():
    passages = ["1. [Back up](backup.md).", "Run `citewell backup` to copy all data to one file."]
    assert search("How do I back up my data?", passages).answer == [
        "Run citewell backup to copy all data to one file."
    ]


def test_a_row_is_quoted_alone_under_its_header():
    rows = "\n".join(f"| {name} | {price} |" for name, price in (("Hose", 30), ("Pump", 240)))
    found = search("What is the price of the pump?", [f"| Item | Price |\n|---|---|\n{rows}"])
    assert (found.answer, found.marked) == (["Item | Price\nPump | 240"], ["240"])


@pytest.mark.parametrize(
    ("question", "marked"),
    [
        ("How long do I have to submit receipts?", "30 days"),
        ("How much are meals reimbursed?", "$60"),
        ("How many characters must passwords have?", "14 characters"),
    ],
)
def test_the_figure_that_answers_is_marked(question, marked):
    assert search(question, HANDBOOK).marked == [marked]


def test_text_without_punctuation_is_quoted_in_part():
    text = "north south east west " * 40 + "turbine inspection in May " + "up down " * 60
    best = search("turbine inspection", [text]).answer[0]
    assert "turbine inspection in May" in best
    assert len(best) < len(text) * 0.6


def test_a_chat_model_is_given_what_is_too_weak_to_quote():
    question = "Must receipts be originals, scans or photographs?"
    found = search(question, HANDBOOK, calibrated=False, cross_encoder=False)
    assert found.answer == []
    assert HANDBOOK[1] in found.relevant
