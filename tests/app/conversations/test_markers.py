import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.conversations.citations import MarkerFilter


def filtered(pieces):
    markers = MarkerFilter(range(1, 4))
    return "".join(map(markers.feed, pieces)) + markers.feed("", last=True), markers.cited


@pytest.mark.parametrize(
    ("text", "expected", "cited"),
    [
        ("Yes [1][3].", "Yes [1][3].", {1, 3}),
        ("Yes [1, 7].", "Yes [1].", {1}),
        ("Yes [2-5].", "Yes [2][3].", {2, 3}),
        ("Yes [0] and no [4].", "Yes and no.", set()),
        ("Don`t [1], see [7].", "Don`t [1], see.", {1}),
        ("A ` b\nc [1] [7]", "A ` b\nc [1]", {1}),
        ("[[9]7]", "[(9)7]", set()),
        ("In [2020], see [a] or [", "In [2020], see [a] or [", set()),
        ("Use `rows[0]` or ```\nx[2]\n``` [1]", "Use `rows[0]` or ```\nx[2]\n``` [1]", {1}),
    ],
)
def test_markers_that_point_at_nothing_are_dropped(text, expected, cited):
    assert filtered([text]) == (expected, cited)


@given(st.lists(st.text("[]19, `a-", max_size=4), max_size=10))
def test_the_result_does_not_depend_on_where_the_stream_is_cut(pieces):
    assert filtered(pieces) == filtered(["".join(pieces)])
