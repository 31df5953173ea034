import json
import os
import signal
import threading

from tests.app.cli.harness import PROGRAM, finish, outcomes
from tests.app.cli.relay import refuse
from tests.support.api import ok
from tests.support.server import PATIENCE_SECONDS, wait_for


def filenames(owner):
    return sorted(document["filename"] or "" for document in owner.items("documents"))


def writes(relay):
    return [request for request in relay.requests if request.method != "GET"]


def test_a_folder_is_mirrored(relayed, relay, owner):
    for name in ("same", "edited", "deep/gone"):
        relayed.write(f"docs/{name}.txt", f"This file is {name}: 1111.")
    assert relayed("sync", "docs").stdout.endswith("\n3 added.\n")

    relayed.write("docs/edited.txt", "This file is edited: 2222.")
    relayed.write("docs/new.txt", "This file is new.")
    (relayed.cwd / "docs/deep/gone.txt").unlink()
    relay.requests.clear()
    assert outcomes(relayed.json("sync", "docs", "--delete", "--dry-run")) == {
        "docs/edited.txt": "UPDATED",
        "docs/new.txt": "ADDED",
        "docs/same.txt": "UNCHANGED",
        "docs/deep/gone.txt": "DELETED",
    }
    assert writes(relay) == []

    result = relayed("sync", "docs/")
    assert result.stdout.endswith("\n1 added, 1 updated, 1 unchanged.\n")
    assert "--delete" in result.stderr
    assert "gone.txt" in filenames(owner)
    assert "2222" in owner.search("edited")[0]["text"]

    shown = relayed("sync", "docs", "--delete").stdout
    assert shown == "deleted   docs/deep/gone.txt\n3 unchanged, 1 deleted.\n"
    assert filenames(owner) == ["edited.txt", "new.txt", "same.txt"]


def test_a_killed_run_resumes_and_unchanged_files_cost_no_requests(relayed, relay, server, owner):
    count = 24
    for number in range(count):
        relayed.write(f"docs/{number}.txt", f"This is file number {number}.")
    is_killed = threading.Event()

    def stall(_):
        is_killed.wait(PATIENCE_SECONDS)
        return iter([])

    # The server accepts these uploads, but the command never hears of it.
    relay.spoil("/complete", *[stall] * 4)
    worker = server.worker_pid()
    os.kill(worker, signal.SIGSTOP)
    try:
        first = relayed.start("sync", "docs")
        wait_for(lambda: not relay.faults, "four uploads")
        first.kill()
        finish(first, status=-signal.SIGKILL)
        is_killed.set()
        assert [item["status"] for item in owner.items("documents")] == ["INGESTING"] * 4

        second = relayed.start("sync", "docs", "--json")
        wait_for(lambda: relay.seen("/documents/"), "it to wait for the earlier uploads")
    finally:
        os.kill(worker, signal.SIGCONT)

    assert json.loads(finish(second).stdout)["summary"]["added"] == count
    assert len(relay.seen("/objects/")) == count
    assert [item["status"] for item in owner.items("documents")] == ["READY"] * count
    for command in ("sync", "add"):
        relay.requests.clear()
        assert relayed.json(command, "docs")["summary"]["unchanged"] == count
        assert len(relay.requests) == 2


def test_only_its_own_documents_are_deleted(cli, owner):
    for name in ("docs/added", "docs/inner/nested", "docs/own", "docs/stays"):
        cli.write(f"{name}.txt", f"This is {name}.")
    cli("add", "docs/added.txt")
    cli("sync", "docs/inner")
    owner.add("Made through the API.", source=str(cli.cwd / "docs"), external_id="other")
    assert cli("sync", "docs").stdout.endswith("\n2 added, 2 unchanged.\n")

    for name in ("docs/added", "docs/inner/nested", "docs/own"):
        (cli.cwd / f"{name}.txt").unlink()
    cli("sync", "docs", "--delete")
    assert filenames(owner) == ["", "added.txt", "nested.txt", "stays.txt"]


def test_what_cannot_be_seen_is_not_deleted(cli, owner):
    folder = "f" * 250
    for name in (f"{folder}/behind", "linked/beyond", "emptied", "gone", "stays"):
        cli.write(f"docs/{name}.txt", f"This is {name[-20:]}.")
    options = ("--source", "Handbook", "--delete")
    cli("sync", "docs", *options)

    docs = cli.cwd / "docs"
    (docs / "gone.txt").unlink()
    (docs / "emptied.txt").write_text("")
    (docs / "linked").symlink_to((docs / "linked").rename(cli.cwd / "elsewhere"))
    # A path that is too long is unreadable even to root.
    spelling = "docs/../" * ((os.pathconf(docs, "PC_PATH_MAX") - 100) // 8) + "docs"
    report = cli.json("sync", spelling, *options, status=1)
    assert report["failures"].keys() == {"UNREADABLE", "NO_TEXT"}
    kept = ["behind.txt", "beyond.txt", "emptied.txt", "stays.txt"]
    assert filenames(owner) == kept

    (cli.cwd / "unmounted").mkdir()
    for location, code in (
        ("unmounted", "SOURCE_EMPTY"),
        ("absent", "UNREADABLE"),
        ("docs/stays.txt", "NOT_A_FOLDER"),
    ):
        assert cli.json("sync", location, *options, status=1)["error"]["code"] == code
    assert filenames(owner) == kept
    assert cli("sync", "unmounted", *options, "--allow-empty").stdout.endswith("\n4 deleted.\n")


def test_a_named_source_moves_and_takes_new_fields(relayed, relay, owner):
    project = ok(owner.post("projects", {"name": "Payroll"}))
    relayed.write(os.fsdecode(b"here/caf\xe9\x1b.txt"), "Salaries are paid monthly.")
    relayed("sync", "here", "--source", "hr")
    [document] = owner.items("documents", source="hr")
    path = f"documents/{document['id']}"
    ok(owner.patch(path, {"metadata": {**document["metadata"], "team": "HR"}}))

    (relayed.cwd / "here").rename(relayed.cwd / "there")
    options = ("--source", "hr", "--delete", "--project", "Payroll", "--sensitivity", "restricted")
    shown = relayed("sync", "there", *options).stdout
    assert shown == "updated   there/caf\ufffd\\x1b.txt\n1 updated.\n"
    document = ok(owner.get(path))
    assert (document["project_id"], document["sensitivity"]) == (project["id"], "RESTRICTED")
    assert document["metadata"]["team"] == "HR"
    assert len(relay.seen("/objects/")) == 1


def test_failures_are_summed_up_and_only_passing_ones_retried(relayed, relay, owner, database):
    relayed.write("docs/broken.pdf", b"%PDF-1.7\n" + PROGRAM)
    relayed.write("docs/program", PROGRAM)
    relayed.write("docs/unlucky.txt", "The worker crashed on this one.")
    ending = "1 skipped, 1 failed.\nFailures by cause:\n  CORRUPT_FILE (1)\n    docs/broken.pdf\n"
    assert relayed("sync", "docs", status=1).stdout.endswith(f"\n1 added, {ending}")

    [unlucky] = owner.items("documents", status="READY")
    database.execute(
        "UPDATE document_versions SET status = 'FAILED', error = %s WHERE document_id = %s",
        [json.dumps({"code": "WORKER_CRASHED", "message": "It crashed."}), unlucky["id"]],
    )
    relay.requests.clear()
    assert relayed("sync", "docs", status=1).stdout.endswith(ending)
    [retry] = writes(relay)
    assert retry.url.path.endswith(f"/{unlucky['id']}/ingestion-jobs")
    assert ok(owner.get(f"documents/{unlucky['id']}"))["status"] == "READY"

    relay.requests.clear()
    relayed("sync", "docs", "--retry-failed", status=1)
    assert [request.url.path.split("/")[-1] for request in writes(relay)] == ["ingestion-jobs"] * 2


def test_a_refused_listing_or_deletion_is_a_failure(relayed, relay, owner):
    relayed.write("docs/stays.txt", "This one stays.")
    gone = relayed.write("docs/gone.txt", "This one goes.")
    relayed("sync", "docs")
    gone.unlink()

    relay.spoil("/documents", refuse(500, "INTERNAL"))
    assert relayed.json("sync", "docs", "--delete", status=1)["error"]["code"] == "INTERNAL"
    viewer = relayed.using(CITEWELL_TOKEN=owner.new_key("VIEWER").token)
    report = viewer.json("sync", "docs", "--delete", status=1)
    assert report["failures"] == {"FORBIDDEN": ["docs/gone.txt"]}
    assert filenames(owner) == ["gone.txt", "stays.txt"]


def test_wrong_usage(cli):
    for arguments in ([""], ["s3://"], ["gs://bucket"], [".", "--source", " "]):
        cli("sync", *arguments, status=2)
