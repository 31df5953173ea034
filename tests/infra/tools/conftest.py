import pytest

from infra.egress.rules import EgressRules
from infra.egress.transport import GuardedTransport
from tests.support.tools import Endpoint


@pytest.fixture
def endpoint():
    with Endpoint() as running:
        yield running


@pytest.fixture
def transport(endpoint, tls):
    return GuardedTransport(EgressRules.parse(endpoint.address), 20, 10_000, tls=tls)


@pytest.fixture(scope="session")
def tls():
    return GuardedTransport(EgressRules(), 1, 1).tls
