import subprocess
import sys

import pytest

from app.settings import load
from infra.errors import StartupError
from infra.oidc.provider import OidcProvider
from infra.oidc.settings import OidcSettings

USABLE = {"ISSUER": "https://id.example/realms/a", "CLIENT_ID": "web"}


@pytest.fixture
def loaded(monkeypatch):
    def read(values):
        for name, value in values.items():
            monkeypatch.setenv(f"CITEWELL_OIDC_{name}", value)
        return load(OidcSettings)

    return read


def test_it_is_off_until_an_issuer_is_set(loaded):
    settings = loaded({"ISSUER": ""})
    assert settings.issuer is None
    with pytest.raises(ValueError, match="ISSUER is not set"):
        OidcProvider(settings)


def test_lists_take_commas_or_spaces(loaded):
    settings = loaded({**USABLE, "AUDIENCES": "api://a, b", "SCOPES": "openid groups"})
    assert (settings.audiences, settings.scopes) == (("api://a", "b"), ("openid", "groups"))


@pytest.mark.parametrize(
    "changes",
    [
        {"ISSUER": "http://localhost:8080/realms/a"},
        {"ISSUER": "http://keycloak:8080/realms/a", "ALLOW_HTTP": "true"},
        {"ISSUER": "urn:company", "DISCOVERY_URL": "https://id.example/metadata"},
    ],
)
def test_usable_issuers(loaded, changes):
    assert loaded({**USABLE, **changes}).issuer == changes["ISSUER"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ISSUER": ""}, "CLIENT_ID needs CITEWELL_OIDC_ISSUER"),
        ({"CLIENT_ID": ""}, "ISSUER needs CITEWELL_OIDC_CLIENT_ID"),
        ({"CLIENT_AUTH_METHOD": "client_secret_post"}, "needs CITEWELL_OIDC_CLIENT_SECRET"),
        ({"SCOPES": "profile"}, "must include openid"),
        ({"AUDIENCES": '["a"]'}, "AUDIENCES: .*without brackets"),
        ({"ISSUER": "id.example"}, "ISSUER must be an https:// URL"),
        ({"ISSUER": "https://id.example:port"}, "ISSUER must be an https:// URL"),
        ({"ISSUER": "http://id.example"}, "ISSUER must use https"),
        ({"JWKS_URL": "http://id.example/keys"}, "JWKS_URL must use https"),
        ({"TOKEN_URL": "https://a:b@id.example/token"}, "TOKEN_URL must have no user name"),
        ({"ISSUER": "https://id.example/.well-known/openid-configuration"}, "DISCOVERY_URL"),
        ({"ISSUER": "https://login.microsoftonline.com/common/v2.0"}, "any Entra tenant"),
        ({"ISSUER": "https://login.microsoftonline.com/{tenantid}/v2.0"}, "any Entra tenant"),
        ({"EXTRA_ISSUERS": "https://sts.windows.net/{tenantid}/"}, "any Entra tenant"),
        ({"SUBJECT_CLAIM": "email"}, "SUBJECT_CLAIM"),
    ],
)
def test_a_mistake_is_named_and_the_secret_is_not(loaded, changes, message):
    secret = {} if "CLIENT_AUTH_METHOD" in changes else {"CLIENT_SECRET": "hunter2"}
    with pytest.raises(StartupError, match=message) as raised:
        loaded({**USABLE, **secret, **changes})
    assert "hunter2" not in str(raised.value)


def test_settings_and_identity_import_no_client_library():
    program = (
        "import sys, infra.oidc.settings, infra.oidc.identity;"
        "assert not {'authlib', 'joserfc', 'httpx2'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
