"""Starting, restarting and stopping, through the real command."""

import os
import signal
import socket
import sys

import httpx2
import psutil
import psycopg
import pytest

from citewell.local import instance_in
from infra.embedded_postgres import EmbeddedPostgres
from infra.embedded_postgres.processes import is_alive
from tests.support.server import TRUST_NOBODY, Server, wait_for


def client(server):
    headers = {"Authorization": f"Bearer {server.token}"}
    return httpx2.Client(
        base_url=server.url, headers=headers, timeout=60, trust_env=False, verify=TRUST_NOBODY
    )


def is_ready(server):
    with client(server) as http:
        return http.get("/health/ready").status_code == 200


def ingest(server):
    """Take a document through the API, the database and the worker; return its path."""
    with client(server) as http:
        workspace = http.post(
            "/v1/workspaces",
            json={"name": "Docs"},
            headers={"Idempotency-Key": os.urandom(8).hex()},
        )
        base = f"/v1/workspaces/{workspace.raise_for_status().json()['id']}"
        batch = http.post(
            f"{base}/document-batches",
            json={"documents": [{"text": "The office opens at nine."}]},
            headers={"Idempotency-Key": "first"},
        )
        path = f"{base}/documents/{batch.raise_for_status().json()['items'][0]['document']['id']}"
    wait_for(lambda: status_of(server, path) != "INGESTING", "the worker")
    assert status_of(server, path) == "READY"
    return path


def status_of(server, path):
    with client(server) as http:
        return http.get(path).raise_for_status().json()["status"]


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("serve") / "data") as server:
        yield server


@pytest.fixture
def server(shared):
    """Running, even if the test before stopped it."""
    return shared if shared.process.poll() is None else shared.start()


def test_it_migrates_and_tells_the_operator_what_to_do_next(server):
    assert is_ready(server)
    with psycopg.connect(server.owner_database_url) as database:
        assert database.execute("SELECT FROM pg_extension WHERE extname = 'vector'").rowcount == 1
        assert database.execute(
            "SELECT FROM pg_tables WHERE tablename = 'alembic_version'"
        ).rowcount
    assert str(server.data_dir / "admin-token") in server.log
    assert "citewell add" in server.log
    assert server.token not in server.log
    assert instance_in(server.data_dir).url == server.url


def test_the_children_are_not_given_the_superuser_password(server):
    password = (server.data_dir / "postgres" / "password").read_text()

    for pid in (server.api_pid(), server.worker_pid()):
        assert password not in str(psutil.Process(pid).environ())


def test_a_data_folder_in_use_is_explained(server):
    second = Server(server.data_dir)

    assert second.launch().wait() == 1
    assert f"is in use by another `citewell serve`, at {server.url}" in second.log
    assert "Traceback" not in second.log
    assert is_ready(server)


@pytest.mark.parametrize("find_pid", [Server.worker_pid, Server.api_pid, Server.postgres_pid])
def test_a_dead_process_is_restarted(server, find_pid):
    dead = find_pid(server)

    os.kill(dead, signal.SIGKILL)

    wait_for(lambda: find_pid(server) != dead, "the restart")
    wait_for(lambda: is_ready(server))
    ingest(server)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_leaves_nothing_running(server, number):
    processes = server.descendants()

    assert server.stop(number) == 0

    assert not any(map(is_alive, processes))
    assert "database system is shut down" in EmbeddedPostgres(server.data_dir).log_file.read_text()
    assert instance_in(server.data_dir) is None
    socket.create_server(("127.0.0.1", server.port)).close()


def test_it_starts_at_once_after_sigkill_of_the_supervisor(server):
    document = ingest(server)
    orphans = server.descendants()
    # Frozen, Postgres cannot leave by itself, and the next start has to end it.
    os.kill(server.postgres_pid(), signal.SIGSTOP)

    server.process.kill()
    server.start()

    assert not any(map(is_alive, orphans))
    assert status_of(server, document) == "READY"


def test_it_starts_at_once_after_sigkill_of_everything(server):
    document = ingest(server)

    server.kill()
    assert (server.data_dir / "address.json").exists()
    assert instance_in(server.data_dir) is None
    server.start()

    assert status_of(server, document) == "READY"
    ingest(server)


def test_on_linux_the_children_end_with_a_killed_supervisor(server):
    orphans = server.descendants()

    server.stop(signal.SIGKILL)

    if sys.platform != "linux":
        server.start()
    wait_for(lambda: not any(map(is_alive, orphans)), "the orphans to end")


def test_it_uses_a_given_database_and_keeps_a_given_token_off_the_disk(tmp_path):
    with EmbeddedPostgres(tmp_path / "elsewhere") as postgres:
        env = {"CITEWELL_DATABASE_URL": postgres.url, "CITEWELL_ADMIN_TOKEN": "given-" * 8}
        with Server(tmp_path / "data", env) as server:
            ingest(server)
            files = [*server.data_dir.rglob("*"), *server.home.rglob("*")]
            assert not any(b"given-" in file.read_bytes() for file in files if file.is_file())
        assert not (server.data_dir / "postgres").exists()
        assert postgres.exit_status() is None
