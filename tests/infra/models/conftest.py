import pytest

from infra.models.chat import Endpoint, Options, Turn
from infra.models.chat_clients import open_chat

QUESTION = (Turn("user", "How long?"),)


@pytest.fixture
def endpoint(provider, kind):
    def endpoint(**changes):
        usual = {"kind": kind, "base_url": provider.url, "api_key": "tenant-key", "timeout": 30}
        return Endpoint(**usual | changes)

    return endpoint


@pytest.fixture
def ask(endpoint):
    def ask(turns=QUESTION, via=None, **options):
        return list(open_chat(via or endpoint(), "prod").stream(turns, Options(**options)))

    return ask
