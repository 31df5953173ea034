from uuid import UUID

from app.contract import models
from app.http.call import Call, Caller
from app.http.routing import Json, Routes
from app.providers import store, views
from app.providers.catalogue import Provider
from app.providers.tables import providers
from policy.scope import TenantTx

routes = Routes()


def _shown(call: Call, tx: TenantTx, provider_id: UUID) -> Json:
    return views.to_operator(call.tagged(Provider(**store.load(tx, provider_id)._asdict())))


@routes.operation("listInstanceProviders")
def list_providers(call: Caller) -> Json:
    with call.directory() as tx:
        rows = tx.execute(tx.select(providers).order_by(providers.c.created_at))
        found = call.services.chats.configured + [Provider(**row._asdict()) for row in rows]
    return {"items": list(map(views.to_operator, found)), "next_cursor": None}


@routes.operation("createInstanceProvider")
def create_provider(call: Caller, body: models.ProviderCreate) -> Json:
    sealer, call.audit_details = call.services.chats.sealer, store.audited(body)
    with call.directory() as tx:
        return _shown(call, tx, call.write(tx, body, lambda: store.create(tx, sealer, body, None)))


@routes.operation("getInstanceProvider")
def get_provider(call: Caller, instance_provider_id: UUID) -> Json:
    with call.directory() as tx:
        return _shown(call, tx, instance_provider_id)


@routes.operation("updateInstanceProvider")
def update_provider(call: Caller, instance_provider_id: UUID, body: models.ProviderUpdate) -> Json:
    call.audit_details = store.audited(body)
    with call.directory() as tx:

        def update() -> None:
            provider = store.load(tx, instance_provider_id, lock=True)
            call.require_match(provider)
            store.update(tx, call.services.chats.sealer, provider, body)

        return _shown(call, tx, call.write(tx, body, update))


@routes.operation("deleteInstanceProvider")
def delete_provider(call: Caller, instance_provider_id: UUID) -> None:
    with call.directory() as tx:

        def delete() -> None:
            tx.delete(providers, providers.c.id == instance_provider_id)

        call.write(tx, None, delete)
