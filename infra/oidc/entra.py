"""The issuers of Microsoft Entra ID."""

import re

_FIRST_FORMAT = re.compile(
    r"https://sts\.windows\.net/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})/"
)
_ANY_TENANT = re.compile(
    r"\{tenant_?id\}|^https://login\.microsoftonline\.\w+/(common|organizations|consumers)(/|$)",
    re.IGNORECASE,
)


def canonical_issuer(issuer: str) -> str:
    """One tenant signs under two names, so its subjects are kept under the v2.0 name.

    No other pair of issuers is known to share its subjects, so any other is left as it is.
    """
    if match := _FIRST_FORMAT.fullmatch(issuer):
        return f"https://login.microsoftonline.com/{match[1]}/v2.0"
    return issuer


def stands_for_any_tenant(issuer: str) -> bool:
    return bool(_ANY_TENANT.search(issuer))
