"""The other tests run as whoever runs the suite. This one always runs as an ordinary user."""

import os
import pwd
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import psutil
import pytest

import app
from infra.embedded_postgres.processes import is_alive, tethered
from tests.support.server import Server

AS_USER = """
import os, sys
os.setgroups([]); os.setgid(int(sys.argv[1])); os.setuid(int(sys.argv[1]))
os.execv(sys.argv[2], sys.argv[2:])
"""


def python_as(uid, environment):
    """A command for a Python that runs as `uid` and can import the service."""
    version = f"python{sys.version_info.major}.{sys.version_info.minor}"
    for python in (sys.executable, f"/usr/bin/{version}"):
        command = [sys.executable, "-c", AS_USER, str(uid), python]
        check = [*command, "-P", "-c", "import app.serve.service"]
        if subprocess.run(check, env=environment, capture_output=True).returncode == 0:
            return command
    # The installation is closed to other users, so this one is let past file permissions.
    return tethered([sys.executable], signal.SIGKILL, uid)


@pytest.fixture
def server():
    # pytest's own temporary folders are closed to other users.
    folder = Path(tempfile.mkdtemp(dir="/tmp"))
    if os.geteuid() == 0:
        uid = pwd.getpwnam("nobody").pw_uid
        paths = [str(Path(app.__file__).parents[1]), sysconfig.get_path("purelib")]
        env = {"PYTHONPATH": os.pathsep.join(paths)}
        server = Server(folder / "data", env, command=[*python_as(uid, env), "-P", "-m", "app.cli"])
        for path in (folder, server.home):
            os.chown(path, uid, uid)
    else:
        server = Server(folder / "data")
    with server:
        yield server
    shutil.rmtree(folder)


def test_an_ordinary_user_can_start_kill_restart_and_stop_it(server):
    server.process.kill()
    server.start()
    processes = server.descendants()
    pids = (server.process.pid, server.postgres_pid(), server.api_pid(), server.worker_pid())

    (uid,) = {psutil.Process(pid).uids().effective for pid in pids}
    assert uid != 0
    assert server.stop() == 0
    assert not any(map(is_alive, processes))

    if os.geteuid() == 0:
        intruder = Server(server.data_dir)
        assert intruder.launch().wait() == 1
        assert "belongs to another user" in intruder.log
    assert {path.lstat().st_uid for path in server.data_dir.rglob("*")} == {uid}
