"""Starts that fail or are broken off, through the real command."""

import signal
import socket

from infra.embedded_postgres.processes import is_alive
from tests.support.server import Server, wait_for

# Python imports `sitecustomize` before anything else.
BROKEN_WORKER = """
import os, sys
if "app.worker_process" in sys.orig_argv and "-S" not in sys.orig_argv:
    os._exit(3)
"""


def failure(server):
    assert server.launch().wait() == 1
    assert "Traceback" not in server.log
    return server.log


def test_a_taken_port_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        log = failure(Server(tmp_path, port=port))

    assert f"Port {port} on 127.0.0.1 is already in use" in log
    assert "--port" in log


def test_a_data_folder_that_is_a_file_is_explained(tmp_path):
    (tmp_path / "file").touch()

    assert "it is not a folder" in failure(Server(tmp_path / "file"))


def test_a_bad_setting_is_explained(tmp_path):
    assert "CITEWELL_RUN_THREADS" in failure(Server(tmp_path, {"CITEWELL_RUN_THREADS": "many"}))


def test_an_unreachable_database_is_explained_without_its_password(tmp_path):
    url = f"postgresql://owner:hunter2@/citewell?host={tmp_path}"

    log = failure(Server(tmp_path, {"CITEWELL_DATABASE_URL": url}))

    assert "database" in log
    assert "hunter2" not in log


def test_a_worker_that_cannot_start_ends_the_service(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(BROKEN_WORKER)
    server = Server(tmp_path / "data", {"PYTHONPATH": str(tmp_path)})

    assert server.launch().wait() == 1

    assert "The worker exited with status 3 while starting" in server.log
    assert not (server.data_dir / "postgres" / "cluster" / "postmaster.pid").exists()


def test_a_first_start_can_be_broken_off_and_made_again(tmp_path):
    server, processes = Server(tmp_path), []
    for number, status in ((signal.SIGINT, 0), (signal.SIGKILL, -9)):
        server.launch()
        wait_for(lambda: list(tmp_path.glob("postgres/*/PG_VERSION")), "initdb", 0.02)
        processes += server.descendants()

        assert server.stop(number) == status

    assert "Traceback" not in server.log
    with server:
        assert not any(map(is_alive, processes))
