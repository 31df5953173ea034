"""Providers as the contract shows them. No key is ever among the fields."""

from app.http.routing import Json
from app.providers.catalogue import Provider
from policy import usage
from policy.scope import TenantTx

_SHOWN = ("id", "created_at", "scope", "name", "kind", "max_sensitivity", "own_keys", "models")
# The provider was there, and it was the request that failed.
_NOT_ITS_HEALTH = (None, "CONTENT_FILTERED", "CONTEXT_TOO_LARGE")


def to_operator(provider: Provider) -> Json:
    shown = {name: getattr(provider, name) for name in _SHOWN}
    return {**shown, "base_url": provider.base_url, "has_key": bool(provider.sealed_key)}


def to_workspace(tx: TenantTx, provider: Provider) -> Json:
    shown = {**to_operator(provider), "rules": provider.rules, "health": health(tx, provider)}
    return shown if provider.scope == "WORKSPACE" else {**shown, "base_url": None}


def health(tx: TenantTx, provider: Provider) -> Json:
    call = usage.latest(tx, provider.id)
    if call is None:
        return {"status": "UNKNOWN", "checked_at": None, "code": None}
    code = None if call.error_code in _NOT_ITS_HEALTH else call.error_code
    return {"status": "FAILING" if code else "OK", "checked_at": call.created_at, "code": code}
