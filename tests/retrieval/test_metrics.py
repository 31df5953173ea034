import pytest
import pytrec_eval
from hypothesis import example, given
from hypothesis import strategies as st

from retrieval import metrics

NAMES = st.sampled_from([f"d{number}" for number in range(30)])
THEIRS = {"ndcg": "ndcg_cut", "recall": "recall", "precision": "P"}


@given(
    st.lists(NAMES, unique=True, min_size=1),
    st.dictionaries(NAMES, st.integers(0, 4), min_size=1),
    st.integers(1, 25),
)
@example(["d1", "d2"], {"d1": 0}, 10)
@example(["d1", "d2"], {"d1": -1, "d2": 2, "absent": 3}, 10)
def test_each_measure_agrees_with_trec_eval(ranking, grades, k):
    names = {f"{ours}_at_{k}": f"{theirs}_{k}" for ours, theirs in THEIRS.items()}
    names["mrr"] = "recip_rank"
    run = {"q": {name: -float(rank) for rank, name in enumerate(ranking)}}
    expected = pytrec_eval.RelevanceEvaluator({"q": grades}, set(names.values())).evaluate(run)["q"]
    measured = metrics.of_ranking(ranking, grades, [k])
    assert measured == pytest.approx({ours: expected[theirs] for ours, theirs in names.items()})


def test_an_empty_ranking_scores_nothing():
    assert set(metrics.of_ranking([], {"d1": 1}, [10]).values()) == {0}
