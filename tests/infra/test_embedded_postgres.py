import os
import shutil
import signal
import stat
import subprocess
import sys
import time
from pathlib import Path

import psutil
import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from infra.embedded_postgres import EmbeddedPostgres
from infra.embedded_postgres.cluster import program
from infra.embedded_postgres.processes import end_processes, is_alive
from infra.errors import StartupError
from tests.support.server import wait_for


def value(postgres, query):
    with psycopg.connect(postgres.url) as connection:
        return connection.execute(query).fetchone()[0]


def execute(postgres, statement):
    with psycopg.connect(postgres.url) as connection:
        connection.execute(statement)


def family(pid):
    return [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def socket_folder(postgres):
    return Path(conninfo_to_dict(postgres.url)["host"])


@pytest.fixture(scope="module")
def data_dir(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pg")
    folder.chmod(0o755)
    return folder


@pytest.fixture(scope="module")
def postgres(data_dir):
    with EmbeddedPostgres(data_dir) as server:
        yield server


def test_it_is_postgres_18_with_pgvector_and_unicode(postgres):
    execute(postgres, "CREATE EXTENSION vector")

    assert value(postgres, "SHOW server_version").startswith("18.")
    assert value(postgres, "SELECT current_database()") == "citewell"
    assert value(postgres, "SELECT '[0,3]'::vector <-> '[4,0]'") == 5
    assert value(postgres, "SELECT lower('ÉТ文')") == "éт文"


def test_it_is_durable_and_has_no_tcp_port(postgres):
    assert value(postgres, "SHOW fsync") == "on"
    assert value(postgres, "SHOW synchronous_commit") == "on"
    assert value(postgres, "SHOW listen_addresses") == ""


def test_it_demands_the_password(postgres):
    methods = value(postgres, "SELECT array_agg(DISTINCT auth_method) FROM pg_hba_file_rules")
    assert methods == ["scram-sha-256"]
    with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
        psycopg.connect(postgres.url, password="wrong")


def test_its_files_are_private_and_the_folder_around_them_is_left_alone(postgres, data_dir):
    assert mode(data_dir) == 0o755
    for folder in (data_dir / "postgres", socket_folder(postgres)):
        assert (mode(folder), folder.stat().st_uid) == (0o700, os.geteuid())
    assert mode(data_dir / "postgres" / "password") == 0o600


def test_its_log_holds_no_statements_or_values(postgres):
    execute(postgres, "CREATE TABLE notes (body text PRIMARY KEY)")
    with psycopg.connect(postgres.url, autocommit=True) as connection:
        for statement in (
            "SELECT %s::uuid",
            "SELECT confidential FROM notes WHERE body = %s",
            "INSERT INTO notes SELECT %s FROM generate_series(1, 2)",
            "SELECT pg_terminate_backend(pg_backend_pid()), 'confidential', %s::text",
        ):
            with pytest.raises(psycopg.Error):
                connection.execute(statement, ["confidential"])

    log = postgres.log_file.read_text()
    assert "terminating connection" in log
    assert "confidential" not in log


def test_a_second_server_is_refused_and_does_no_harm(postgres, data_dir):
    with pytest.raises(StartupError, match="in use"):
        EmbeddedPostgres(data_dir).start()

    assert value(EmbeddedPostgres(data_dir), "SELECT 1") == 1


def test_an_awkward_path_gets_a_private_socket_elsewhere_and_a_copy_gets_its_own(tmp_path):
    original = tmp_path / "my données, 文書 'a' $b" / ("deep" * 30)
    with EmbeddedPostgres(original) as first:
        folder = socket_folder(first)
        assert mode(folder) == 0o700
        execute(first, "CREATE TABLE kept AS SELECT 7 AS number")
        shutil.copytree(original, tmp_path / "copy", symlinks=True)

        with EmbeddedPostgres(tmp_path / "copy") as second:
            assert value(second, "SELECT number FROM kept") == 7
        assert value(first, "SELECT number FROM kept") == 7
        processes = family(first.pid)

    assert not folder.exists()
    assert not any(map(is_alive, processes))


def test_an_interrupted_initdb_does_not_wedge_the_folder(tmp_path):
    def interrupt(seconds):
        if list(tmp_path.glob("postgres/initdb-*/PG_VERSION")):
            raise InterruptedError
        time.sleep(seconds)

    with pytest.raises(InterruptedError):
        EmbeddedPostgres(tmp_path, interrupt).start()
    # SIGKILL leaves no chance to tidy up.
    (tmp_path / "postgres" / "initdb-killed" / "base").mkdir(parents=True)

    with EmbeddedPostgres(tmp_path) as postgres:
        assert value(postgres, "SELECT 1") == 1
    assert not list(tmp_path.glob("postgres/initdb-*"))


def test_a_reused_pid_in_a_stale_file_is_neither_believed_nor_signalled(tmp_path):
    with EmbeddedPostgres(tmp_path) as postgres:
        execute(postgres, "CREATE TABLE kept AS SELECT 7 AS number")
        url = postgres.url
        end_processes(family(postgres.pid), signal.SIGKILL, 60)
        wait_for(postgres.exit_status)
        pid_file = tmp_path / "postgres" / "cluster" / "postmaster.pid"
        with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as bystander:
            pid_file.write_text(f"{bystander.pid}\n" + pid_file.read_text().partition("\n")[2])

            postgres.restart()

            assert bystander.poll() is None
        assert postgres.url == url
        assert value(postgres, "SELECT number FROM kept") == 7


def test_a_damaged_cluster_is_explained_and_kept(tmp_path):
    with EmbeddedPostgres(tmp_path):
        pass
    version = tmp_path / "postgres" / "cluster" / "PG_VERSION"
    version.write_text("9.6\n")

    with pytest.raises(StartupError, match="incompatible"):
        EmbeddedPostgres(tmp_path).start()
    assert version.read_text() == "9.6\n"


WITH_THE_CAPABILITIES_OF_A_CONTAINER = """
import ctypes, os, sys
if sys.platform == "linux" and os.geteuid() == 0:
    for capability in set(range(64)) - {0, 1, 3, 4, 5, 6, 7, 8, 10, 13, 18, 27, 29, 31}:
        ctypes.CDLL(None).prctl(24, ctypes.c_ulong(capability))  # PR_CAPBSET_DROP
os.execv(sys.argv[1], sys.argv[1:])
"""

USE_PGVECTOR = """
import pathlib, sys, psutil, psycopg
from infra.embedded_postgres import EmbeddedPostgres
with EmbeddedPostgres(pathlib.Path(sys.argv[1])) as postgres:
    psutil.Process(postgres.pid).kill()
    postgres.restart()
    with psycopg.connect(postgres.url) as connection:
        connection.execute("CREATE EXTENSION vector")
    print(psutil.Process(postgres.pid).cmdline()[0])
"""


def test_binaries_and_data_may_lie_in_a_closed_folder_in_a_container(tmp_path):
    closed = tmp_path / "closed"
    closed.mkdir(mode=0o700)
    package = program("postgres").parents[2]
    unused = shutil.ignore_patterns("pginstall", "include", "*.a")
    for folder in package.parent.glob(package.name + "*"):
        shutil.copytree(folder, closed / folder.name, ignore=unused)
    contained = [sys.executable, "-c", WITH_THE_CAPABILITIES_OF_A_CONTAINER]

    result = subprocess.run(
        [*contained, sys.executable, "-c", USE_PGVECTOR, closed / "data"],
        env={**os.environ, "PYTHONPATH": str(closed)},
        capture_output=True,
        text=True,
    )

    assert result.returncode == 0, result.stderr
    assert result.stdout.startswith(str(closed))
    assert mode(closed) == 0o700
