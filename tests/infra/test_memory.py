import weakref

import numpy as np

from infra.memory import WhileInUse
from infra.models.local_embedding import LocalEmbeddingModel
from tests.support.server import wait_for


def test_what_is_idle_is_let_go_and_loaded_again():
    kept, brief = WhileInUse(lambda: np.ones(3)), WhileInUse(lambda: np.ones(3), idle_seconds=0.01)
    assert kept.get() is kept.get()
    first = weakref.ref(brief.get())
    wait_for(lambda: first() is None, "it to be dropped")
    assert brief.get().sum() == 3


def test_the_model_gives_the_same_vectors_from_its_cache_a_damaged_one_and_none(
    tmp_path, monkeypatch
):
    def vector():
        return LocalEmbeddingModel().embed(["Staff get 25 days of paid leave."])

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    mapped = vector()
    [weights] = tmp_path.glob("citewell/*/model-*/weights")
    weights.unlink()
    weights.write_bytes(b"cut short")
    assert np.array_equal(vector(), mapped)
    assert not weights.exists()
    monkeypatch.setenv("XDG_CACHE_HOME", "/dev/null")
    assert np.array_equal(vector(), mapped)
