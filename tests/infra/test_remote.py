"""Commands over SSH, against a server of the test's own on the loopback address."""

import socket
from uuid import uuid4

import psutil
import pytest
from pydantic import ValidationError

from infra.remote.faults import NotStartedError
from infra.remote.running import run
from infra.remote.settings import SshSettings
from tests.support.server import PATIENCE_SECONDS
from tests.support.ssh import SshHost, new_key, public_key

WORKSPACE = uuid4()
# A plain child, and a daemon that has left its session, its parent and its environment.
CHILDREN = """
    sleep 600 & echo $! > pids
    (env -i setsid sh -c 'echo $$ >> pids; exec sleep 600' &)
    until [ $(wc -l < pids) = 2 ]; do :; done
"""


@pytest.fixture
def host(tmp_path):
    with SshHost(tmp_path) as running:
        yield running


def shell(host, command, seconds=PATIENCE_SECONDS, **settings):
    given = SshSettings(**host.settings(**{"connect_seconds": PATIENCE_SECONDS, **settings}))
    return run(given, WORKSPACE, ["shell"], {"command": command}, seconds)


@pytest.mark.parametrize(("last", "status", "cut"), [("exit 3", 3, None), ("yes", None, "OUTPUT")])
def test_nothing_outlasts_a_command(host, last, status, cut):
    outcome = shell(host, CHILDREN + last, output_bytes=2000)
    assert (outcome.exit_status, outcome.cut_short) == (status, cut)
    assert outcome.stdout == ("y\n" * 1000 if cut else "")
    pids = (host.folder_of(WORKSPACE) / "pids").read_text().split()
    assert [psutil.pid_exists(int(pid)) for pid in pids] == [False, False]


def test_a_command_is_ended_at_the_time_limit(host):
    outcome = shell(host, "trap '' TERM HUP; sleep 600", seconds=0.1)
    assert (outcome.exit_status, outcome.cut_short) == (None, "TIME")


def test_this_machines_ssh_settings_play_no_part(host, tmp_path, monkeypatch):
    (tmp_path / ".ssh").mkdir()
    (tmp_path / ".ssh/config").write_text("ProxyCommand false\nSendEnv *\nRequestTTY force\n")
    (tmp_path / ".ssh/known_hosts").write_text(f"* {public_key(host.key)}")
    (tmp_path / ".ssh/id_ed25519").write_bytes(host.key_file.read_bytes())
    monkeypatch.setenv("HOME", str(tmp_path))
    assert shell(host, "cat; test -t 1 || echo none").stdout == "none\n"
    assert (host.sessions[0]["env"], host.sessions[0]["terminal"]) == ({}, None)
    with pytest.raises(NotStartedError, match="not the one that the operator pinned"):
        shell(host, "true", host_key=public_key())
    new_key().write_private_key(tmp_path / "other")
    with pytest.raises(NotStartedError, match="refused the operator's user or key"):
        shell(host, "true", key_file=tmp_path / "other")
    assert len(host.sessions) == 1


def test_the_user_and_the_wrapper_can_name_the_workspace(host):
    wrapper = "echo Welcome; echo Hello >&2; env TENANT={workspace_id}"
    both = f"{public_key()},{public_key(host.key)}"
    outcome = shell(host, "echo $TENANT", user="cw-{short_id}", wrapper=wrapper, host_key=both)
    assert (outcome.stdout, outcome.stderr) == (f"{WORKSPACE}\n", "")
    assert host.sessions[0]["user"] == f"cw-{WORKSPACE.hex[:24]}"


def test_what_stops_a_command_from_starting_is_named(host):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for settings, cause in [
            ({"port": closed.getsockname()[1]}, "cannot be reached"),
            ({"key_file": host.home / "none"}, "keys cannot be used"),
            ({"python": "no-such-python"}, "did not start"),
            ({"root": str(host.key_file)}, "folder cannot be used"),
        ]:
            with pytest.raises(NotStartedError, match=cause):
                shell(host, "true", **settings)


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"host_key": ""}, "needs CITEWELL_SSH_HOST_KEY"),
        ({"host_key": "SHA256:abc"}, "must be the host's public key"),
        ({"workspaces": ""}, "needs CITEWELL_SSH_WORKSPACES"),
        ({"workspaces": "Legal"}, "must be the ids"),
        ({"host": "me@127.0.0.1:22"}, "no user or port"),
        ({"agent_command": "agent"}, "must hold {prompt_file}"),
    ],
)
def test_settings_must_be_whole(host, settings, complaint):
    with pytest.raises(ValidationError, match=complaint):
        SshSettings(**host.settings(**settings))


def test_only_named_workspaces_are_served(host):
    settings = SshSettings(**host.settings(workspaces=f"{uuid4()}, {WORKSPACE}"))
    assert (settings.serves(WORKSPACE), settings.serves(uuid4())) == (True, False)
