"""Names for presets that read well in a list of models."""

import re

from app.presets import store as presets
from app.presets.store import Stored
from infra.errors import NotFoundError
from policy.roles import Action
from policy.scope import MemberTx

DEFAULT = "default"


def _slug(preset: Stored) -> str:
    return "-".join(re.findall(r"[^\W_]+", preset.name.lower())) or "preset"


def _long_slug(preset: Stored) -> str:
    return f"{_slug(preset)}-{preset.id.hex[-8:]}"


def listed(tx: MemberTx) -> dict[str, Stored]:
    """Names need not be unique. The oldest preset has the plain one."""
    every, default_id = presets.listed(tx), presets.default_id(tx)
    named = {DEFAULT: next((preset for preset in every if preset.id == default_id), every[0])}
    for preset in every:
        named[_long_slug(preset) if _slug(preset) in named else _slug(preset)] = preset
    return named


def access(tx: MemberTx, name: str) -> Stored:
    """By a listed name, or by the preset's id or own name."""
    named = listed(tx) if tx.scope.may(Action.CONVERSATION_USE) else {}
    if name in named:
        return named[name]
    for preset in named.values():
        if name.lower() in (str(preset.id), _long_slug(preset)):
            return preset
    for preset in list(named.values())[1:]:
        if name.casefold() == preset.name.casefold():
            return preset
    raise NotFoundError
