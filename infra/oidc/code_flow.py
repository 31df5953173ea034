"""The two legs of the authorization code flow with PKCE, through Authlib's client."""

from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

from authlib.integrations.httpx_client import OAuth2Client, OAuthError
from authlib.oauth2.client import OAuth2Client as UrlBuilder

from infra.errors import CitewellError
from infra.oidc.discovery import Endpoints
from infra.oidc.faults import outage, refusal
from infra.oidc.settings import OidcSettings
from infra.oidc.transport import BoundedClient, reaching
from infra.text import is_storable

_MAX_CODE_LENGTH = 8192
_START_AGAIN = "The identity provider did not accept this sign-in. Start it again."


class _Client(OAuth2Client, BoundedClient):  # type: ignore[misc]
    """It keeps the tokens that it fetches, so each sign-in needs its own."""


@dataclass(frozen=True)
class Tokens:
    id_token: str = field(repr=False)
    access_token: str | None = field(repr=False)


def authorization_url(
    settings: OidcSettings,
    endpoints: Endpoints,
    redirect_uri: str,
    *,
    state: str,
    nonce: str,
    code_verifier: str,
) -> str:
    # Authlib leaves out a protection whose value is empty.
    if not (state and nonce and code_verifier):
        raise ValueError("state, nonce and code_verifier are all required")
    builder = UrlBuilder(
        None, settings.client_id, scope=" ".join(settings.scopes), code_challenge_method="S256"
    )
    url, _ = builder.create_authorization_url(
        endpoints.authorization, state, code_verifier, redirect_uri=redirect_uri, nonce=nonce
    )
    return str(url)


def redeem(
    settings: OidcSettings, endpoints: Endpoints, code: str, redirect_uri: str, code_verifier: str
) -> Tokens:
    if not 0 < len(code) <= _MAX_CODE_LENGTH or not is_storable(code):
        raise refusal(_START_AGAIN, "the code is empty or malformed")
    client_id = settings.client_id or ""
    secret = settings.client_secret.get_secret_value() if settings.client_secret else ""
    # RFC 6749, section 2.3.1, asks for this encoding, and Authlib does not apply it.
    basic = endpoints.client_auth_method == "client_secret_basic"
    registration: dict[str, Any] = {
        "client_id": quote(client_id, safe="") if basic else client_id,
        "client_secret": quote(secret, safe="") if basic else secret,
        "token_endpoint_auth_method": endpoints.client_auth_method,
    }
    with (
        reaching(endpoints.token),
        _Client(**registration, timeout=settings.timeout_seconds) as client,
    ):
        try:
            reply = client.fetch_token(
                endpoints.token,
                grant_type="authorization_code",
                code=code,
                redirect_uri=redirect_uri,
                code_verifier=code_verifier,
            )
        except OAuthError as error:
            raise _declined(error, hidden=(secret, code, code_verifier)) from None
    id_token, access_token = reply.get("id_token"), reply.get("access_token")
    if not isinstance(id_token, str):
        raise outage("the token endpoint sent no ID token", url=endpoints.token)
    return Tokens(id_token, access_token if isinstance(access_token, str) else None)


def _declined(error: OAuthError, hidden: tuple[str, ...]) -> CitewellError:
    description = str(error.description)
    for value in filter(None, hidden):
        description = description.replace(value, "[hidden]")
    cause, seen = "the token endpoint declined", {"error": error.error, "description": description}
    if error.error in ("temporarily_unavailable", "server_error"):
        return outage(cause, **seen)
    if error.error in ("invalid_client", "unauthorized_client"):
        message = (
            "The identity provider did not accept this service's client id or secret. "
            "An administrator must check them."
        )
        return refusal(message, cause, **seen)
    return refusal(_START_AGAIN, cause, **seen)
