import pytest

from infra.errors import UnavailableError
from infra.turns import Turns


def test_one_taker_leaves_turns_for_others():
    turns = Turns(2, each=1)
    with turns.turn("a"):
        with pytest.raises(UnavailableError), turns.turn("a"):
            pass
        with turns.turn("b"), pytest.raises(UnavailableError), turns.turn("c"):
            pass
    with turns.turn("a"), turns.turn("c"):
        pass
