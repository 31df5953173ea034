"""Builds a quantised ONNX graph from the weights of a BERT-family encoder.

The graph takes one text at a time, so it needs no padding and no attention mask.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np
import onnx
from numpy.typing import NDArray
from onnx import TensorProto, helper, numpy_helper
from safetensors import safe_open

from infra.models.local.descriptors import Task
from infra.models.local.folders import UnsupportedModelError
from infra.models.local.runtime import import_runtime

Array = NDArray[Any]

_ROBERTAS = ("roberta", "xlm-roberta", "camembert")
FAMILY = ("bert", "distilbert", *_ROBERTAS)

# Each family's names for its weights, rewritten to BERT's.
_RENAMED = (
    (r"^(?:bert|roberta|distilbert)\.", ""),
    (r"^transformer\.", "encoder."),
    (r"attention\.q_lin", "attention.self.query"),
    (r"attention\.k_lin", "attention.self.key"),
    (r"attention\.v_lin", "attention.self.value"),
    (r"attention\.out_lin", "attention.output.dense"),
    (r"sa_layer_norm", "attention.output.LayerNorm"),
    (r"ffn\.lin1", "intermediate.dense"),
    (r"ffn\.lin2", "output.dense"),
    (r"output_layer_norm", "output.LayerNorm"),
    (r"^(?:pre_classifier|classifier\.dense)", "pooler.dense"),
    (r"^classifier\.out_proj", "classifier"),
    (r"\.gamma$", ".weight"),
    (r"\.beta$", ".bias"),
)


def can_convert(config: dict[str, Any]) -> bool:
    return (
        config.get("model_type") in FAMILY
        and config.get("hidden_act", config.get("activation")) == "gelu"
        and config.get("position_embedding_type", "absolute") == "absolute"
    )


def convert(weights: Path, config: dict[str, Any], task: Task, target: Path) -> None:
    """Write a model that gives each token's vector or, for a cross-encoder, its logits."""
    import_runtime()
    from onnxruntime.quantization import quantize_dynamic

    try:
        model = build(weights, config, task)
    except KeyError as error:
        raise UnsupportedModelError(f"it lacks {error}") from None
    quantize_dynamic(
        model,
        target,
        op_types_to_quantize=["MatMul", "Attention"],
        per_channel=True,
        # Eight-bit weights overflow on processors without VNNI, and the file must suit them all.
        reduce_range=True,
        extra_options={"DefaultTensorType": TensorProto.FLOAT},
    )


def build(weights: Path, config: dict[str, Any], task: Task) -> onnx.ModelProto:
    graph = _Graph(_load(weights), config.get("layer_norm_eps", 1e-12))
    is_roberta = config["model_type"] in _ROBERTAS
    hidden = graph.embeddings(config.get("pad_token_id", 1) + 1 if is_roberta else 0)
    layers = config.get("num_hidden_layers") or config["n_layers"]
    heads = config.get("num_attention_heads") or config["n_heads"]
    scores = task is Task.CROSS_ENCODER
    for index in range(layers):
        first_only = scores and index == layers - 1
        hidden = graph.layer(hidden, f"encoder.layer.{index}", heads, first_only=first_only)
    if scores:
        hidden = graph.head(hidden, "Relu" if config["model_type"] == "distilbert" else "Tanh")
    return graph.model(hidden)


def _load(path: Path) -> dict[str, Array]:
    found = {}
    with safe_open(path, "np") as file:
        for stored in file.keys():  # noqa: SIM118
            name = stored
            for pattern, replacement in _RENAMED:
                name = re.sub(pattern, replacement, name)
            found[name] = file.get_tensor(stored)
    return found


class _Graph:
    def __init__(self, weights: dict[str, Array], epsilon: float) -> None:
        self._weights, self._epsilon = weights, epsilon
        self._nodes: list[onnx.NodeProto] = []
        self._constants: list[TensorProto] = []
        self._inputs = ["input_ids"]

    def embeddings(self, first_position: int) -> str:
        # At half precision: in a multilingual model, this table is most of the file.
        table = self._weights["embeddings.word_embeddings.weight"].astype(np.float16)
        words = self._node("Cast", self._node("Gather", table, "input_ids"), to=TensorProto.FLOAT)
        length = self._node("Shape", "input_ids", start=1)
        positions = self._weight("embeddings.position_embeddings.weight")[None, first_position:]
        places = self._node("Slice", positions, np.array([0]), length, np.array([1]))
        types = self._weights.get("embeddings.token_type_embeddings.weight")
        if types is not None and len(types) > 1:
            self._inputs.append("token_type_ids")
            kinds = self._node("Gather", types.astype(np.float32), "token_type_ids")
            words = self._node("Add", words, kinds)
        elif types is not None:
            words = self._node("Add", words, types.astype(np.float32))
        return self._normalised(words, places, "embeddings")

    def layer(self, hidden: str, name: str, heads: int, *, first_only: bool) -> str:
        """With `first_only`, only the first token's vector is worked out, as a score needs."""
        parts = [f"{name}.attention.self.{part}" for part in ("query", "key", "value")]
        matrix = np.hstack([self._weight(f"{part}.weight").T for part in parts])
        bias = np.hstack([self._weight(f"{part}.bias") for part in parts])
        attended = self._fused("Attention", hidden, matrix, bias, num_heads=heads)
        if first_only:
            attended, hidden = (
                self._node("Gather", tokens, np.array([0]), axis=1) for tokens in (attended, hidden)
            )
        hidden = self._residual(attended, hidden, f"{name}.attention.output")
        wide = self._node("MatMul", hidden, self._weight(f"{name}.intermediate.dense.weight").T)
        wide = self._fused("BiasGelu", wide, self._weight(f"{name}.intermediate.dense.bias"))
        return self._residual(wide, hidden, f"{name}.output")

    def head(self, hidden: str, activation: str) -> str:
        def linear(row: str, name: str) -> str:
            weights = (self._weight(f"{name}.{part}") for part in ("weight", "bias"))
            return self._node("Gemm", row, *weights, transB=1)

        pooled = self._node(activation, linear(self._node("Flatten", hidden), "pooler.dense"))
        return linear(pooled, "classifier")

    def model(self, output: str) -> onnx.ModelProto:
        graph = helper.make_graph(
            self._nodes,
            "encoder",
            [helper.make_tensor_value_info(n, TensorProto.INT64, [1, "n"]) for n in self._inputs],
            [helper.make_tensor_value_info(output, TensorProto.FLOAT, None)],
            self._constants,
        )
        operators = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        return helper.make_model(graph, ir_version=8, opset_imports=operators)

    def _residual(self, value: str, skipped: str, name: str) -> str:
        product = self._node("MatMul", value, self._weight(f"{name}.dense.weight").T)
        return self._normalised(product, skipped, name, self._weight(f"{name}.dense.bias"))

    def _normalised(self, value: str, skipped: str, name: str, *bias: Array) -> str:
        scale, shift = (self._weight(f"{name}.LayerNorm.{part}") for part in ("weight", "bias"))
        return self._fused(
            "SkipLayerNormalization", value, skipped, scale, shift, *bias, epsilon=self._epsilon
        )

    def _weight(self, name: str) -> Array:
        return self._weights[name].astype(np.float32)

    def _fused(self, operator: str, *inputs: str | Array, **attributes: Any) -> str:
        return self._node(operator, *inputs, domain="com.microsoft", **attributes)

    def _node(self, operator: str, *inputs: str | Array, **attributes: Any) -> str:
        """Add a node, and return the name of its output. An array among its inputs is constant."""
        output = f"{operator}_{len(self._nodes)}"
        names = [one if isinstance(one, str) else f"{output}_{i}" for i, one in enumerate(inputs)]
        self._constants += [
            numpy_helper.from_array(np.ascontiguousarray(one), name)
            for one, name in zip(inputs, names, strict=True)
            if not isinstance(one, str)
        ]
        self._nodes.append(helper.make_node(operator, names, [output], output, **attributes))
        return output
