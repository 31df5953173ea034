"""BERT's English vocabulary, as a measure of length for unknown tokenizers and as a word list.

It comes with the built-in cross-encoder, which every instance fetches.
"""

import re
from functools import cache

from tokenizers import CompiledTokenizer

from infra.errors import ModelMissingError
from infra.models.local.descriptors import CROSS_ENCODER, Task
from infra.models.local.store import StoredModel, stored_model

_PIECE = re.compile(r"[A-Za-z]{1,4}|\d{1,2}|\S")


@cache
def _model() -> StoredModel:
    return stored_model(CROSS_ENCODER, Task.CROSS_ENCODER)


def count_with(tokenizer: CompiledTokenizer, text: str) -> int:
    return len(tokenizer.encode(text, add_special_tokens=False, padding=None, truncation=None))


def count_word_pieces(text: str) -> int:
    """While the vocabulary is missing, this errs on the high side."""
    try:
        return count_with(_model().tokenizer(), text)
    except ModelMissingError:
        return len(_PIECE.findall(text))


def estimate_tokens(text: str) -> int:
    """For an unknown tokenizer. Word pieces bound Latin text, and bytes bound the rest."""
    return max(count_word_pieces(text), len(text.encode()) // 3)


def has_word_list() -> bool:
    return _model().is_prepared()


def is_common_word(word: str) -> bool:
    """Say whether a lower-case word is among some 20,000. None is, while they are missing."""
    try:
        return _model().tokenizer().token_to_id(word) is not None
    except ModelMissingError:
        return False
