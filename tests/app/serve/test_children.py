import os
import signal
import subprocess
import sys

import psutil

from app.serve import children
from app.serve.children import MARK_VARIABLE, Child, end_orphans, stop_children
from infra.embedded_postgres.processes import is_alive
from tests.support.server import wait_for

STUBBORN_PARENT = """
import signal, subprocess
signal.signal(signal.SIGTERM, signal.SIG_IGN)
subprocess.run(["sleep", "600"])
"""


def start_with_grandchild():
    child = Child([sys.executable, "-c", STUBBORN_PARENT], os.environ)
    child.start()
    parent = psutil.Process(child.process.pid)
    return child, parent, wait_for(parent.children)[0]


def test_a_child_that_ignores_sigterm_is_killed_with_what_it_started(monkeypatch):
    monkeypatch.setattr(children, "_SHUTDOWN_SECONDS", 0.1)
    child, parent, grandchild = start_with_grandchild()

    stop_children([child])

    wait_for(lambda: not is_alive(parent) and not is_alive(grandchild))


def test_what_a_dead_child_had_started_is_ended():
    child, parent, grandchild = start_with_grandchild()

    parent.kill()

    assert wait_for(child.exit_status) == -signal.SIGKILL
    wait_for(lambda: not is_alive(grandchild))


def test_only_orphans_of_this_folder_are_ended(tmp_path):
    def marked(mark):
        environment = {**os.environ, MARK_VARIABLE: mark}
        return subprocess.Popen([sys.executable, "-"], stdin=subprocess.PIPE, env=environment)

    with marked(str(tmp_path)) as ours, marked(f"{tmp_path}-other") as other:
        wait_for(lambda: MARK_VARIABLE in psutil.Process(ours.pid).environ())

        end_orphans(str(tmp_path))

        assert ours.wait() == -signal.SIGKILL
        assert other.poll() is None
