"""Adding and changing providers, in a workspace's transaction or the instance's."""

from typing import Any
from uuid import UUID, uuid4

import httpx2

from app.contract import models
from app.providers.tables import own_keys, providers
from infra.egress.rules import EgressRefusedError, EgressRules
from infra.errors import InvalidInputError
from infra.schema import Row
from infra.sealing import Sealer
from policy.scope import TenantTx
from policy.sensitivity import Sensitivity

_ADDRESSES = {
    "OPENAI": "https://api.openai.com/v1",
    "OPENAI_CHAT": "https://api.openai.com/v1",
    "ANTHROPIC": "https://api.anthropic.com",
    "XAI": "https://api.x.ai/v1",
}
# These servers start with a small window, and Ollama drops what overflows it without a word.
_SMALL_WINDOWS = {"OLLAMA": 4096, "LLAMA_CPP": 4096}
_USUAL_WINDOW = 16384


def seal_name(workspace_id: UUID, provider_id: UUID, principal_id: UUID | None = None) -> str:
    return f"{workspace_id}/{provider_id}/{principal_id or ''}"


def load(tx: TenantTx, provider_id: UUID, *, lock: bool = False) -> Row:
    found = tx.select(providers, providers.c.id == provider_id)
    return tx.one(found.with_for_update(key_share=True) if lock else found)


def create(
    tx: TenantTx, sealer: Sealer, wanted: models.ProviderCreate, rules: EgressRules | None
) -> UUID:
    """Without `rules`, the address is the operator's and may be any."""
    provider_id, key = uuid4(), wanted.api_key
    return tx.insert(
        providers,
        id=provider_id,
        name=wanted.name,
        kind=wanted.kind,
        base_url=_address(wanted, rules),
        sealed_key=key and sealer.seal(key, seal_name(tx.scope.workspace_id, provider_id)),
        max_sensitivity=wanted.max_sensitivity or Sensitivity.INTERNAL,
        own_keys=wanted.own_keys or "FORBIDDEN",
        models=_models(wanted.kind, wanted.models),
    )


def update(tx: TenantTx, sealer: Sealer, provider: Row, wanted: models.ProviderUpdate) -> None:
    """`provider` is locked."""
    changes = wanted.model_dump(include={"name", "max_sensitivity", "own_keys"}, exclude_none=True)
    if wanted.models:
        changes["models"] = _models(provider.kind, wanted.models)
    if "api_key" in wanted.model_fields_set:
        name = seal_name(provider.workspace_id, provider.id)
        changes["sealed_key"] = wanted.api_key and sealer.seal(wanted.api_key, name)
    if wanted.own_keys == "FORBIDDEN":
        tx.delete(own_keys, own_keys.c.provider_id == provider.id)
    tx.update(providers, providers.c.id == provider.id, **changes, revision=provider.revision + 1)


def audited(wanted: models.ProviderCreate | models.ProviderUpdate) -> dict[str, Any]:
    shown = wanted.model_dump(include={"kind", "max_sensitivity", "own_keys"}, exclude_none=True)
    return {**shown, "key_changed": "api_key" in wanted.model_fields_set}


def host_of(base_url: str) -> str:
    return httpx2.URL(base_url).netloc.decode()


def _address(wanted: models.ProviderCreate, rules: EgressRules | None) -> str:
    address = (wanted.base_url or _ADDRESSES.get(wanted.kind, "")).strip().rstrip("/")
    try:
        url = httpx2.URL(address)
        if url.scheme in ("http", "https") and url.host and not (url.userinfo or url.query):
            if rules:
                rules.check_url(url)
            return str(url.copy_with(fragment=None))
    except (httpx2.InvalidURL, UnicodeError):
        pass
    except EgressRefusedError as error:
        raise InvalidInputError.at("base_url", error.message) from None
    problem = "must be an http:// or https:// address, with no query, user name or password"
    raise InvalidInputError.at("base_url", problem)


def _models(kind: str, specs: list[models.ModelSpec]) -> list[dict[str, Any]]:
    if len({spec.name for spec in specs}) < len(specs):
        raise InvalidInputError.at("models", "must not name a model twice")
    window = _SMALL_WINDOWS.get(kind, _USUAL_WINDOW)
    return [
        {**spec.model_dump(), "context_tokens": spec.context_tokens or window} for spec in specs
    ]
