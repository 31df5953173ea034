from uuid import UUID

from app.contract import models
from app.http.call import Call, Caller
from app.http.routing import Json, Routes
from app.presets import store
from policy.scope import MemberTx

routes = Routes()


def _shown(call: Call, tx: MemberTx, preset_id: UUID) -> Json:
    return call.tagged(store.access(tx, preset_id)).shown(store.default_id(tx)).model_dump()


@routes.operation("listPresets")
def list_presets(call: Caller) -> Json:
    with call.transaction() as tx:
        default_id = store.default_id(tx)
        items = [preset.shown(default_id).model_dump() for preset in store.listed(tx)]
    return {"items": items, "next_cursor": None}


@routes.operation("createPreset")
def create_preset(call: Caller, body: models.PresetCreate) -> Json:
    chats = call.services.chats
    with call.transaction() as tx:
        return _shown(call, tx, call.write(tx, body, lambda: store.create(tx, chats, body)))


@routes.operation("getPreset")
def get_preset(call: Caller, preset_id: UUID) -> Json:
    with call.transaction() as tx:
        return _shown(call, tx, preset_id)


@routes.operation("updatePreset")
def update_preset(call: Caller, preset_id: UUID, body: models.PresetUpdate) -> Json:
    call.audit_details = {"fields": sorted(body.model_fields_set)}
    with call.transaction() as tx:

        def update() -> None:
            preset = store.lock(tx, preset_id)
            call.require_match(preset)
            store.update(tx, call.services.chats, preset, body)

        return _shown(call, tx, call.write(tx, body, update))


@routes.operation("deletePreset")
def delete_preset(call: Caller, preset_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: store.delete(tx, preset_id))
