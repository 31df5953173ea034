"""Tests share two real instances, and keep apart by each taking a new workspace."""

from contextlib import closing

import psycopg
import pytest
from hypothesis import settings
from psycopg.rows import namedtuple_row

from app import local_models
from app.settings import Settings

pytest.register_assert_rewrite("tests.support")
pytest_plugins = ["tests.support.scheduling"]

from tests.support.api import Client  # noqa: E402
from tests.support.provider import Provider  # noqa: E402
from tests.support.receiver import Receiver  # noqa: E402
from tests.support.server import Server  # noqa: E402
from tests.support.settling import settle  # noqa: E402
from tests.support.tools import Endpoint, McpServer  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _cluster_template(tmp_path_factory):
    Server.template = tmp_path_factory.mktemp("template")


@pytest.fixture(scope="session", autouse=True)
def _local_models():
    for model in local_models.needed(Settings()):
        local_models.prepare(model)


@pytest.fixture(autouse=True)
def _leave_the_instances_at_rest(request):
    names = {"server", "remote_server"}.intersection(request.fixturenames)
    used = [request.getfixturevalue(name) for name in names]
    yield
    for instance in used:
        if isinstance(instance, Server) and instance.is_running:
            settle(instance)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Nothing configured: the local model and extractive answers."""
    with Server(tmp_path_factory.mktemp("plain")) as running:
        yield running


@pytest.fixture(scope="session")
def admin(server):
    return Client(server.url, server.token)


@pytest.fixture
def owner(admin):
    return admin.new_workspace()


@pytest.fixture
def database(server):
    """The superuser's view, to look at what is really stored."""
    url = server.owner_database_url
    with psycopg.connect(url, autocommit=True, row_factory=namedtuple_row) as connection:
        yield connection


@pytest.fixture(scope="session")
def shared_provider():
    provider = Provider()
    yield provider
    provider.close()


@pytest.fixture
def provider(shared_provider):
    shared_provider.reset()
    return shared_provider


@pytest.fixture(scope="session")
def shared_second_provider():
    with closing(Provider()) as running:
        yield running


@pytest.fixture
def second_provider(shared_second_provider):
    """Workspaces of `remote` may add it."""
    shared_second_provider.reset()
    return shared_second_provider


@pytest.fixture(scope="session")
def shared_tools():
    with Endpoint() as endpoint, McpServer() as mcp:
        yield endpoint, mcp


@pytest.fixture
def endpoint(shared_tools):
    """Tools of `remote` may reach it, and `mcp_server` too."""
    shared_tools[0].reset()
    return shared_tools[0]


@pytest.fixture
def mcp_server(shared_tools):
    shared_tools[1].reset()
    return shared_tools[1]


@pytest.fixture(scope="session")
def shared_receiver():
    """Webhooks of `remote` may reach it."""
    with Receiver() as running:
        yield running


@pytest.fixture(scope="session")
def remote_server(
    tmp_path_factory, shared_provider, shared_second_provider, shared_tools, shared_receiver
):
    """With scripted chat and embedding providers, small limits and a pool of two."""
    mocks = (shared_second_provider, *shared_tools)
    allowed = [*(mock.url.split("/")[2] for mock in mocks), f"127.0.0.1:{shared_receiver.port}"]
    env = shared_provider.env(
        CITEWELL_EGRESS_ALLOW=",".join(allowed),
        # Short, as tests wait for it to run out, but a busy machine must renew it in time.
        CITEWELL_JOB_LEASE_SECONDS="6",
        CITEWELL_DATABASE_POOL_SIZE="2",
        CITEWELL_MAX_FILE_BYTES="100000",
    )
    with Server(tmp_path_factory.mktemp("remote"), env) as running:
        yield running


@pytest.fixture
def remote(remote_server, provider):
    return Client(remote_server.url, remote_server.token).new_workspace()


@pytest.fixture
def stored_anywhere(server, database):
    """Names each table, stored file and log that holds a text."""

    def find(text):
        tables = database.execute(
            "SELECT schemaname || '.' || tablename FROM pg_tables"
            " WHERE schemaname IN ('public', 'dramatiq')"
        ).fetchall()
        query = "SELECT FROM {} t WHERE strpos(t::text, %s) > 0 OR strpos(t::text, %s) > 0 LIMIT 1"
        spellings = [text, text.encode().hex()]
        places = [
            name for (name,) in tables if database.execute(query.format(name), spellings).rowcount
        ]
        files = (path for path in (server.data_dir / "objects").rglob("*") if path.is_file())
        places += [path for path in files if text.encode() in path.read_bytes()]
        return places + ["the log"] * (text in server.log)

    return find
