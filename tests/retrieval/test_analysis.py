from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from retrieval.analysis import detect_language, index_terms, query_terms
from retrieval.analysis.query import MAX_QUERY_TERMS

SENTENCES = {
    "en": "The warranty covers every repair for two years after the purchase.",
    "de": "Die Garantie deckt alle Reparaturen für zwei Jahre nach dem Kauf ab.",
    "fr": "La garantie couvre toutes les réparations pendant deux ans après l'achat.",
    "es": "La garantía cubre todas las reparaciones durante dos años después de la compra.",
    "ru": "Гарантия распространяется на любой ремонт в течение двух лет после покупки.",
    "ar": "يغطي الضمان جميع الإصلاحات لمدة عامين بعد تاريخ الشراء.",
    "zh": "本产品保修期为两年，期间所有维修均免费。",
    "ja": "この製品の保証期間は購入から二年間です。",
    "th": "สินค้านี้มีการรับประกันสองปีนับจากวันที่ซื้อ",
}


def found(query, passage, language="en"):
    """Say for each of the query's terms whether the passage has it."""
    stored = set(index_terms(passage, language))
    return [bool(term.forms & stored) for term in query_terms(query, {language: 1})]


@pytest.mark.parametrize("language", SENTENCES)
def test_detects_the_language_of_a_sentence(language):
    assert detect_language(SENTENCES[language], default="it") == language


@pytest.mark.parametrize(
    "text", ["", " \n", "Total", "PPR-9087", "2021 | 1,234 | 5.6%\n" * 40, "https://a.example/b/c"]
)
def test_text_that_shows_no_language_takes_the_default(text):
    assert detect_language(text) == "und"
    assert detect_language(text, default="de") == "de"


def test_a_cover_page_does_not_decide_a_documents_language():
    assert detect_language(f"{SENTENCES['en']} " * 30 + f"{SENTENCES['de']} " * 400) == "de"


@pytest.mark.parametrize(
    ("query", "passage", "language"),
    [
        ("repairing", "Two REPAIRS", "en"),
        ("repairing", "Two repairs", "und"),
        ("resume", "her résumé", "en"),
        ("résumé", "her resume", "en"),
        ("office", "the ofﬁce", "en"),
        ("warranty", "war\u00adranty", "en"),
        ("Acme", "Acme™ kettles", "en"),
        ("email", "by e-mail", "en"),
        ("USA", "the U.S.A. and Canada", "en"),
        ("1234567", "$1,234,567", "en"),
        ("Anna's", "Anna’s", "en"),
        ("retries", "max_retries", "en"),
        ("Haus", "in den Häusern", "de"),
        ("STRASSE", "die Straße", "de"),
        ("securite", "la sécurité", "fr"),
        ("réparation", "les réparations", "fr"),
        ("istanbul", "İSTANBUL", "tr"),
        ("гарантии", "Гарантия", "ru"),
        ("كتاب", "كِتَاب", "ar"),
        ("2024", "٢٠٢٤", "ar"),
        ("保修期", "本产品保修期为两年", "zh"),
        ("保修期", "本产品保修期为两年", "en"),
        ("猫", "我的猫很小", "zh"),
        ("routers", "重启router即可", "zh"),
        ("ｶﾒﾗ", "このカメラは軽い", "ja"),
        ("보증", "보증은 2년입니다", "ko"),
        ("รับประกัน", SENTENCES["th"], "th"),
    ],
)
def test_a_query_finds_other_spellings(query, passage, language):
    assert set(found(query, passage, language)) == {True}


@pytest.mark.parametrize(
    ("query", "passage", "language"),
    [("C++", "C# and C", "en"), ("3.5", "35 or 5.3", "en"), ("काम", "कम", "hi")],
)
def test_different_words_stay_apart(query, passage, language):
    assert found(query, passage, language) == [False]


@pytest.mark.parametrize("query", ["PPR-9087", "ppr9087", "PPR_9087", "PPR 9087", "9087"])
@pytest.mark.parametrize("dash", "-‐‑‒–—−－")
def test_identifiers_match_whole_and_in_parts(query, dash):
    assert set(found(query, f"Part PPR{dash}9087.")) == {True}


def test_the_whole_identifier_counts_for_more_than_its_scattered_parts():
    assert sum(found("2018-23-51", "AD 2018-23-51")) > sum(found("2018-23-51", "AD 2018-51-23"))


def test_index_terms_repeat():
    assert len(index_terms("repair repairs repaired", "en")) == 3


def test_queries_drop_stop_words_but_not_ordinary_ones():
    assert found("How long is the computer system's name?", "computer system name") == [True] * 3
    assert set(found("保修期是多少？", "保修期", "zh")) == {True}


def test_an_acronym_is_not_a_stop_word():
    assert found("What does the WHO advise?", "WHO advises") == [True, True]


def test_a_query_of_stop_words_searches_for_them():
    assert found("to be or not to be", "To be, or not to be") == [True] * 4


@pytest.mark.parametrize(
    ("query", "count"),
    [("Who did the war affect?", 2), ("war crimes", 2), ("Wer war der Chef?", 1)],
)
def test_only_the_querys_own_stop_words_apply(query, count):
    assert len(query_terms(query, {"en": 50, "de": 10})) == count


def test_one_term_serves_every_language_without_mixing_their_stems():
    (term,) = query_terms("porter", {"en": 100, "fr": 1})
    assert term.forms & set(index_terms("porters", "en"))
    assert term.forms & set(index_terms("portez", "fr"))
    assert not term.forms & set(index_terms("port", "en"))


def test_a_very_long_question_keeps_its_identifiers_and_repeated_words():
    filler = " ".join(f"{a}{b}qzx" for a in "abcdefghijklmnop" for b in "abcdefghijklmnop")
    terms = query_terms(f"{filler} pump pump PPR-9087", {"en": 1})
    assert len(terms) == MAX_QUERY_TERMS
    assert set(index_terms("pump 9087", "en")) <= {form for t in terms for form in t.forms}


def test_a_very_long_word_gives_a_short_term():
    assert found("a" * 5000, "a" * 5000) == [True]
    assert all(len(term.encode()) < 300 for term in index_terms("a1" * 5000, "de"))


@settings(deadline=None)
@given(st.text(st.characters()), st.sampled_from(["en", "de", "tr", "ar", "el", "zh", "und"]))
def test_any_text_gives_storable_terms_and_no_form_twice(text, language):
    detect_language(text)
    assert all(term.encode() and "\0" not in term for term in index_terms(text, language))
    terms = query_terms(text, {language: 2, "fr": 1})
    forms = [form for term in terms for form in term.forms]
    assert len(forms) == len(set(forms))
    assert all(term.forms and term.weight > 0 for term in terms)


def test_threads_agree():
    def analyse(text):
        language = detect_language(text)
        return index_terms(text, language), query_terms(text, {language: 1})

    texts = list(SENTENCES.values()) * 20
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(analyse, texts)) == [analyse(text) for text in texts]
