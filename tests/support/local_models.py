"""Tiny models, saved as their libraries save them."""

import json

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper
from safetensors.numpy import save_file

WORDS = ["[UNK]", "[CLS]", "[SEP]", "yes", "no", "query"]


def write_tokenizer(folder):
    folder.mkdir(parents=True, exist_ok=True)
    vocabulary = {word: number for number, word in enumerate(WORDS)}
    tokenizer = {
        "version": "1.0",
        "added_tokens": [],
        "pre_tokenizer": {"type": "Whitespace"},
        "post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 1], "sep": ["[SEP]", 2]},
        "model": {"type": "WordLevel", "vocab": vocabulary, "unk_token": "[UNK]"},
    }
    (folder / "tokenizer.json").write_text(json.dumps(tokenizer))


def write_bert(folder, seed=0, **config):
    """One layer with random weights, which it returns."""
    write_tokenizer(folder)
    random, size = np.random.default_rng(seed), 32
    shapes = {
        f"embeddings.{name}_embeddings.weight": (rows, size)
        for name, rows in (("word", len(WORDS)), ("position", 64), ("token_type", 2))
    }
    layer = "encoder.layer.0"
    for name in ("self.query", "self.key", "self.value", "output.dense"):
        shapes |= {f"{layer}.attention.{name}.weight": (size, size)}
    shapes |= {f"{layer}.{name}.dense.weight": (size, size) for name in ("intermediate", "output")}
    for name in ("embeddings", f"{layer}.attention.output", f"{layer}.output"):
        shapes[f"{name}.LayerNorm.weight"] = (size,)
    shapes |= {n.replace("weight", "bias"): (size,) for n in shapes if "_embeddings" not in n}
    weights = {n: random.normal(0, 0.3, shape).astype(np.float32) for n, shape in shapes.items()}
    save_file(weights, folder / "model.safetensors")
    usual = {"model_type": "bert", "hidden_act": "gelu", "max_position_embeddings": 64}
    usual |= {"num_hidden_layers": 1, "num_attention_heads": 2}
    (folder / "config.json").write_text(json.dumps(usual | config))
    return weights


def write_cross_encoder(folder):
    """It counts the word "yes" in the second text of a pair."""
    write_tokenizer(folder)
    graph = helper.make_graph(
        [
            helper.make_node("Gather", ["weights", "input_ids"], ["hits"]),
            helper.make_node("Cast", ["token_type_ids"], ["second"], to=TensorProto.FLOAT),
            helper.make_node("Mul", ["hits", "second"], ["counted"]),
            helper.make_node("ReduceSum", ["counted"], ["logits"]),
        ],
        "counter",
        [
            helper.make_tensor_value_info(n, TensorProto.INT64, [1, None])
            for n in ("input_ids", "token_type_ids")
        ],
        [helper.make_tensor_value_info("logits", TensorProto.FLOAT, [1, 1])],
        [numpy_helper.from_array(np.array([0, 0, 0, 1, 0, 0], np.float32), "weights")],
    )
    model = helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 17)])
    onnx.save(model, folder / "model.onnx")
