import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from retrieval.fusion import fuse, semantic_weight

ENGLISH = frozenset({"en"})
FULL = semantic_weight({"en": 10}, ENGLISH, "warranty period")


def order(ranking):
    return [key for key, _ in ranking]


def test_a_passage_good_in_both_halves_beats_the_best_of_either():
    assert order(fuse({1: 10, 2: 9, 3: 1}, {3: 0.8, 2: 0.75, 1: 0.2}, FULL))[0] == 2


def test_a_half_that_is_alone_keeps_its_order_and_the_whole_scale():
    assert fuse({}, {}, FULL) == []
    assert fuse({1: 2.0, 2: 4.0}, {}, FULL) == [(2, 1.0), (1, 0.5)]
    assert fuse({}, {1: -0.2, 2: 0.4}, FULL) == [(2, 1.0), (1, 0.0)]
    assert fuse({7: 0.01}, {7: 0.3}, FULL) == [(7, 1.0)]


def test_nearly_equal_cosines_do_not_overrule_the_words():
    assert order(fuse({1: 10, 2: 7}, {1: 0.50, 2: 0.51}, FULL)) == [1, 2]


def test_ties_go_to_the_lower_key():
    assert order(fuse({9: 1, 3: 1, 5: 1}, {5: 0.5, 9: 0.5, 3: 0.5}, FULL)) == [3, 5, 9]


def test_a_passage_without_a_vector_is_not_held_back_by_that():
    keyword, semantic = {1: 10, 2: 8}, {2: 0.7, 3: 0.2}
    assert order(fuse(keyword, semantic, FULL))[0] == 2
    assert order(fuse(keyword, semantic, FULL, unembedded={1}))[0] == 1


@pytest.mark.parametrize("model", [ENGLISH, None])
@pytest.mark.parametrize("query", ["PPR-9087", "9087", "max_retries", "When did PPR-9087 ship?"])
def test_an_exact_identifier_comes_first_though_its_vector_was_missed(query, model):
    weight = semantic_weight({"en": 51}, model, query)
    assert order(fuse({1: 10, 2: 7}, {2: 0.9, 3: 0.5}, weight))[0] == 1


@pytest.mark.parametrize(
    "query", ["revenue in 2022", "FY2022 revenue", "COVID-19 symptoms", "a 500mg dose", "TNF-α"]
)
def test_years_names_and_measures_are_not_identifiers(query):
    assert semantic_weight({"en": 10}, ENGLISH, query) == FULL


def test_vectors_count_for_less_the_less_the_model_knows_the_querys_language():
    workspace = {"en": 80, "de": 10, "zh": 10}
    english, german, chinese = (
        semantic_weight(workspace, ENGLISH, query)
        for query in ("What is the warranty?", "Wie lang ist die Garantie?", "保修期是多久")
    )
    assert FULL == english > german > chinese > 0
    assert semantic_weight({"de": 10}, ENGLISH, "Garantie") == german


def test_languages_that_are_not_known_to_be_foreign_keep_the_weight():
    assert semantic_weight({}, ENGLISH, "warranty") == FULL
    assert semantic_weight({"und": 3}, ENGLISH, "warranty") == FULL
    assert semantic_weight({"zh": 3}, frozenset({"zh"}), "保修期") == pytest.approx(FULL)


@settings(deadline=None)
@given(
    st.dictionaries(st.integers(0, 20), st.floats(0, 100)),
    st.dictionaries(st.integers(0, 20), st.floats(-1, 1)),
    st.floats(0, 1),
    st.sets(st.integers(0, 20)),
)
def test_every_passage_is_ranked_once_between_zero_and_one(keyword, semantic, weight, unembedded):
    ranking = fuse(keyword, semantic, weight, unembedded=unembedded)
    scores = [score for _, score in ranking]
    assert sorted(order(ranking)) == sorted(keyword.keys() | semantic.keys())
    assert scores == sorted(scores, reverse=True)
    assert all(0 <= score <= 1 for score in scores)
