"""The providers that a member has, from the settings, the instance and the workspace."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any
from uuid import UUID

from app.contract import models
from app.providers.store import seal_name
from app.settings import Settings
from infra.egress.rules import EgressRules
from infra.egress.transport import GuardedTransport
from infra.errors import InvalidInputError, NotFoundError
from infra.models.chat import Endpoint, Kind, Options, Pieces, Turn
from infra.models.chat_clients import open_chat
from infra.sealing import Sealer
from infra.statements import Statement
from infra.turns import Turns
from policy.decisions import Decision, decide_model_use
from policy.gate import ChatGate, ChatTerms
from policy.quotas import Quotas
from policy.roles import Action
from policy.scope import INSTANCE, MemberTx, Scope
from policy.sensitivity import Sensitivity
from policy.service import PolicyService

CONFIGURED_ID = UUID("00000000-0000-4000-8000-000000000002")

_MOST_SECONDS = 900
_MOST_BYTES, _MOST_BYTES_IN_HASTE = 16 * 2**20, 2 * 2**20
_MOST_CALLS_BESIDE_RUNS = 16
_PROVIDERS = Statement("""
    SELECT p.*, (SELECT sealed_key FROM provider_keys WHERE workspace_id = :workspace
        AND provider_id = p.id AND principal_id = :principal) AS sealed_own_key
    FROM chat_providers p WHERE workspace_id = :workspace ORDER BY created_at
""")
_RULES = Statement("SELECT provider_id, rules FROM provider_access WHERE workspace_id = :workspace")


@dataclass(frozen=True)
class Provider:
    """As one member has it."""

    id: UUID
    name: str
    kind: str
    base_url: str
    max_sensitivity: str
    models: list[dict[str, Any]]
    workspace_id: UUID = INSTANCE
    created_at: datetime | None = None
    revision: int = 0
    own_keys: str = "FORBIDDEN"
    sealed_key: bytes | None = field(default=None, repr=False)
    sealed_own_key: bytes | None = field(default=None, repr=False)
    rules: Sequence[dict[str, Any]] = ()

    @property
    def scope(self) -> str:
        if self.workspace_id != INSTANCE:
            return "WORKSPACE"
        return "SETTINGS" if self.id == CONFIGURED_ID else "INSTANCE"

    @property
    def uses_own_key(self) -> bool:
        return self.own_keys != "FORBIDDEN" and self.sealed_own_key is not None

    def decision(self, scope: Scope, model: str, *, to_call: bool = True) -> Decision:
        lacks_key = to_call and self.own_keys == "REQUIRED" and not self.uses_own_key
        # A rule whose model is gone covers those with no rule, as one of them may be it, renamed.
        names = {spec["name"] for spec in self.models}
        rules = [r if r["model"] in names else {**r, "model": None} for r in self.rules]
        return decide_model_use(scope.role, scope.principal.groups, rules, model, lacks_key)

    def open_to(self, scope: Scope) -> list[dict[str, Any]]:
        return [m for m in self.models if self.decision(scope, m["name"], to_call=False).allowed]


@dataclass
class _Model:
    """Its key is opened, and its SDK loaded, only when it is called."""

    catalogue: "Catalogue"
    provider: Provider
    workspace_id: UUID
    principal_id: UUID
    name: str
    timeout: float | None

    def stream(self, turns: Sequence[Turn], options: Options) -> Pieces:
        endpoint = self.catalogue.endpoint(self.provider, self.principal_id, self.timeout)
        # A call outlives a cancelled run until its server next speaks, so calls are counted too.
        with self.catalogue.calls.turn(self.workspace_id):
            yield from open_chat(endpoint, self.name).stream(turns, options)


class Catalogue:
    def __init__(
        self,
        settings: Settings,
        policy: PolicyService,
        secret_key: str,
        quotas: Quotas,
        egress: EgressRules,
    ) -> None:
        self.sealer = Sealer(secret_key, "provider keys")
        self.calls = Turns(math.inf, each=settings.run_threads + _MOST_CALLS_BESIDE_RUNS)
        self.instance = policy.tenant(INSTANCE)
        self.configured = list(self._from(settings))
        self._timeout = settings.chat_timeout_seconds
        self._quotas = quotas
        self._guard = GuardedTransport(egress, _MOST_SECONDS, _MOST_BYTES)

    def _from(self, settings: Settings) -> Iterator[Provider]:
        if settings.chat_base_url and settings.chat_model:
            key = settings.chat_api_key and settings.chat_api_key.get_secret_value()
            model = models.ModelSpec(
                name=settings.chat_model,
                context_tokens=settings.chat_context_tokens,
                vision=settings.chat_vision,
            )
            yield Provider(
                CONFIGURED_ID,
                "Default",
                settings.chat_kind,
                str(settings.chat_base_url),
                settings.chat_max_sensitivity,
                [model.model_dump()],
                sealed_key=self.sealer.seal(key, seal_name(INSTANCE, CONFIGURED_ID))
                if key
                else None,
            )

    def providers(self, tx: MemberTx) -> list[Provider]:
        """In the order of preference, whoever may use them."""
        me = tx.scope.principal.id
        with tx.visiting(self.instance) as shared:
            rows = shared.rows(_PROVIDERS, principal=me)
        stored = [Provider(**row._asdict()) for row in rows + tx.rows(_PROVIDERS, principal=me)]
        rules = dict(tx.rows(_RULES))
        return [replace(found, rules=rules.get(found.id, ())) for found in self.configured + stored]

    def access(self, tx: MemberTx, provider_id: UUID) -> Provider:
        scope = tx.scope
        for provider in self.providers(tx) if scope.may(Action.PROVIDER_CALL) else ():
            if provider.id == provider_id and (
                scope.may(Action.PROVIDER_MANAGE)
                or provider.sealed_own_key
                or provider.open_to(scope)
            ):
                return provider
        raise NotFoundError

    def require(self, tx: MemberTx, choice: models.ModelChoice, field: str) -> Provider:
        """Check that the caller can see this model."""
        provider = self.access(tx, choice.provider_id)
        if all(model["name"] != choice.name for model in provider.models):
            raise InvalidInputError.at(field, "is not one of the provider's models")
        return provider

    def gates(
        self, tx: MemberTx, preset: models.Preset, timeout: float | None = None
    ) -> list[ChatGate]:
        """For the preset's model and then its fallbacks: those that the member may call now."""
        scope = tx.scope
        if preset.extractive or not scope.may(Action.PROVIDER_CALL):
            return []
        usable = {
            (provider.id, model["name"]): (provider, model)
            for provider in self.providers(tx)
            for model in provider.models
            if provider.decision(scope, model["name"]).allowed
        }
        named = [(c.provider_id, c.name) for c in (preset.model, *preset.fallbacks) if c]
        wanted = dict.fromkeys(named if preset.model else [*list(usable)[:1], *named])
        return [self._gate(scope, *usable[key], timeout) for key in wanted if key in usable]

    def _gate(
        self, scope: Scope, provider: Provider, spec: dict[str, Any], timeout: float | None
    ) -> ChatGate:
        model = _Model(
            self, provider, scope.workspace_id, scope.principal.id, spec["name"], timeout
        )
        terms = ChatTerms(
            provider.id,
            spec["context_tokens"],
            spec["vision"],
            spec["input_price"],
            spec["output_price"],
            provider.uses_own_key,
        )
        return ChatGate(model, Sensitivity(provider.max_sensitivity), self._quotas, terms)

    def endpoint(self, provider: Provider, principal_id: UUID, timeout: float | None) -> Endpoint:
        """With a `timeout`, a tenant's server has that long for the whole call."""
        own = provider.uses_own_key
        sealed = provider.sealed_own_key if own else provider.sealed_key
        name = seal_name(provider.workspace_id, provider.id, principal_id if own else None)
        guard = self._guard
        if timeout:
            guard = replace(
                guard, deadline_seconds=timeout, max_response_bytes=_MOST_BYTES_IN_HASTE
            )
        return Endpoint(
            Kind(provider.kind),
            provider.base_url,
            self.sealer.open(sealed, name) if sealed else None,
            timeout or self._timeout,
            guard if provider.scope == "WORKSPACE" else None,
        )
