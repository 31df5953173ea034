"""Describes a model from the files that sentence-transformers and Hugging Face save with it."""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from infra.models.local.descriptors import PINNED, Descriptor, Task

WEIGHTS, TOKENIZER, OVERRIDES = "model.safetensors", "tokenizer.json", "citewell.json"
EXPORTS = ("model.onnx", "onnx/model.onnx")
SMALL_FILES = (
    *(TOKENIZER, OVERRIDES, "README.md", "config.json", "modules.json", "1_Pooling/config.json"),
    *("sentence_bert_config.json", "config_sentence_transformers.json"),
)

_LONGEST_WINDOW = 512
_POOLINGS = {"mean_tokens": "mean", "cls_token": "cls", "max_tokens": "max"}
_MODULES = {"Transformer", "Pooling", "Normalize"}
# Families whose authors give their prefixes only in the model card's prose.
_PREFIXES = (
    (r"\be5-(?:small|base|large)", "query: ", "passage: "),
    (r"\bbge-\w+-en", "Represent this sentence for searching relevant passages: ", ""),
)


class UnsupportedModelError(ValueError):
    """The message says what is wrong with the model, without naming it."""


def export_in(folder: Path) -> Path | None:
    return next((folder / name for name in EXPORTS if (folder / name).is_file()), None)


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_json(path: Path, default: Any) -> Any:
    """Return `default` if there is no such file. The file must hold the same type."""
    if not path.is_file():
        return default
    try:
        found = json.loads(path.read_bytes())
    except ValueError as error:
        raise UnsupportedModelError(f"its {path.name} is not JSON: {error}") from None
    if not isinstance(found, type(default)):
        raise UnsupportedModelError(f"its {path.name} has an unexpected form")
    return found


def describe(folder: Path, weights: Path, name: str, task: Task) -> Descriptor:
    """Return the descriptor of the model in `folder`, whose weights or export is `weights`."""
    sha256 = sha256_of(weights)
    pinned = next((one for one in PINNED if (one.sha256, one.task) == (sha256, task)), None)
    overrides = read_json(folder / OVERRIDES, {})
    if pinned and not overrides:
        return pinned
    fields = pinned.model_dump() if pinned else _fields(folder, name, task)
    try:
        found = Descriptor.model_validate({**fields, **overrides, "name": name, "task": task})
    except ValidationError as error:
        problem = error.errors()[0]
        where = ".".join(map(str, problem["loc"]))
        raise UnsupportedModelError(f"its {where} is wrong: {problem['msg']}") from None
    if task is Task.CROSS_ENCODER:
        return found
    # Other weights under the same name give other vectors.
    identity = f"{sha256} {found.pooling} {found.window} {found.passage_prefix}"
    mark = hashlib.sha256(identity.encode()).hexdigest()[:8]
    return found.model_copy(update={"name": f"{name}@{mark}"})


def _fields(folder: Path, name: str, task: Task) -> dict[str, Any]:
    config = read_json(folder / "config.json", {})
    trained_on = read_json(folder / "sentence_bert_config.json", {}).get("max_seq_length")
    window = min(
        trained_on or _LONGEST_WINDOW,
        config.get("max_position_embeddings") or _LONGEST_WINDOW,
        _LONGEST_WINDOW,
    )
    fields = {"window": window, "languages": _languages(folder)}
    architecture = " ".join(config.get("architectures") or ())
    if task is Task.CROSS_ENCODER:
        if architecture and "SequenceClassification" not in architecture:
            raise UnsupportedModelError(f"it is a {architecture}, which gives no score")
        return fields
    modules = read_json(folder / "modules.json", [])
    if not modules and "For" in architecture:
        raise UnsupportedModelError(f"it is a {architecture}, not a sentence-transformers model")
    if others := {module["type"].rpartition(".")[2] for module in modules} - _MODULES:
        raise UnsupportedModelError(f"it has a {min(others)} module")
    return fields | {"pooling": _pooling(folder)} | _prefixes(folder, name)


def _pooling(folder: Path) -> str:
    config = read_json(folder / "1_Pooling/config.json", {})
    modes = [
        key.removeprefix("pooling_mode_")
        for key, chosen in config.items()
        if key.startswith("pooling_mode_") and chosen
    ]
    mode = " and ".join(modes) or str(config.get("pooling_mode", "mean"))
    if (pooling := _POOLINGS.get(mode, mode)) not in _POOLINGS.values():
        raise UnsupportedModelError(f"it pools by {mode}")
    return pooling


def _prefixes(folder: Path, name: str) -> dict[str, str]:
    prompts = read_json(folder / "config_sentence_transformers.json", {}).get("prompts") or {}
    query, passage = prompts.get("query"), prompts.get("document") or prompts.get("passage")
    for family, its_query, its_passage in _PREFIXES:
        if not (query or passage) and re.search(family, name, re.IGNORECASE):
            query, passage = its_query, its_passage
    return {"query_prefix": query or "", "passage_prefix": passage or ""}


def _languages(folder: Path) -> list[str] | None:
    """Read the model card's `language`."""
    try:
        _, header, _ = (folder / "README.md").read_text("utf-8").split("---", 2)
        named = yaml.load(header, yaml.BaseLoader)["language"]
    except (OSError, ValueError, TypeError, KeyError, yaml.YAMLError):
        return None
    codes = [code for code in ([named] if isinstance(named, str) else named) if len(code) == 2]
    return codes or None
