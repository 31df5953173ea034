import pytest
import structlog

from infra.oidc.provider import OidcProvider
from tests.support.oidc import Issuer


@pytest.fixture
def issuer():
    with Issuer() as running:
        yield running


@pytest.fixture
def oidc(issuer):
    return OidcProvider(issuer.settings())


@pytest.fixture
def logged():
    """Gives all that has been logged so far, as text."""
    with structlog.testing.capture_logs() as entries:
        yield lambda: "\n".join(f"{k}={v}" for entry in entries for k, v in entry.items())
