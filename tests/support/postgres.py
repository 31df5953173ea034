"""Postgres on TCP, with an owner that is no superuser, and PgBouncer in front of it."""

import signal
import subprocess
import time
from contextlib import contextmanager, suppress

import psycopg

from infra.embedded_postgres import cluster
from infra.embedded_postgres.account import server_uid
from infra.embedded_postgres.processes import tethered
from tests.support.programs import require_program
from tests.support.s3 import free_ports
from tests.support.server import wait_for

OWNER_PASSWORD = "not-a-real-password"


def answers(url):
    with suppress(psycopg.OperationalError), psycopg.connect(url, connect_timeout=5):
        return True
    return False


class Postgres:
    def __init__(self, folder):
        self._folder = folder
        (self.port,) = free_ports(1)
        self.url = f"postgresql://keeper:{OWNER_PASSWORD}@127.0.0.1:{self.port}/kb"

    def __enter__(self):
        self._folder.mkdir(exist_ok=True)
        cluster.create(self._folder / "cluster", self._folder / "password", time.sleep)
        cluster.configure(self._folder / "cluster", server_uid())
        password = (self._folder / "password").read_text().strip()
        self._superuser = f"postgresql://postgres:{password}@127.0.0.1:{self.port}"
        self.start()
        with self.connect("postgres") as server:
            server.execute(f"CREATE ROLE keeper LOGIN CREATEROLE PASSWORD '{OWNER_PASSWORD}'")
            server.execute("CREATE DATABASE kb OWNER keeper")
        with self.connect() as database:
            database.execute("CREATE EXTENSION vector")
        return self

    def __exit__(self, *_):
        self.crash()

    def connect(self, database="kb"):
        """As the superuser."""
        return psycopg.connect(f"{self._superuser}/{database}", autocommit=True)

    def start(self):
        options = ["-D", self._folder / "cluster", "-h", "127.0.0.1", "-p", self.port, "-k", ""]
        command = tethered([cluster.program("postgres"), *options], signal.SIGQUIT, server_uid())
        self._process = subprocess.Popen(command, cwd="/", stderr=subprocess.DEVNULL)
        wait_for(lambda: answers(f"{self._superuser}/postgres"), "Postgres")

    def crash(self):
        """With no checkpoint, so the next start must recover."""
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()


@contextmanager
def pgbouncer(postgres, folder, passwords):
    """In transaction mode, with fewer servers than clients. Yields the database's URL."""
    binary = require_program("pgbouncer", package="pgbouncer")
    (port,) = free_ports(1)
    users = {"keeper": OWNER_PASSWORD, **passwords}
    (folder / "users").write_text("".join(f'"{name}" "{word}"\n' for name, word in users.items()))
    (folder / "pgbouncer.ini").write_text(f"""
[databases]
kb = host=127.0.0.1 port={postgres.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = {folder / "users"}
pool_mode = transaction
default_pool_size = 8
server_round_robin = 1
query_wait_timeout = 60
server_login_retry = 1
""")
    command = tethered([binary, folder / "pgbouncer.ini"], signal.SIGKILL, server_uid())
    url = postgres.url.replace(f":{postgres.port}/", f":{port}/")
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            wait_for(lambda: process.poll() is None and answers(url), "PgBouncer")
            yield url
        finally:
            process.kill()
