"""Makes an `Identity` of verified claims. Only the issuer and the subject are required."""

import re
from collections.abc import Mapping
from typing import Any

from infra.oidc.entra import canonical_issuer
from infra.oidc.faults import refusal
from infra.oidc.groups import read_groups, speaks_of_groups
from infra.oidc.identity import MAX_EMAIL_LENGTH, MAX_NAME_LENGTH, MAX_SUBJECT_LENGTH, Identity
from infra.oidc.settings import OidcSettings
from infra.text import is_storable

Claims = Mapping[str, Any]

_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")
_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def read_identity(
    token: Claims, settings: OidcSettings, userinfo: Claims | None = None
) -> Identity:
    """`userinfo` only fills gaps. The caller has checked that it is about the same subject."""
    userinfo = userinfo or {}
    subject = _subject(token, settings.subject_claim)
    email = _email(token) or _email(userinfo)
    # A verdict counts only for the address that it came with.
    verdicts = [
        source["email_verified"]
        for source in (token, userinfo)
        if email and _email(source) == email and "email_verified" in source
    ]
    source = token if speaks_of_groups(token, settings.groups_claim) else userinfo
    groups, warnings = read_groups(source, settings.groups_claim)
    return Identity(
        issuer=canonical_issuer(token["iss"]),
        subject=subject,
        name=_name(token) or _name(userinfo) or _shown(email) or _shown(subject) or "Unnamed",
        email=email,
        # Cognito sends the word in place of the Boolean.
        email_verified=bool(verdicts) and (verdicts[0] is True or verdicts[0] == "true"),
        groups=groups,
        warnings=tuple(warnings),
    )


def has_gaps(token: Claims, settings: OidcSettings) -> bool:
    return (
        not speaks_of_groups(token, settings.groups_claim)
        or ("email" in settings.scopes and not _email(token))
        or ("profile" in settings.scopes and not _name(token))
    )


def _subject(token: Claims, claim: str) -> str:
    subject = token.get(claim)
    # Shortening or repairing it could make two people one.
    if isinstance(subject, str) and 0 < len(subject) <= MAX_SUBJECT_LENGTH and is_storable(subject):
        return subject
    raise refusal(
        f"The token's `{claim}` must be text of 1 to {MAX_SUBJECT_LENGTH} characters.",
        f"`{claim}` is missing or cannot be stored",
        issuer=token["iss"],
    )


def _email(claims: Claims) -> str | None:
    email = claims.get("email")
    if not isinstance(email, str) or len(email) > MAX_EMAIL_LENGTH:
        return None
    return email if email.isprintable() and _EMAIL.fullmatch(email) else None


def _name(claims: Claims) -> str:
    return (
        _shown(claims.get("name"))
        or _shown(f"{_shown(claims.get('given_name'))} {_shown(claims.get('family_name'))}")
        or _shown(claims.get("preferred_username"))
        or _shown(claims.get("upn"))
    )


def _shown(value: object) -> str:
    if not isinstance(value, str):
        return ""
    return " ".join(_UNSHOWABLE.sub(" ", value).split())[:MAX_NAME_LENGTH].rstrip()
