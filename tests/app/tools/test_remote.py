"""Remote execution through the whole service, with an SSH server on the loopback address."""

import json

import psutil
import psycopg
import pytest

from tests.app.tools.test_loop import call, results, rounds, until_approval
from tests.app.tools.test_registry import built_in
from tests.support.api import Client, ok, refusal
from tests.support.programs import require_program
from tests.support.server import Server, wait_for
from tests.support.ssh import SshHost, new_key

AWKWARD = "--help 'a' \"b\" $(touch planted) `touch planted` \\ é\n" + "x" * 100_000
SOURCES = {
    "PYTHON": "import json, sys; print(json.load(open(sys.argv[1]))['text'][:50])",
    "JAVASCRIPT": "console.log(require(process.argv[2]).text.slice(0, 50))",
}


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    with SshHost(tmp_path_factory.mktemp("host")) as running:
        yield running


@pytest.fixture(scope="module")
def service(tmp_path_factory, host, shared_provider):
    env = host.env(agent_command="cp {prompt_file} task", calls_per_workspace=1)
    with Server(tmp_path_factory.mktemp("ssh"), shared_provider.env(**env)) as running:
        yield running


@pytest.fixture
def boss(service, host):
    host.sessions.clear()
    client = Client(service.url, service.token).new_workspace()
    ok(client.patch(built_in(client, "shell"), {"enabled": True}))
    return client


def approved(client, tool="shell", **given):
    asked = client.call_tool(tool, given)
    ok(client.decide(asked["approval_id"]))
    return asked


def ran(client, tool="shell", **given):
    return client.ended_call(approved(client, tool, **given))


def code_tool(language="SHELL", source='cat "$1"', **more):
    code = {"language": language, "source": source}
    return {"name": language, "kind": "CODE", "risk": "CONSEQUENTIAL", "code": code, **more}


def test_with_no_host_nothing_can_be_enabled(owner):
    tool = ok(owner.post("tools", code_tool()), 201)
    assert (tool["enabled"], tool["remote"]["host"]) == (False, None)
    for path in (built_in(owner, "shell"), built_in(owner, "coding_agent"), f"tools/{tool['id']}"):
        assert "operator" in ok(owner.get(path))["remote"]["obstacle"]
        assert refusal(owner.patch(path, {"enabled": True})) == (409, "TOOL_INCOMPLETE")
        for change in ({"risk": "WRITE"}, {"credentials": {"A": "b"}}, {"web": {}}):
            assert owner.patch(path, change).status_code == 422
    assert owner.post("tools", code_tool(name="other", risk="READ")).status_code == 422


def test_an_admin_approves_a_command_which_runs_in_the_workspaces_folder(boss, host):
    member, command = boss.new_key(), r"pwd; printf 'a\0b\377' >&2; exit 4"
    asked = member.call_tool("shell", {"command": command})
    approval = ok(boss.get(f"approvals/{asked['approval_id']}"))
    assert (approval["destination"], approval["input"]) == (
        f"127.0.0.1:{host.port}",
        {"command": command},
    )
    assert (member.decide(approval["id"]).status_code, host.sessions) == (403, [])
    ok(boss.decide(approval["id"]))
    assert member.ended_call(asked)["output"] == {
        "exit_status": 4,
        "stdout": f"{host.folder_of(boss.workspace_id)}\n",
        "stderr": "a\ufffdb\ufffd",
        "cut_short": None,
        "shortened": False,
    }


def test_endless_output_is_cut_and_keeps_its_fields(boss):
    output = ran(boss, command="echo first; cat /dev/zero")["output"]
    assert (output["cut_short"], output["shortened"]) == ("OUTPUT", True)
    assert output["stdout"].startswith("first\n")


def test_a_prompt_and_an_input_stay_data(boss, host, service):
    ok(boss.patch(built_in(boss, "coding_agent"), {"enabled": True}))
    assert ran(boss, "coding_agent", prompt=AWKWARD)["output"]["exit_status"] == 0
    require_program("node", package="nodejs")
    for language in SOURCES:
        ok(boss.post("tools", code_tool(language, SOURCES[language], enabled=True)))
        assert ran(boss, language, text=AWKWARD)["output"]["stdout"] == AWKWARD[:50] + "\n"
    [task] = host.folder_of(boss.workspace_id).iterdir()
    assert task.read_text() == AWKWARD
    assert "planted" not in str(host.sessions) + service.log


def test_new_source_is_a_version_that_no_earlier_approval_covers(boss):
    path = f"tools/{ok(boss.post('tools', code_tool(name='echo', enabled=True)))['id']}"
    assert json.loads(ran(boss, "echo", a=[1])["output"]["stdout"]) == {"a": [1]}
    waiting = boss.call_tool("echo", {})
    assert ok(boss.patch(path, {"code": {"language": "SHELL", "source": "id"}}))["version"] == 2
    ok(boss.decide(waiting["approval_id"]))
    assert boss.ended_call(waiting)["error"]["code"] == "TOOL_CHANGED"
    assert not {"code", "remote"} & ok(boss.new_key().get(path)).keys()


def test_a_long_command_holds_its_turn_and_is_unknown_once_contact_is_lost(boss, host):
    long = approved(boss, command="sleep 600 & echo $! > new; mv new pid; wait")
    pid = host.folder_of(boss.workspace_id) / "pid"
    wait_for(pid.exists, "the command to start")
    assert ran(boss, command="true")["error"]["code"] == "REMOTE_BUSY"
    host.drop_connections()
    assert (boss.ended_call(long)["status"], len(host.sessions)) == ("UNKNOWN", 1)
    wait_for(lambda: not psutil.pid_exists(int(pid.read_text())), "the command to be ended")


def test_another_host_key_is_a_plain_failure(boss, host):
    host.present(new_key())
    try:
        ended = ran(boss, command="true")
    finally:
        host.present(host.key)
    assert (ended["status"], ended["error"]["code"]) == ("FAILED", "REMOTE_HOST_KEY_MISMATCH")
    assert host.sessions == []


def test_a_tool_that_was_enabled_for_another_host_goes_off(boss, host, service):
    with psycopg.connect(service.owner_database_url) as database:
        moved = "UPDATE tool_versions SET url = 'ssh://former:22' WHERE workspace_id = %s"
        database.execute(moved, [boss.workspace_id])
    assert (ran(boss, command="true")["error"]["code"], host.sessions) == (
        "REMOTE_HOST_CHANGED",
        [],
    )
    path = built_in(boss, "shell")
    assert not ok(boss.get(path))["enabled"]
    assert ok(boss.patch(path, {"enabled": True}))["remote"]["host"] == f"127.0.0.1:{host.port}"


def test_a_model_gets_the_output_of_its_approved_call(boss, provider):
    rounds(provider, [call("shell", command="echo $((6 * 7))")], ["Done."])
    waiting = until_approval(boss, "Work it out.")
    ok(boss.decide(waiting["approval_id"]))
    assert boss.events("GET", waiting["events"])[-1]["type"] == "response.completed"
    assert r"42\n" in results(provider)[0]
