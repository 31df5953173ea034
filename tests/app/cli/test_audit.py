import json

import pytest

from tests.app.cli.relay import head
from tests.support.api import ok


@pytest.fixture
def everything(cli):
    return cli.using(CITEWELL_WORKSPACE="")


@pytest.fixture
def edited(owner, database):
    """The id of an event that stays edited for the length of the test."""
    [event] = owner.items("audit-events", resource_id=owner.new_key().key_id)
    edit = "UPDATE audit_events SET outcome = %s WHERE id = %s"
    database.execute(edit, ["DENIED", event["id"]])
    yield event["id"]
    database.execute(edit, ["ALLOWED", event["id"]])


def events_in(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_verify_covers_what_the_token_and_the_options_say(cli, everything, owner):
    def covered(found):
        assert found["intact"]
        return [log["workspace_id"] for log in found["logs"]]

    assert cli("audit", "verify").stdout == "Intact: 1 event in 1 log.\n"
    instance, *workspaces = covered(everything.json("audit", "verify"))
    assert instance == "00000000-0000-0000-0000-000000000000"
    assert owner.workspace_id in workspaces
    auditor = everything.using(CITEWELL_TOKEN=owner.new_key("AUDITOR").token)
    assert covered(auditor.json("audit", "verify")) == [owner.workspace_id]
    member = everything.using(CITEWELL_TOKEN=owner.new_key("MEMBER").token)
    assert member.json("audit", "verify", status=1)["error"]["code"] == "FORBIDDEN"


def test_verify_names_an_edited_event_and_saves_no_checkpoint(cli, everything, owner, edited):
    shown = everything("audit", "verify", "--checkpoint", "heads.json", status=1).stdout
    assert f"Workspace {owner.workspace_id}\n  EVENT_ALTERED: Event {edited} " in shown
    assert "Tampered: 1 problem in 1 of " in shown
    assert not (cli.cwd / "heads.json").exists()
    [log] = cli.json("audit", "verify", status=1)["logs"]
    assert [problem["event_id"] for problem in log["problems"]] == [edited]


def test_a_checkpoint_shows_that_the_log_was_wound_back(cli, everything, owner, database):
    file, verify = cli.cwd / "heads.json", ("audit", "verify", "--checkpoint", "heads.json")
    mine = f"workspace_id = '{owner.workspace_id}'"
    database.execute(f"CREATE TEMP TABLE old_heads AS SELECT * FROM audit_heads WHERE {mine}")
    assert "no checkpoint to compare with" in everything(*verify).stderr
    first = json.loads(file.read_text())["logs"]
    owner.new_key()
    assert cli(*verify).stderr == ""
    saved = file.read_text()
    changed = [log["workspace_id"] for log in first if log not in json.loads(saved)["logs"]]
    assert changed == [owner.workspace_id]

    database.execute(f"DELETE FROM audit_events WHERE {mine} AND position > 1")
    database.execute(f"DELETE FROM audit_heads WHERE {mine}")
    database.execute("INSERT INTO audit_heads SELECT * FROM old_heads")
    for command in (everything, cli):
        assert "has lost event 2." in command(*verify, status=1).stdout
    assert file.read_text() == saved
    cli("audit", "verify")


def test_a_file_that_is_no_checkpoint_is_an_error_and_is_kept(cli):
    notes = cli.write("notes.json", '{"logs": [1]}')
    for name in ("notes.json", ".", "absent/heads.json"):
        failed = cli.json("audit", "verify", "--checkpoint", name, status=1)
        assert failed["error"]["code"] == "BAD_CHECKPOINT"
    assert notes.read_text() == '{"logs": [1]}'


def test_export_prints_the_filtered_events_oldest_first(cli, owner):
    owner.new_key("VIEWER").get("audit-events")
    assert events_in(cli("audit", "export")) == owner.items("audit-events")[::-1]
    denials = cli("audit", "export", "--outcome", "denied", "--created-after", "2020-01-01")
    assert events_in(denials) == ok(owner.get("audit-events", outcome="DENIED"))["items"]
    [creation] = events_in(
        cli("audit", "export", "--instance", "--resource-id", owner.workspace_id)
    )
    assert creation["action"] == "WORKSPACE_CREATE"
    cli("audit", "export", "--created-after", "yesterday", status=2)


@pytest.mark.parametrize(
    ("headers", "ending"),
    [
        ("Content-Length: 100000\r\n", b""),
        ("", b'{"id":'),
        ("", b'{"error": {"code": "UNAVAILABLE", "message": "Down."}}\n'),
    ],
)
def test_an_export_that_breaks_off_fails(relayed, relay, headers, ending):
    start = head(200, "application/x-ndjson", headers)
    relay.spoil("/export", lambda response: iter([start, response.content, ending]))
    result = relayed("audit", "export", status=1)
    assert "EXPORT_INCOMPLETE" in result.stderr
    assert [event["action"] for event in events_in(result)] == ["WORKSPACE_CREATE", "AUDIT_READ"]
