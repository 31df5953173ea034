import weakref

import numpy as np

from infra.memory import WhileInUse
from tests.support.server import wait_for


def test_what_is_idle_is_let_go_and_loaded_again():
    kept, brief = WhileInUse(lambda: np.ones(3)), WhileInUse(lambda: np.ones(3), idle_seconds=0.01)
    assert kept.get() is kept.get()
    first = weakref.ref(brief.get())
    wait_for(lambda: first() is None, "it to be dropped")
    assert brief.get().sum() == 3
