"""Settings of the identity provider, read from `CITEWELL_OIDC_*` environment variables."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, SecretStr, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from infra.oidc.addresses import address_problem
from infra.oidc.entra import stands_for_any_tenant

PREFIX = "CITEWELL_OIDC_"


def _split(value: object) -> object:
    if not isinstance(value, str):
        return value
    if value.lstrip().startswith("["):
        raise ValueError("separate the values with commas or spaces, without brackets")
    return value.replace(",", " ").split()


_Words = Annotated[tuple[str, ...], NoDecode, BeforeValidator(_split)]


class OidcSettings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, str_strip_whitespace=True, str_max_length=1000
    )

    issuer: str | None = None
    """Compared with `iss` exactly, a final slash included. None turns OIDC off."""
    extra_issuers: _Words = ()
    """Further values of `iss`, signed with the same keys."""
    audiences: _Words = ()
    """Bearer JWTs must name one of these. With none, all are refused."""

    client_id: str | None = None
    client_secret: SecretStr | None = None
    """None for a public client."""
    client_auth_method: Literal["client_secret_basic", "client_secret_post"] | None = None
    scopes: _Words = ("openid", "profile", "email")

    groups_claim: str = Field(default="groups", min_length=1)
    subject_claim: Literal["sub", "oid"] = "sub"

    discovery_url: str | None = None
    jwks_url: str | None = None
    token_url: str | None = None
    userinfo_url: str | None = None
    allow_http: bool = False

    timeout_seconds: float = Field(default=5, gt=0, le=120)
    cache_seconds: float = Field(default=300, ge=0, le=86_400)
    refetch_seconds: float = Field(default=10, ge=0, le=3600)
    outage_seconds: float = Field(default=3600, ge=0, le=604_800)

    @property
    def issuers(self) -> tuple[str, ...]:
        return (self.issuer, *self.extra_issuers) if self.issuer else ()

    @property
    def metadata_url(self) -> str:
        base = (self.issuer or "").rstrip("/")
        return self.discovery_url or f"{base}/.well-known/openid-configuration"

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.issuer:
            self._check_client()
            self._check_issuers(self.issuer)
            self._check_addresses()
        elif given := sorted(name for name in self.model_fields_set if getattr(self, name)):
            # Ignoring it would leave local accounts on, where the operator expects a provider.
            raise ValueError(f"{PREFIX}{given[0].upper()} needs {PREFIX}ISSUER")
        return self

    def _check_client(self) -> None:
        if not self.client_id:
            raise ValueError(f"{PREFIX}ISSUER needs {PREFIX}CLIENT_ID")
        if self.client_auth_method and not self.client_secret:
            raise ValueError(f"{PREFIX}CLIENT_AUTH_METHOD needs {PREFIX}CLIENT_SECRET")
        if "openid" not in self.scopes:
            raise ValueError(f"{PREFIX}SCOPES must include openid")

    def _check_issuers(self, issuer: str) -> None:
        if "/.well-known/" in issuer:
            raise ValueError(
                f"{PREFIX}ISSUER is the `issuer` in the discovery document, not its address; "
                f"that goes in {PREFIX}DISCOVERY_URL"
            )
        for each in self.issuers:
            if stands_for_any_tenant(each):
                raise ValueError(
                    f"the issuer {each} stands for any Entra tenant; name each tenant by its id "
                    f"in {PREFIX}ISSUER or {PREFIX}EXTRA_ISSUERS"
                )

    def _check_addresses(self) -> None:
        # With a discovery address, the issuer is only a name and is never fetched.
        first = "discovery_url" if self.discovery_url else "issuer"
        for name in (first, "jwks_url", "token_url", "userinfo_url"):
            url = getattr(self, name)
            if url and (problem := address_problem(url, allow_http=self.allow_http)):
                raise ValueError(f"{PREFIX}{name.upper()} {problem}")
