"""Checks that a signed token is current, and is meant for this service and this use."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from authlib.oidc.core import CodeIDToken
from joserfc.errors import ClaimError, ExpiredTokenError
from joserfc.jwt import JWTClaimsRegistry, Token

from infra.oidc.faults import refusal
from infra.oidc.settings import OidcSettings

CLOCK_SKEW_SECONDS = 30

_MESSAGES = {
    "iss": "The token is from an issuer that this service does not accept.",
    "aud": "The token is meant for another audience than this service.",
    "nbf": "The token is not valid yet. Check the clocks.",
    "iat": "The token's time of issue is missing or in the future. Check the clocks.",
}
# Keycloak's `typ` claim.
_NOT_FOR_ACCESS = ("ID", "Refresh", "Offline", "Logout")


def check_id_token(
    token: Token, settings: OidcSettings, *, nonce: str, access_token: str | None
) -> None:
    assert settings.client_id
    _check_registered(token.claims, settings.issuers, [settings.client_id])
    # Authlib picks the hash for `at_hash` by the algorithm's name, and knows only the older one.
    header = {"alg": "EdDSA"} if token.header["alg"] == "Ed25519" else token.header
    params = {"nonce": nonce, "client_id": settings.client_id, "access_token": access_token}
    with _explained(token.claims):
        # Authlib skips the comparison when the expected nonce is empty.
        if not nonce or not isinstance(token.claims.get("at_hash", ""), str):
            raise ClaimError("at_hash" if nonce else "nonce")
        CodeIDToken(token.claims, header, params=params).validate(leeway=CLOCK_SKEW_SECONDS)


def check_access_token(token: Token, settings: OidcSettings) -> None:
    _check_registered(token.claims, settings.issuers, settings.audiences)
    if _has_another_use(token.claims):
        raise refusal(
            "The token is not an access token. An ID token cannot be used to call the API.",
            "the token is not an access token",
            audience=token.claims["aud"],
        )


def _has_another_use(claims: dict[str, Any]) -> bool:
    """Where the API's audience is the client id, the audience does not tell the kinds apart."""
    if claims.get("typ") in _NOT_FOR_ACCESS or claims.get("token_use") == "id":
        return True
    # Some providers copy the nonce into access tokens, which then also have scopes.
    return "events" in claims or ("nonce" in claims and not claims.keys() & {"scope", "scp"})


def _check_registered(
    claims: dict[str, Any], issuers: Sequence[str], audiences: Sequence[str]
) -> None:
    # To joserfc, an empty list of values allows any value.
    assert issuers
    assert audiences
    registry = JWTClaimsRegistry(
        leeway=CLOCK_SKEW_SECONDS,
        iss={"essential": True, "values": list(issuers)},
        aud={"essential": True, "values": list(audiences)},
        sub={"essential": True},
        exp={"essential": True},
    )
    with _explained(claims):
        registry.validate(claims)


@contextmanager
def _explained(claims: dict[str, Any]) -> Iterator[None]:
    try:
        yield
    except ClaimError as error:
        if isinstance(error, ExpiredTokenError):
            message = "The token has expired."
        else:
            message = _MESSAGES.get(
                error.claim, f"The token's `{error.claim}` is missing or wrong."
            )
        raise refusal(
            message,
            f"{error.error}: {error.claim}",
            issuer=claims.get("iss"),
            audience=claims.get("aud"),
            azp=claims.get("azp"),
        ) from None
