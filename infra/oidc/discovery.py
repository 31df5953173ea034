"""The provider's endpoints, from its discovery document and the settings that override it."""

from dataclasses import dataclass

from infra.oidc.addresses import address_problem
from infra.oidc.faults import outage
from infra.oidc.settings import PREFIX, OidcSettings
from infra.oidc.transport import get_json


@dataclass(frozen=True)
class Endpoints:
    authorization: str
    token: str
    keys: str
    userinfo: str | None
    client_auth_method: str


def discover(settings: OidcSettings) -> Endpoints:
    document = get_json(settings.metadata_url, settings.timeout_seconds)
    # A document at an address of the operator's choosing may name an internal host or a
    # placeholder. Tokens are compared with the settings alone, never with this name.
    if not settings.discovery_url and document.get("issuer") not in settings.issuers:
        raise outage(
            f"the discovery document names another issuer than {PREFIX}ISSUER",
            issuer=document.get("issuer"),
            expected=settings.issuer,
        )

    def address(field: str, override: str | None = None) -> str:
        url = override or str(document.get(field))
        if problem := address_problem(url, allow_http=settings.allow_http):
            raise outage(f"{field} in the discovery document {problem}", url=url)
        return url

    has_userinfo = settings.userinfo_url or document.get("userinfo_endpoint")
    return Endpoints(
        authorization=address("authorization_endpoint"),
        token=address("token_endpoint", settings.token_url),
        keys=address("jwks_uri", settings.jwks_url),
        userinfo=address("userinfo_endpoint", settings.userinfo_url) if has_userinfo else None,
        client_auth_method=_client_auth_method(
            settings, document.get("token_endpoint_auth_methods_supported")
        ),
    )


def _client_auth_method(settings: OidcSettings, offered: object) -> str:
    if not settings.client_secret:
        return "none"
    basic, post = "client_secret_basic", "client_secret_post"
    only_post = isinstance(offered, list) and post in offered and basic not in offered
    return settings.client_auth_method or (post if only_post else basic)
