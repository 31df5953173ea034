import json
import math

import numpy as np
import pytest

from infra.errors import ModelMissingError, StartupError
from infra.models.local.cross_encoder import LocalReranker
from infra.models.local.descriptors import CROSS_ENCODER, Task
from infra.models.local.embedding import LocalEmbeddingModel
from infra.models.local.store import Source, StoredModel
from tests.support.local_models import write_bert, write_cross_encoder


@pytest.fixture
def prepared(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def prepare(folder, task=Task.EMBEDDING):
        stored = StoredModel(Source.named(str(folder), task), tmp_path / "store")
        stored.prepare()
        return stored

    return prepare


def write_json(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(data))


def token_vectors(weights, ids):
    """BERT's one layer, worked out in full precision."""

    def linear(rows, name):
        return rows @ weights[f"{name}.weight"].T + weights[f"{name}.bias"]

    def normalised(rows, name):
        rows = (rows - rows.mean(1, keepdims=True)) / rows.std(1, keepdims=True)
        return rows * weights[f"{name}.LayerNorm.weight"] + weights[f"{name}.LayerNorm.bias"]

    tables = (("word", ids), ("position", range(len(ids))), ("token_type", [0] * len(ids)))
    rows = sum(weights[f"embeddings.{name}_embeddings.weight"][list(at)] for name, at in tables)
    rows, layer = normalised(rows, "embeddings"), "encoder.layer.0"
    parts = (
        np.hsplit(linear(rows, f"{layer}.attention.self.{n}"), 2) for n in ("query", "key", "value")
    )
    heads = []
    for query, key, value in zip(*parts, strict=True):
        attention = np.exp(query @ key.T / 4)
        heads.append(attention / attention.sum(1, keepdims=True) @ value)
    name = f"{layer}.attention.output"
    rows = normalised(rows + linear(np.hstack(heads), f"{name}.dense"), name)
    wide = linear(rows, f"{layer}.intermediate.dense")
    wide *= (1 + np.vectorize(math.erf)(wide / math.sqrt(2))) / 2
    return normalised(rows + linear(wide, f"{layer}.output.dense"), f"{layer}.output")


def test_a_folder_of_weights_gives_its_own_vectors_with_its_pooling_and_prefix(tmp_path, prepared):
    folder = tmp_path / "mine"
    weights = write_bert(folder)
    write_json(folder / "1_Pooling/config.json", {"pooling_mode_cls_token": True})
    write_json(folder / "config_sentence_transformers.json", {"prompts": {"query": "query "}})
    (folder / "README.md").write_text("---\nlanguage: [de, multilingual]\n---\n")
    model = LocalEmbeddingModel(prepared(folder))
    assert (model.window, model.languages, model.thresholds) == (62, {"de"}, None)
    for queries, ids in ((False, [1, 3, 4, 2]), (True, [1, 5, 3, 4, 2])):
        expected = token_vectors(weights, ids)[0]
        [vector] = model.embed(["yes no"], queries=queries)
        assert np.linalg.norm(vector - expected / np.linalg.norm(expected)) < 0.02
    assert model.embed(["yes " * 500]).shape == (1, 32)


def test_models_share_the_cache_and_other_weights_are_another_space(
    tmp_path, prepared, monkeypatch
):
    write_bert(tmp_path / "a/same", seed=1)
    write_bert(tmp_path / "b/same", seed=2)

    def load(which):
        model = LocalEmbeddingModel(prepared(tmp_path / which / "same"))
        return model.name, model.embed(["yes"]).tolist()

    first, second = load("a"), load("b")
    assert first[0] != second[0]
    mapped = list(tmp_path.glob("cache/citewell/*/*/model-*/weights"))
    assert len(mapped) == 2
    for weights in mapped:
        weights.unlink()
        weights.write_bytes(b"cut short")
    assert load("a") == first
    monkeypatch.setenv("XDG_CACHE_HOME", "/dev/null")
    assert load("b") == second


def test_a_damaged_copy_is_prepared_again(tmp_path, prepared):
    write_bert(tmp_path / "mine")
    stored = prepared(tmp_path / "mine")
    (stored.folder / "model.onnx").write_bytes(b"cut short")
    with pytest.raises(ModelMissingError, match="could not be loaded"):
        stored.encoder()
    assert not stored.is_prepared()
    stored.prepare()
    assert LocalEmbeddingModel(stored).embed(["yes"]).shape == (1, 32)


def test_a_passing_fault_in_loading_costs_no_model(tmp_path, prepared):
    write_bert(tmp_path / "mine")
    stored = prepared(tmp_path / "mine")
    (tmp_path / "mine/model.safetensors").unlink()  # It could not be prepared again.
    away = (stored.folder / "tokenizer.json").rename(tmp_path / "away")
    with pytest.raises(ModelMissingError):
        stored.tokenizer()
    away.rename(stored.folder / "tokenizer.json")
    stored.prepare()
    assert LocalEmbeddingModel(stored).embed(["yes"]).shape == (1, 32)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("config.json", {"model_type": "mpnet", "hidden_act": "gelu"}, "architecture, mpnet"),
        ("modules.json", [{"type": "sentence_transformers.models.Dense"}], "Dense module"),
        ("1_Pooling/config.json", {"pooling_mode_lasttoken": True}, "pools by lasttoken"),
        ("citewell.json", {"window": "wide"}, "window is wrong"),
    ],
)
def test_what_cannot_be_run_is_refused_by_name(tmp_path, prepared, name, content, cause):
    write_bert(tmp_path / "mine")
    write_json(tmp_path / "mine" / name, content)
    with pytest.raises(StartupError, match=f"mine cannot be used as the embedding model.*{cause}"):
        prepared(tmp_path / "mine")


def test_an_exported_cross_encoder_reads_the_pair_within_its_window(tmp_path, prepared):
    with pytest.raises(StartupError, match="must hold"):
        prepared(tmp_path, Task.CROSS_ENCODER)
    write_cross_encoder(tmp_path)
    write_json(tmp_path / "citewell.json", {"scores": {"unrelated": 0, "answers": 1, "sure": 3}})
    model = LocalReranker(prepared(tmp_path, Task.CROSS_ENCODER))
    assert model.score("yes", ["no", "yes no yes", "yes " * 900]) == [0, 2, 508]
    assert model.thresholds.steps(2) == 0.5
    with pytest.raises(StartupError, match="not a vector"):
        prepared(tmp_path)


def test_the_built_in_cross_encoder_tells_an_answer_from_its_topic():
    texts = ["The ferry leaves at noon.", "The ferry is painted blue.", "Cats sleep a lot."]
    answer, topic, other = LocalReranker().score("When does the ferry leave?", texts)
    assert answer > CROSS_ENCODER.scores.sure > topic > other
