from typing import Literal
from uuid import UUID

from app.contract import models
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from app.webhooks import signing, store
from app.webhooks.events import EVENT_TYPES
from app.webhooks.tables import deliveries
from infra.egress.rules import EgressRefusedError
from infra.errors import InvalidInputError

routes = Routes()


@routes.operation("listWebhooks")
def list_webhooks(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, store.visible(tx))


@routes.operation("createWebhook")
def create_webhook(call: Caller, body: models.WebhookCreate) -> Json:
    try:
        target = call.services.egress.check_url(body.url)
    except EgressRefusedError as error:
        raise InvalidInputError.at("url", error.message) from None
    # A URL's path and query can hold a token.
    call.audit_details = {"host": str(target.host), "port": target.port}
    secret, sealer = signing.new_secret(), signing.sealer(call.services.secret_key)
    event_types = body.event_types or EVENT_TYPES.values()
    with call.transaction() as tx:
        webhook_id = call.write(
            tx, body, lambda: store.create(tx, body.url, event_types, secret, sealer)
        )
        webhook = store.access(tx, webhook_id)._asdict()
    return webhook if call.replayed else {**webhook, "secret": secret}


@routes.operation("getWebhook")
def get_webhook(call: Caller, webhook_id: UUID) -> Json:
    with call.transaction() as tx:
        return store.access(tx, webhook_id)._asdict()


@routes.operation("deleteWebhook")
def delete_webhook(call: Caller, webhook_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: store.delete(tx, webhook_id))


@routes.operation("listWebhookDeliveries")
def list_webhook_deliveries(
    call: Caller,
    webhook_id: UUID,
    page: Paging,
    status: Literal["PENDING", "SUCCEEDED", "FAILED"] | None = None,
) -> Json:
    only = [deliveries.c.status == status] if status else []
    with call.transaction() as tx:
        return page.of(tx, store.deliveries_of(tx, webhook_id).where(*only))
