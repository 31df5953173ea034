"""Which local models the settings call for, and fetching them before they are needed."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress

from app.settings import Settings
from infra.errors import ModelMissingError
from infra.models.local.descriptors import CROSS_ENCODER, EMBEDDER, MULTILINGUAL_EMBEDDER, Task
from infra.models.local.store import StoredModel, stored_model


def embedder(settings: Settings) -> StoredModel | None:
    if settings.embedding_base_url:
        return None
    return stored_model(settings.embedding_model or EMBEDDER, Task.EMBEDDING)


def multilingual(settings: Settings) -> StoredModel:
    return stored_model(settings.multilingual_model or MULTILINGUAL_EMBEDDER, Task.EMBEDDING)


def cross_encoder() -> StoredModel:
    return stored_model(CROSS_ENCODER, Task.CROSS_ENCODER)


def reranker(settings: Settings) -> StoredModel | None:
    if settings.rerank_folder:
        return stored_model(str(settings.rerank_folder.expanduser().absolute()), Task.CROSS_ENCODER)
    if settings.rerank_model and not settings.rerank_base_url:
        return stored_model(settings.rerank_model, Task.CROSS_ENCODER)
    return None


def needed(settings: Settings, *, with_multilingual: bool = False) -> list[StoredModel]:
    """The built-in multilingual model is large, so it waits until a workspace asks for it."""
    extra = multilingual(settings) if with_multilingual or settings.multilingual_model else None
    models = [embedder(settings), cross_encoder(), reranker(settings), extra]
    return list(dict.fromkeys(filter(None, models)))


def prepare(model: StoredModel, pause: Callable[[float], None] = time.sleep) -> None:
    if not model.is_prepared():
        verb = "Converting" if model.source.folder else "Downloading"
        _say(f"{verb} the {model.source.task} {model.source.name}. This happens once.")
        model.prepare(pause)


def prepare_for_start(settings: Settings, pause: Callable[[float], None] = time.sleep) -> None:
    """A model that cannot be fetched is done without. One that cannot be run stops the start."""
    is_offline = False
    for model in needed(settings):
        try:
            if model.source.folder or not is_offline:
                prepare(model, pause)
        except ModelMissingError as error:
            is_offline = True
            _say(f"{error.message} Until then, search and answers go by keywords where they must.")


def _say(message: str) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)
