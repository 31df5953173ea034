import json
import re
from uuid import uuid4
from zipfile import ZipFile

import pytest

from app.backup.drafts import whole_or_absent
from app.backup.export.writing import export_workspace
from app.backup.faults import BackupError, explained
from app.settings import Settings
from tests.support.api import ok

SAFE_NAME = re.compile(r"((originals|texts)/)?\w[\w-]*(\.\w+)?")


@pytest.fixture
def export(server, tmp_path):
    def run(named, allow_missing=False, server=server):
        path = tmp_path / f"{uuid4()}.zip"
        with explained(), whole_or_absent(path, overwrite=False) as draft:
            export_workspace(Settings(data_dir=server.data_dir), named, draft, allow_missing)
        with ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}

    return run


def lines(files, kind):
    return [json.loads(line) for line in files[f"{kind}.jsonl"].splitlines()]


def test_an_export_holds_the_workspace_and_nothing_else(admin, owner, database, export):
    name = f"Légal '{uuid4()}"
    ours, content = admin.new_workspace(name), "Grüße 😀\r\nThe bridge opened in 1932.".encode()
    owner.add("The neighbour's marker is quokka.")
    ours.upload("CON: Brücke?.txt", content)
    doomed, _ = ours.add_all(
        [{"text": "The vault code is wombat."}, {"text": "A note.", "title": "../../etc/passwd"}]
    )
    for question in ("When did the bridge open?", "What is the vault code?"):
        assert ours.ask(question)["citations"]
    key = ours.new_key()
    ours.new_project(), ours.new_preset(), ours.remember("We close on Fridays.")
    cases = [{"id": "1", "query": "bridge", "relevant": {}}]
    ok(ours.post("evaluation-datasets", {"name": "Cases", "cases": cases}))
    # Deleted, but not yet erased.
    database.execute("UPDATE documents SET deleted_at = now() WHERE id = %s", [doomed])

    files = export(name)

    assert all(map(SAFE_NAME.fullmatch, files))
    everything = b"".join(files.values()).decode()
    hashed = "SELECT encode(token_hash, 'hex') FROM api_keys WHERE id = %s"
    [digest] = database.execute(hashed, [key.key_id]).fetchone()
    for secret in ("quokka", "wombat", owner.workspace_id, key.token, digest):
        assert secret not in everything
    bridge, note = lines(files, "versions")
    assert bridge["original"].startswith("originals/CON_Brücke-v1-")
    assert (files[bridge["original"]], files[note["original"]]) == (content, b"A note.")
    answers = [m for m in lines(files, "messages") if m["role"] == "ASSISTANT"]
    assert any(answer["redacted"] for answer in answers)
    cited = next(c for answer in answers for c in answer["citations"])
    place = cited["source"]["locator"]
    assert files[bridge["text"]].decode()[place["start"] : place["end"]] == cited["quote"]
    counts = json.loads(files["workspace.json"])["counts"]
    expected = {"documents": 2, "members": 2, "conversations": 2, "messages": 4}
    expected |= dict.fromkeys(("projects", "presets", "memories", "datasets"), 1)
    assert counts.items() >= expected.items()
    assert all(f"`{kind}.jsonl`" in files["README.md"].decode() for kind in counts)
    event = lines(files, "audit_events")[-1]
    assert event["details"] == {"operation": "exportWorkspace"}
    assert event["id"] in [item["id"] for item in ours.items("audit-events")]
    assert ok(ours.post("audit-events/verify", {}))["intact"]


def test_a_tool_leaves_without_its_secrets(remote_server, remote, endpoint, export):
    tool = remote.new_tool(f"{endpoint.url}/numbat", credentials={"X-Key": "dingo-1234"})
    files = export(remote.workspace_id, server=remote_server)
    assert {t["id"]: t["host"] for t in lines(files, "tools")}[tool] == endpoint.url.split("/")[2]
    assert not re.search(b"numbat|dingo|sealed", b"".join(files.values()))


def test_what_cannot_be_exported_is_named(admin, server, export, request):
    name = f"Twin {uuid4()}"
    first, second = admin.new_workspace(name), admin.new_workspace(name)
    with pytest.raises(BackupError, match=f"2 workspaces .*{first.workspace_id}"):
        export(name)
    ok(second.delete(""))
    with pytest.raises(BackupError, match="No workspace"):
        export(second.workspace_id)
    document = first.upload("lost.txt", b"It will be lost.")
    [original] = (server.data_dir / "objects" / first.workspace_id).glob("files/*")
    original.unlink()
    request.addfinalizer(lambda: original.write_bytes(b"It will be lost."))
    with pytest.raises(BackupError, match=f"{document['id']} is missing"):
        export(name)
    assert lines(export(first.workspace_id, True), "versions")[0]["original"] is None
