"""The identity provider, as the rest of the service sees it."""

import time
from collections.abc import Callable
from dataclasses import replace

from infra.errors import Notice, OutageError
from infra.oidc import code_flow
from infra.oidc.cache import Cached
from infra.oidc.claims import Claims, has_gaps, read_identity
from infra.oidc.discovery import discover
from infra.oidc.faults import refusal
from infra.oidc.identity import Identity
from infra.oidc.keys import fetch_keys
from infra.oidc.settings import PREFIX, OidcSettings
from infra.oidc.signature import verified
from infra.oidc.transport import get_json
from infra.oidc.validation import check_access_token, check_id_token

_NO_USERINFO: Notice = {
    "code": "USERINFO_UNAVAILABLE",
    "message": (
        "The identity provider did not answer a request for your profile, so your name, email "
        "address or groups may be missing. Signing in again may help."
    ),
}


class OidcProvider:
    """Thread-safe. Any method may wait on the network, so call none inside a transaction.

    Each raises `UnauthenticatedError` for what it refuses, and `OutageError` when the provider
    is needed and cannot be used.
    """

    def __init__(
        self, settings: OidcSettings, *, clock: Callable[[], float] = time.monotonic
    ) -> None:
        if not settings.issuer:
            raise ValueError(f"{PREFIX}ISSUER is not set")
        self.settings = settings
        self._endpoints = Cached(lambda: discover(settings), settings, clock)
        self._keys = Cached(
            lambda: fetch_keys(
                settings.jwks_url or self._endpoints.get().keys, settings.timeout_seconds
            ),
            settings,
            clock,
        )

    def authorization_url(
        self, redirect_uri: str, *, state: str, nonce: str, code_verifier: str
    ) -> str:
        """`code_verifier` must have 43 to 128 URL-safe characters."""
        return code_flow.authorization_url(
            self.settings,
            self._endpoints.get(),
            redirect_uri,
            state=state,
            nonce=nonce,
            code_verifier=code_verifier,
        )

    def exchange(self, code: str, redirect_uri: str, *, nonce: str, code_verifier: str) -> Identity:
        """The caller has checked that `state` belongs to this browser, and used it up."""
        endpoints = self._endpoints.get()
        tokens = code_flow.redeem(self.settings, endpoints, code, redirect_uri, code_verifier)
        token = verified(tokens.id_token, self._keys)
        check_id_token(token, self.settings, nonce=nonce, access_token=tokens.access_token)
        if endpoints.userinfo and tokens.access_token and has_gaps(token.claims, self.settings):
            return self._with_userinfo(token.claims, endpoints.userinfo, tokens.access_token)
        return read_identity(token.claims, self.settings)

    def verify_bearer(self, token: str) -> Identity:
        if not self.settings.audiences:
            raise refusal(
                "The token is wrong, or it is from the identity provider, and this service "
                "does not accept bearer tokens from there.",
                f"{PREFIX}AUDIENCES is not set",
            )
        signed = verified(token, self._keys)
        check_access_token(signed, self.settings)
        return read_identity(signed.claims, self.settings)

    def _with_userinfo(self, claims: Claims, url: str, access_token: str) -> Identity:
        headers = {"Authorization": f"Bearer {access_token}"}
        try:
            userinfo = get_json(url, self.settings.timeout_seconds, headers)
        except OutageError:
            # The ID token has proved who this is, and missing groups can only grant less.
            identity = read_identity(claims, self.settings)
            return replace(identity, warnings=(*identity.warnings, _NO_USERINFO.copy()))
        if userinfo.get("sub") != claims["sub"]:
            raise refusal(
                "The identity provider's answers are about different users.",
                "userinfo has another `sub` than the ID token",
            )
        return read_identity(claims, self.settings, userinfo)
