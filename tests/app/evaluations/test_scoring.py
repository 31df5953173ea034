import math

import pytest

from app.evaluations.answer_checks import contains_any
from app.evaluations.significance import p_value


@pytest.mark.parametrize(("wins", "losses"), [(0, 0), (1, 0), (6, 0), (9, 3), (26, 14), (20, 20)])
def test_equal_differences_give_the_sign_test(wins, losses):
    tail = sum(math.comb(wins + losses, count) for count in range(losses + 1))
    differences = [0.1] * wins + [-0.1] * losses + [0.0] * 5
    expected = min(1, 2 * tail / 2 ** (wins + losses))
    assert p_value(differences) == pytest.approx(expected, abs=0.01)
    assert p_value(differences) == p_value([-each for each in differences])


@pytest.mark.parametrize(
    ("expected", "present"),
    [("25  DAYS", True), ("308", True), ("30", False), ("1", False), ("sources", False)],
)
def test_the_expected_answer_must_be_in_what_was_said(expected, present):
    content = "Extracts from the sources:\n\nRoom 308 gives 25\u00a0days. [1]"
    assert contains_any(content, ["other", expected]) is present
