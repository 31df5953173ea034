import time
from types import SimpleNamespace

import pytest

from citewell import Client
from tests.app.cli.relay import relay_to


@pytest.fixture
def client(server):
    with Client(server.url, server.token) as connected:
        yield connected


@pytest.fixture
def workspace(client, owner):
    return client.workspace(owner.workspace_id)


@pytest.fixture
def relay(server):
    with relay_to(server.url) as relay:
        yield relay


@pytest.fixture
def relayed(relay, server, owner):
    with Client(relay.url, server.token, retries=3) as connected:
        yield connected.workspace(owner.workspace_id)


@pytest.fixture
def pauses(monkeypatch):
    """The pauses between retries, which are noted and not taken."""
    taken = []
    clock = SimpleNamespace(sleep=taken.append, monotonic=time.monotonic)
    monkeypatch.setattr("citewell.waiting.time", clock)
    return taken
