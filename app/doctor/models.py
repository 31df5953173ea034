"""Checks of the local models, and of the providers in the settings."""

from app import local_models
from app.doctor.environment import Setup
from app.doctor.findings import Finding, Findings, failed, ok, skipped, warning
from app.providers import probes
from infra.errors import CitewellError
from infra.models.local.store import StoredModel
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
    named = local_models.reranker(setup.settings)
    for model in local_models.needed(setup.settings):
        if model is not named:
            yield _local("local model", model)


def _local(check: str, model: StoredModel) -> Finding:
    """It downloads nothing, and writes nothing."""
    name = model.source.name
    if not model.is_prepared():
        fix = "Run `citewell models download`, or start Citewell where Hugging Face can be reached."
        return warning(check, f"{name} is not installed yet, so keywords stand in for it.", fix)
    try:
        model.check()
    except Exception:  # The runtime's errors have no common base.
        fix = f"Delete {model.folder}, and run `citewell models download`."
        return failed(check, f"The files of {name} are damaged.", fix)
    return ok(check, f"{name} loads.")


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
    if named := local_models.reranker(settings):
        yield _local("rerank", named)
    elif not settings.rerank_base_url:
        yield skipped("rerank", "No reranker is set.")
    else:
        try:
            probes.try_rerank(settings)
        except CitewellError as error:
            yield _unusable("rerank", error)
        else:
            yield ok("rerank", f"{settings.rerank_model} answers.")
