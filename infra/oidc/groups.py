"""The groups that a set of claims lists."""

from collections.abc import Mapping
from typing import Any, TypeGuard

from infra.errors import Notice
from infra.oidc.identity import MAX_GROUP_LENGTH, MAX_GROUPS
from infra.oidc.settings import PREFIX
from infra.text import is_storable

_OVERAGE: Notice = {
    "code": "GROUPS_OVERAGE",
    "message": (
        "You are in more groups than the identity provider puts in a token, so it sent none, and "
        "no access by group applies. An administrator can have it send only the groups assigned "
        f"to this application, or use app roles with {PREFIX}GROUPS_CLAIM=roles."
    ),
}
_IGNORED: Notice = {
    "code": "GROUPS_IGNORED",
    "message": (
        "Some of the groups that the identity provider sent grant nothing. The claim must list "
        f"at most {MAX_GROUPS} names, each of 1 to {MAX_GROUP_LENGTH} characters."
    ),
}


def read_groups(claims: Mapping[str, Any], claim: str) -> tuple[tuple[str, ...], list[Notice]]:
    if _is_overage(claims, claim):
        return (), [_OVERAGE.copy()]
    value = _find(claims, claim)
    listed = [] if value in (None, "") else value if isinstance(value, list) else [value]
    # A name is dropped, never shortened or repaired: that could turn it into another group's.
    usable = [name for name in listed if _is_name(name)]
    groups = tuple(dict.fromkeys(usable))
    complete = len(usable) == len(listed) and len(groups) <= MAX_GROUPS
    return groups[:MAX_GROUPS], [] if complete else [_IGNORED.copy()]


def speaks_of_groups(claims: Mapping[str, Any], claim: str) -> bool:
    return _find(claims, claim) is not None or _is_overage(claims, claim)


def _is_overage(claims: Mapping[str, Any], claim: str) -> bool:
    elsewhere = claims.get("_claim_names")
    marked = (isinstance(elsewhere, dict) and claim in elsewhere) or (
        claim == "groups" and claims.get("hasgroups") in (True, "true")
    )
    return marked and not _find(claims, claim)


def _find(claims: object, path: str) -> object:
    """A literal name comes first. A step of a path may itself hold dots, as client ids do."""
    if not isinstance(claims, Mapping):
        return None
    if path in claims:
        return claims[path]
    for at in (at for at, character in enumerate(path) if character == "."):
        if (found := _find(claims.get(path[:at]), path[at + 1 :])) is not None:
            return found
    return None


def _is_name(name: object) -> TypeGuard[str]:
    return (
        isinstance(name, str)
        and bool(name.strip())
        and len(name) <= MAX_GROUP_LENGTH
        and is_storable(name)
    )
