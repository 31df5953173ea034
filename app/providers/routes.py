import time
from dataclasses import replace
from uuid import UUID

from app.contract import models
from app.http.call import Call, Caller
from app.http.routing import Json, Routes
from app.providers import store, views
from app.providers.catalogue import Provider
from app.providers.tables import access_rules, own_keys, providers
from infra.errors import CitewellError, ConflictError, InvalidInputError
from infra.models.chat_clients import list_models
from infra.schema import Row
from infra.text import storable
from policy import members, usage
from policy.decisions import deny
from policy.gate import WAITING_ON_CHAT
from policy.roles import Action
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity

routes = Routes()

_MOST_PROVIDERS = 50
_CHECK_SECONDS = 10


def _shown(call: Call, tx: MemberTx, provider_id: UUID) -> Json:
    return views.to_workspace(tx, call.tagged(call.services.chats.access(tx, provider_id)))


def _require_ceiling(tx: MemberTx, ceiling: str | None) -> None:
    """A ceiling lets data out, so no one handles one above their own clearance."""
    tx.scope.require(Action.PROVIDER_MANAGE, sensitivity=Sensitivity(ceiling or "INTERNAL"))


def _lock_own(call: Call, tx: MemberTx, provider_id: UUID) -> Row:
    if call.services.chats.access(tx, provider_id).scope != "WORKSPACE":
        deny("NOT_ADMINISTRATOR", "Only the instance administrator may change this one.").enforce()
    provider = store.load(tx, provider_id, lock=True)
    _require_ceiling(tx, provider.max_sensitivity)
    return provider


@routes.operation("listModels")
def list_chat_models(call: Caller) -> Json:
    items: list[Json] = []
    with call.transaction() as tx:
        for provider in call.services.chats.providers(tx):
            shared = {
                "provider_id": provider.id,
                "provider_name": provider.name,
                "host": store.host_of(provider.base_url) if provider.scope == "WORKSPACE" else None,
                "max_sensitivity": provider.max_sensitivity,
                "own_keys": provider.own_keys,
                "has_own_key": provider.uses_own_key,
                "health": views.health(tx, provider),
            }
            items += [{**shared, **model} for model in provider.open_to(call.scope)]
    return {"items": items, "next_cursor": None}


@routes.operation("listProviders")
def list_providers(call: Caller) -> Json:
    with call.transaction() as tx:
        found = call.services.chats.providers(tx)
        return {"items": [views.to_workspace(tx, one) for one in found], "next_cursor": None}


@routes.operation("createProvider")
def create_provider(call: Caller, body: models.ProviderCreate) -> Json:
    chats, call.audit_details = call.services.chats, store.audited(body)
    with call.transaction() as tx:

        def create() -> UUID:
            members.begin_change(tx)
            _require_ceiling(tx, body.max_sensitivity)
            if len(tx.execute(tx.select(providers)).all()) >= _MOST_PROVIDERS:
                message = f"A workspace can have {_MOST_PROVIDERS} providers. Delete one first."
                raise ConflictError(message, code="TOO_MANY_PROVIDERS")
            created = store.create(tx, chats.sealer, body, call.services.egress)
            call.audit_details["host"] = store.host_of(store.load(tx, created).base_url)
            return created

        return _shown(call, tx, call.write(tx, body, create))


@routes.operation("getProvider")
def get_provider(call: Caller, provider_id: UUID) -> Json:
    with call.transaction() as tx:
        return _shown(call, tx, provider_id)


@routes.operation("updateProvider")
def update_provider(call: Caller, provider_id: UUID, body: models.ProviderUpdate) -> Json:
    call.audit_details = store.audited(body)
    with call.transaction() as tx:

        def update() -> None:
            provider = _lock_own(call, tx, provider_id)
            call.require_match(provider)
            _require_ceiling(tx, body.max_sensitivity or provider.max_sensitivity)
            store.update(tx, call.services.chats.sealer, provider, body)

        return _shown(call, tx, call.write(tx, body, update))


@routes.operation("deleteProvider")
def delete_provider(call: Caller, provider_id: UUID) -> None:
    with call.transaction() as tx:

        def delete() -> None:
            tx.delete(providers, providers.c.id == _lock_own(call, tx, provider_id).id)
            tx.delete(access_rules, access_rules.c.provider_id == provider_id)

        call.write(tx, None, delete)


@routes.operation("setProviderAccess")
def set_provider_access(call: Caller, provider_id: UUID, body: models.ProviderAccess) -> Json:
    call.audit_details = body.model_dump()
    with call.transaction() as tx:

        def update() -> None:
            provider = call.services.chats.access(tx, provider_id)
            if provider.scope == "WORKSPACE":
                _require_ceiling(tx, provider.max_sensitivity)
            # A misspelt name would leave the model open to everyone.
            known = {None, *(model["name"] for model in provider.models)}
            for at, rule in enumerate(body.rules):
                if rule.model not in known:
                    problem = "is not one of the provider's models"
                    raise InvalidInputError.at(f"rules.{at}.model", problem)
            tx.upsert(access_rules, {"provider_id": provider_id}, **body.model_dump())

        call.write(tx, body, update)
        return views.to_workspace(tx, call.services.chats.access(tx, provider_id))


@routes.operation("checkProvider")
def check_provider(call: Caller, provider_id: UUID) -> Json:
    chats = call.services.chats
    with call.transaction() as tx:
        provider = chats.access(tx, provider_id)
    if provider.own_keys != "REQUIRED":
        provider = replace(provider, sealed_own_key=None)
    names, error, began = [], None, time.monotonic()
    with WAITING_ON_CHAT.turn(call.scope.workspace_id):
        try:
            names = list_models(chats.endpoint(provider, call.principal.id, _CHECK_SECONDS))
        except CitewellError as fault:
            error = fault.notice
    record = usage.ModelCall("CHECK", provider_id, "", error_code=error and error["code"])
    record.latency_ms = round((time.monotonic() - began) * 1000)
    with call.transaction() as tx:
        call.write(tx, None, lambda: usage.record(tx, record))
        health = views.health(tx, provider)
    # The operator's account may hold models that are no business of a tenant's.
    offered = {model["name"] for model in provider.models}
    shown = [storable(name) for name in names if provider.scope == "WORKSPACE" or name in offered]
    return {"health": health, "error": error, "models": shown}


def _change_own_key(call: Call, provider_id: UUID, body: models.OwnKey | None) -> None:
    chats, me = call.services.chats, call.principal.id
    keys = {"provider_id": provider_id, "principal_id": me}
    with call.transaction() as tx:

        def change(provider: Provider) -> None:
            if body and provider.own_keys == "FORBIDDEN":
                deny("OWN_KEYS_FORBIDDEN", "This provider takes no keys of users.").enforce()
            with tx.visiting(tx.scope if provider.scope == "WORKSPACE" else chats.instance) as home:
                if body:
                    name = store.seal_name(provider.workspace_id, provider_id, me)
                    home.upsert(own_keys, keys, sealed_key=chats.sealer.seal(body.api_key, name))
                else:
                    home.delete(own_keys, *(own_keys.c[name] == keys[name] for name in keys))

        call.write(tx, body, lambda: change(chats.access(tx, provider_id)))


@routes.operation("setOwnKey")
def set_own_key(call: Caller, provider_id: UUID, body: models.OwnKey) -> None:
    _change_own_key(call, provider_id, body)


@routes.operation("deleteOwnKey")
def delete_own_key(call: Caller, provider_id: UUID) -> None:
    _change_own_key(call, provider_id, None)
