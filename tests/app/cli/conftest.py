import pytest

from tests.app.cli.harness import Cli
from tests.app.cli.relay import relay_to


@pytest.fixture
def cli(server, owner, tmp_path):
    return Cli(server.env, tmp_path).using(CITEWELL_WORKSPACE=owner.workspace_id)


@pytest.fixture
def relay(server):
    with relay_to(server.url) as relay:
        yield relay


@pytest.fixture
def relayed(cli, relay, server):
    return cli.using(CITEWELL_URL=relay.url, CITEWELL_TOKEN=server.token)
