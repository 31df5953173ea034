from tests.app.cli.harness import outcomes
from tests.support.api import ok


def paths(client):
    return {document["id"]: document["path"] for document in client.items("documents")}


def test_files_get_paths_keep_them_and_never_take_anothers(cli, owner):
    old = cli.write("notes/deep/old.txt", "Added before there were paths.")
    old_id = owner.upload("old.txt", old.read_bytes(), external_id=str(old.resolve()))["id"]
    cli.write("a/report.txt", "From one place.")
    cli.write("b/report.txt", "From another.")

    report = cli.json("add", "notes/", "a/report.txt", "b/report.txt")
    assert list(outcomes(report).values()) == ["UPDATED", "ADDED", "ADDED"]
    assert [w["code"] for item in report["items"] for w in item["warnings"]] == ["PATH_TAKEN"]
    assert set(paths(owner).values()) == {"notes/deep/old.txt", "report.txt", None}

    ok(owner.patch(f"documents/{old_id}", {"path": "archive/old.txt"}))
    cli.write("notes/new.txt", "Mirrored.")
    cli("sync", "notes")
    cli("add", "a", "b", "--folder", "/reports")
    assert paths(owner)[old_id] == "archive/old.txt"
    expected = {"archive/old.txt", "notes/new.txt", "reports/a/report.txt", "reports/b/report.txt"}
    assert sorted(paths(owner).values()) == sorted(expected)
