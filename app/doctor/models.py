"""Checks of the local model, and of the providers in the settings."""

from app.doctor.environment import Setup
from app.doctor.findings import Finding, Findings, failed, ok, skipped
from app.providers import probes
from infra.errors import CitewellError
from infra.models import local_embedding
from infra.models.onnx_runtime import open_session
from infra.models.reranking import LocalReranker
from retrieval.tables import VECTOR_WIDTHS

_MOST_DIMENSIONS = max(VECTOR_WIDTHS)


def _unusable(check: str, error: CitewellError) -> Finding:
    prefix = f"CITEWELL_{check.upper()}"
    fix = (
        f"Check that the provider runs, and {prefix}_BASE_URL (which usually ends in /v1), "
        f"{prefix}_MODEL and {prefix}_API_KEY."
    )
    return failed(check, error.message, fix)


def local_model(setup: Setup) -> Findings:
    # Its tokenizer sizes passages for remote models too.
    local_embedding.count_word_pieces("probe")
    if setup.settings.embedding_base_url:
        yield ok("local model", "Its tokenizer is intact, and nothing else of it is used.")
        return
    # Not through LocalEmbeddingModel, which would write a copy to the cache.
    open_session(local_embedding.model_file())
    yield ok("local model", "Its files are intact, and it loads.")


def embedding(setup: Setup) -> Findings:
    if not setup.settings.embedding_base_url:
        yield skipped("embedding", "No provider is set, so the local model is used.")
        return
    try:
        dimensions = probes.embedding_dimensions(setup.settings)
    except CitewellError as error:
        yield _unusable("embedding", error)
        return
    answer = f"{setup.settings.embedding_model} gives {dimensions} dimensions."
    if dimensions > _MOST_DIMENSIONS:
        yield failed("embedding", answer, f"Choose a model with at most {_MOST_DIMENSIONS}.")
    else:
        yield ok("embedding", answer)


def chat(setup: Setup) -> Findings:
    if not setup.settings.chat_base_url:
        yield skipped("chat", "No provider is set here. Those added in the API are not checked.")
        return
    try:
        probes.try_chat(setup.settings)
    except CitewellError as error:
        yield _unusable("chat", error)
    else:
        yield ok("chat", f"{setup.settings.chat_model} answers.")


def rerank(setup: Setup) -> Findings:
    settings = setup.settings
    if settings.rerank_folder:
        yield ok("rerank", f"{LocalReranker(settings.rerank_folder.expanduser()).name} loads.")
    elif not settings.rerank_base_url:
        yield skipped("rerank", "No reranker is set.")
    else:
        try:
            probes.try_rerank(settings)
        except CitewellError as error:
            yield _unusable("rerank", error)
        else:
            yield ok("rerank", f"{settings.rerank_model} answers.")
