"""What a handler is given: a caller who has passed the guard, and the shared ways to write."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Annotated, Any, Protocol, TypeVar
from uuid import UUID

from fastapi import Depends, Request
from pydantic import BaseModel

from app.contract.document import Operation
from app.http.idempotency import Attempt, request_hash
from app.services import Services
from infra.errors import VersionMismatchError, VersionRequiredError
from policy import audit
from policy.principals import Principal
from policy.roles import Action
from policy.scope import INSTANCE, MemberTx, Scope, Tenant, TenantTx


class _Revised(Protocol):
    @property
    def revision(self) -> int: ...


_Tagged = TypeVar("_Tagged", bound=_Revised)


def services_of(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


def service_url(request: Request) -> str:
    return str(services_of(request).settings.public_url or request.base_url).rstrip("/")


@dataclass
class Call:
    request: Request
    operation: Operation
    principal: Principal
    ids: dict[str, UUID] = field(default_factory=dict)
    """The ids in the path, in order."""
    granted: Scope | None = None
    replayed: bool = False
    response_headers: dict[str, str] = field(default_factory=dict)
    audit_details: dict[str, Any] = field(default_factory=dict)
    """Added to the audit events of this call's write."""

    @property
    def services(self) -> Services:
        return services_of(self.request)

    @property
    def request_id(self) -> str:
        return str(self.request.state.request_id)

    @property
    def action(self) -> Action:
        return Action(self.operation.definition["x-action"])

    @property
    def scope(self) -> Scope:
        assert self.granted, "this route is outside any workspace"
        return self.granted

    @property
    def instance(self) -> Tenant:
        """Where a call outside any workspace keeps its audit and idempotency records."""
        return self.services.policy.tenant(INSTANCE, self.principal.id, self.request_id)

    @property
    def service_url(self) -> str:
        return service_url(self.request)

    def transaction(self) -> AbstractContextManager[MemberTx]:
        return self.scope.transaction()

    def directory(self) -> AbstractContextManager[TenantTx]:
        return self.services.policy.directory(self.principal.id, self.request_id)

    def attempt(self, given: Any) -> Attempt | None:
        key = self.request.headers.get("Idempotency-Key")
        if not key:
            return None
        if isinstance(given, BaseModel):
            given = given.model_dump(mode="json", exclude_unset=True)
        digest = request_hash([self.ids, given])
        return Attempt(self.operation.id, key, digest, self.operation.success_status)

    def once(self, tx: TenantTx, given: Any, work: Callable[[], list[UUID]]) -> list[UUID]:
        """Do `work` once for the call's key, and return the ids of what it wrote.

        `given` is the request's input. After a replay, load the ids through their access checks.
        """
        attempt = self.attempt(given)
        if attempt and (earlier := attempt.claim(tx)) is not None:
            self.replayed = True
            return earlier
        written = work()
        if attempt:
            attempt.complete(tx, written)
        return written

    def write(self, tx: TenantTx, given: Any, work: Callable[[], UUID | None]) -> UUID:
        """`once`, and audited, for the resource that `work` returns or else the path's last."""
        [resource_id] = self.once(tx, given, lambda: [work() or [*self.ids.values()][-1]])
        if not self.replayed:
            self.audit(tx, resource_id, **self.audit_details)
        return resource_id

    def audit(self, tx: TenantTx, resource_id: UUID, **details: Any) -> None:
        audit.record(tx, self.action, resource_id, operation=self.operation.id, **details)

    def tagged(self, resource: _Tagged) -> _Tagged:
        self.response_headers["ETag"] = _etag(resource)
        return resource

    def require_match(self, resource: _Revised) -> None:
        """The caller holds the resource's lock."""
        sent = self.request.headers.get("If-Match")
        if not sent:
            raise VersionRequiredError("Send the resource's ETag in If-Match.")
        # A proxy that compresses responses marks their tags as weak.
        tags = {tag.strip().removeprefix("W/") for tag in sent.split(",")}
        if not tags & {"*", _etag(resource)}:
            raise VersionMismatchError("The resource has changed. Read it again, then retry.")


def _etag(resource: _Revised) -> str:
    return f'"{resource.revision}"'


async def _call(request: Request) -> Call:
    call: Call = request.state.call
    return call


Caller = Annotated[Call, Depends(_call)]
