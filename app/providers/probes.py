"""One tiny call to each provider in the settings. It holds no tenant's text, so needs no gate."""

from pydantic import SecretStr

from app.settings import Settings
from infra.models.chat import Endpoint, Options, Turn
from infra.models.chat_clients import open_chat
from infra.models.remote_embedding import RemoteEmbeddingModel
from infra.models.reranking import RemoteReranker

_TEXT = "Say OK."


def _key(secret: SecretStr | None) -> str | None:
    return secret.get_secret_value() if secret else None


def embedding_dimensions(settings: Settings) -> int:
    model = RemoteEmbeddingModel(
        str(settings.embedding_base_url),
        str(settings.embedding_model),
        _key(settings.embedding_api_key),
        settings.embedding_window_tokens,
    )
    return len(model.embed([_TEXT], timeout=settings.embedding_timeout_seconds)[0])


def try_chat(settings: Settings) -> None:
    endpoint = Endpoint(
        settings.chat_kind,
        str(settings.chat_base_url),
        _key(settings.chat_api_key),
        settings.chat_timeout_seconds,
    )
    model = open_chat(endpoint, str(settings.chat_model))
    list(model.stream([Turn("user", _TEXT)], Options(max_output_tokens=16)))


def try_rerank(settings: Settings) -> None:
    RemoteReranker(
        str(settings.rerank_base_url),
        str(settings.rerank_model),
        _key(settings.rerank_api_key),
        settings.rerank_timeout_seconds,
    ).score(_TEXT, [_TEXT])
