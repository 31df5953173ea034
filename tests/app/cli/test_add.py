import os
import pty
from contextlib import suppress

from tests.app.cli.harness import PROGRAM, finish, outcomes
from tests.app.cli.relay import hang_up, refuse
from tests.support.api import ok
from tests.support.pdfs import make_pdf


def test_adding_again_versions_and_namesakes_stay_apart(cli, owner):
    cli.write("a/notes.txt", "The gate code is 1111.")
    cli.write("b/notes.txt", "Lunch is at noon.")
    first = cli.json("add", "a", "b", "a/notes.txt")
    assert outcomes(first) == {"a/notes.txt": "ADDED", "b/notes.txt": "ADDED"}

    cli.write("a/notes.txt", "The gate code is 2222.")
    second = cli.json("add", "b/../a/notes.txt", str(cli.cwd / "b"))
    assert list(outcomes(second).values()) == ["UPDATED", "UNCHANGED"]

    assert len(owner.items("documents")) == 2
    changed = first["items"][0]["document"]["id"]
    assert len(owner.items(f"documents/{changed}/versions")) == 2


def test_a_folder_gives_only_its_visible_documents(cli, owner):
    cli.write("docs/deep/guide.md", "# Guide\n\nTurn it off and on again.")
    cli.write("docs/.secret.txt", "hidden")
    cli.write("docs/.git/config", "hidden")
    cli.write("docs/program", PROGRAM)
    cli.write("docs/empty.txt", "")
    (cli.cwd / "docs/loop").symlink_to(cli.cwd / "docs")
    (cli.cwd / "docs/outside.txt").symlink_to(cli.write("private.txt", "Not to be sent."))
    os.mkfifo(cli.cwd / "docs/pipe")

    assert cli("add", "docs").stdout.endswith("\n1 added, 5 skipped.\n")
    documents = owner.items("documents")
    assert [document["filename"] for document in documents] == ["guide.md"]


def test_named_files_fail_without_stopping_the_rest(cli):
    cli.write("program", PROGRAM)
    cli.write("half.pdf", make_pdf(["This page has a text layer.", None]))
    (cli.cwd / "bare").mkdir()

    result = cli("add", "missing.txt", "bare", "program", "half.pdf", status=1)

    for expected in ("(UNREADABLE)", "(NO_FILES)", "(UNSUPPORTED_FORMAT)", "1 added, 3 failed."):
        assert expected in result.stdout
    assert result.stderr.startswith("Warning: half.pdf: ")
    cli("add", "", status=2)


def test_awkward_names(cli):
    cli.write("in/报告 é+#1.pdf", make_pdf(["The report is ready."]))
    names = [os.fsdecode(b"in/caf\xe9.txt"), os.fsdecode(b"in/caf\xe8.txt")]
    names += ["in/" + f"{'x' * 200}/" * 3 + "long.txt", "in/[bold]\x1b[2J\n.txt"]
    for number, name in enumerate(names):
        cli.write(name, f"This is file number {number}.")

    documents = [item["document"] for item in cli.json("add", "in")["items"]]
    assert len({document["id"] for document in documents}) == 5
    assert {"报告 é+#1.pdf", "caf\ufffd.txt"} < {document["filename"] for document in documents}

    shown = cli("add", "in").stdout
    assert "in/[bold]\\x1b[2J .txt\n" in shown
    assert shown.endswith("in/报告 é+#1.pdf\n5 unchanged.\n")


def test_project_and_sensitivity_are_set_and_survive_a_plain_add(cli, owner):
    project = ok(owner.post("projects", {"name": "Payroll"}))
    cli.write("pay.txt", "Salaries are paid monthly.")
    options = ("--project", "payroll", "--sensitivity", "restricted", "--no-wait")
    assert outcomes(cli.json("add", "pay.txt", *options)) == {"pay.txt": "QUEUED"}

    cli.write("pay.txt", "Salaries are paid weekly.")
    document = cli.json("add", "pay.txt")["items"][0]["document"]
    assert (document["project_id"], document["sensitivity"]) == (project["id"], "RESTRICTED")


def test_an_unchanged_file_is_not_uploaded_but_gets_new_fields(relayed, relay, owner):
    relayed.write("pay.txt", "Salaries are paid monthly.")
    relayed("add", "pay.txt")
    assert outcomes(relayed.json("add", "pay.txt", "--sensitivity", "public")) == {
        "pay.txt": "UPDATED"
    }
    assert len(relay.seen("/objects/")) == 1
    assert [document["sensitivity"] for document in owner.items("documents")] == ["PUBLIC"]


def test_each_step_is_retried_without_a_second_effect(relayed, relay, owner):
    relayed.write("note.txt", "Retries are safe.")
    relay.spoil("/uploads", refuse(429, "RATE_LIMITED"), hang_up)
    relay.spoil("/objects/", hang_up)
    relay.spoil("/complete", refuse(503, "UNAVAILABLE"))

    relayed("add", "note.txt")

    keys = [request.headers["Idempotency-Key"] for request in relay.seen("/uploads")]
    assert (len(keys), len(set(keys))) == (5, 2)
    sent = relay.seen("/objects/")
    assert [request.content for request in sent] == [b"Retries are safe."] * 2
    assert not any("Authorization" in request.headers for request in sent)
    assert len(owner.items("documents")) == 1


def test_a_terminal_gets_progress_bars_on_stderr(cli):
    cli.write("[red]note.txt", "Progress is shown.")
    screen, terminal = pty.openpty()
    process = cli.using(TERM="xterm").start("add", "[red]note.txt", stderr=terminal)
    os.close(terminal)
    drawn = b""
    with suppress(OSError):
        while piece := os.read(screen, 4096):
            drawn += piece
    os.close(screen)

    assert finish(process).stdout == "added     [red]note.txt\n1 added.\n"
    for expected in (b"Uploading", b"Ingesting", b"100%", b"[red]note.txt"):
        assert expected in drawn
