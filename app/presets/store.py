"""The built-in presets, a workspace's own, and the settings that one answer ends up with."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.contract import models
from app.presets import templates
from app.presets.tables import presets
from app.providers.catalogue import Catalogue
from infra.errors import ConflictError, InvalidInputError, NotFoundError
from infra.statements import Statement
from policy import workspaces
from policy.decisions import deny
from policy.roles import Action
from policy.scope import MemberTx, TenantTx
from retrieval.paths import folder_path

_MOST_PRESETS = 200
_UNSET: dict[str, Any] = {
    "description": "",
    "system_prompt": "",
    "model": None,
    "fallbacks": [],
    "sampling": {},
    "retrieval": models.PresetRetrieval().model_dump(),
    "tools": None,
    "delegates": [],
    "propose_memories": False,
    "extractive": False,
    "answer_without_evidence": False,
    "locked": False,
}
_DEFAULT = Statement("SELECT default_preset_id FROM workspaces WHERE id = :workspace")
_OWN = Statement("""
    SELECT id, name, settings, created_at, revision FROM presets
    WHERE workspace_id = :workspace AND id = :id
""")


@dataclass(frozen=True)
class Stored:
    id: UUID
    name: str
    settings: dict[str, Any]
    created_at: datetime | None = None
    revision: int = 0

    def shown(self, default_id: UUID | None = None) -> models.Preset:
        flags = {"built_in": self.created_at is None, "is_default": self.id == default_id}
        named = {"id": self.id, "name": self.name, "created_at": self.created_at}
        return models.Preset.model_validate({**_UNSET, **self.settings, **named, **flags})


def _built_in(number: int, name: str, description: str, **settings: Any) -> Stored:
    preset_id = UUID(f"00000000-0000-4000-8000-{number:012d}")
    return Stored(preset_id, name, {"description": description, **settings})


BUILT_IN = [
    _built_in(101, "Cited answers", "Answers from your documents alone, with citations."),
    _built_in(102, "Extracts", "Quotes the best sentences, and calls no model.", extractive=True),
    _built_in(
        103,
        "General assistant",
        "Cites your documents where they help, and otherwise answers from what the model knows.",
        answer_without_evidence=True,
    ),
]


def default_id(tx: TenantTx) -> UUID:
    row = tx.first(_DEFAULT)
    return (row and row.default_preset_id) or BUILT_IN[0].id


def listed(tx: TenantTx) -> list[Stored]:
    columns = presets.c["id", "name", "settings", "created_at", "revision"]
    found = sa.select(*columns).where(tx.here(presets)).order_by(presets.c.created_at)
    return BUILT_IN + [Stored(*row) for row in tx.execute(found)]


def _find(tx: TenantTx, preset_id: UUID | None) -> Stored | None:
    if built_in := next((preset for preset in BUILT_IN if preset.id == preset_id), None):
        return built_in
    row = preset_id and tx.first(_OWN, id=preset_id)
    return Stored(*row) if row else None


def access(tx: MemberTx, preset_id: UUID) -> Stored:
    if tx.scope.may(Action.CONVERSATION_USE) and (preset := _find(tx, preset_id)):
        return preset
    raise NotFoundError


def for_answer(
    tx: MemberTx,
    chats: Catalogue,
    preset_id: UUID | None,
    overrides: models.Overrides | None = None,
) -> models.Preset:
    """A `preset_id` that is None or gone stands for the default."""
    overrides = overrides or models.Overrides()
    usual = preset = (_find(tx, preset_id) or _find(tx, default_id(tx)) or BUILT_IN[0]).shown()
    if overrides.preset_id:
        preset = access(tx, overrides.preset_id).shown()
    searching = overrides.model_dump(include={"limit", "strategy"}, exclude_none=True)
    adjusted = searching or overrides.model or overrides.sampling
    if (preset.locked and adjusted) or (usual.locked and preset.id != usual.id):
        deny("PRESET_LOCKED", "This preset's settings cannot be overridden.").enforce()
    if choice := overrides.model:
        provider = chats.require(tx, choice, "overrides.model.name")
        provider.decision(tx.scope, choice.name).enforce()
        preset.model, preset.fallbacks, preset.extractive = choice, [], False
    if overrides.sampling:
        sampling = overrides.sampling.model_dump(exclude_unset=True)
        preset.sampling = preset.sampling.model_copy(update=sampling)
    preset.retrieval = preset.retrieval.model_copy(update=searching)
    preset.extractive |= overrides.extractive
    return preset


def create(tx: MemberTx, chats: Catalogue, wanted: models.PresetCreate) -> UUID:
    workspaces.load(tx, lock=True)
    if len(listed(tx)) - len(BUILT_IN) >= _MOST_PRESETS:
        message = f"A workspace can have {_MOST_PRESETS} presets. Delete one first."
        raise ConflictError(message, code="TOO_MANY_PRESETS")
    preset_id = tx.insert(presets, name=wanted.name, settings=_settings(tx, chats, {}, wanted))
    _place(tx, preset_id, wanted.is_default)
    return preset_id


def lock(tx: MemberTx, preset_id: UUID) -> Stored:
    workspaces.load(tx, lock=True)
    return access(tx, preset_id)


def update(tx: MemberTx, chats: Catalogue, preset: Stored, wanted: models.PresetUpdate) -> None:
    """`preset` comes from `lock`."""
    if wanted.model_fields_set - {"is_default"}:
        _require_own(preset)
        tx.update(
            presets,
            presets.c.id == preset.id,
            name=wanted.name or preset.name,
            settings=_settings(tx, chats, preset.settings, wanted),
            revision=preset.revision + 1,
        )
    _place(tx, preset.id, wanted.is_default)


def delete(tx: MemberTx, preset_id: UUID) -> None:
    _require_own(lock(tx, preset_id))
    _place(tx, preset_id, False)
    tx.delete(presets, presets.c.id == preset_id)


def _require_own(preset: Stored) -> None:
    if preset.created_at is None:
        message = "A built-in preset cannot be changed. Create one of your own."
        raise ConflictError(message, code="PRESET_READ_ONLY")


def _place(tx: TenantTx, preset_id: UUID, is_default: bool | None) -> None:
    if is_default or (is_default is False and default_id(tx) == preset_id):
        workspaces.change(tx, default_preset_id=preset_id if is_default else None)


def _settings(
    tx: MemberTx,
    chats: Catalogue,
    before: dict[str, Any],
    wanted: models.PresetCreate | models.PresetUpdate,
) -> dict[str, Any]:
    templates.check(wanted.system_prompt or "")
    if wanted.retrieval and wanted.retrieval.filters:
        folder_path(wanted.retrieval.filters.folder or "")
    if wanted.model:
        chats.require(tx, wanted.model, "model.name")
    for at, choice in enumerate(wanted.fallbacks or ()):
        chats.require(tx, choice, f"fallbacks.{at}.name")
    # One that has been deleted since may stay, so that a preset can be saved as it was read.
    for delegate_id in wanted.delegates or ():
        if str(delegate_id) not in before.get("delegates", ()):
            access(tx, delegate_id)
    sent = wanted.model_dump(mode="json", include=wanted.model_fields_set & _UNSET.keys())
    settings = {name: value for name, value in (before | sent).items() if value is not None}
    if settings.get("extractive") and settings.get("answer_without_evidence"):
        raise InvalidInputError.at("answer_without_evidence", "needs a model, unlike `extractive`")
    return settings
