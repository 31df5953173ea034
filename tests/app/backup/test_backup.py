import hashlib
import io
import os
import subprocess
import tarfile
from types import SimpleNamespace
from uuid import uuid4

import httpx2
import psycopg
import pytest
from psycopg.conninfo import make_conninfo

from app.backup import snapshot
from app.backup.archive import Writer
from app.backup.drafts import whole_or_absent
from app.backup.faults import BackupError, explained
from app.backup.restoring import restore_from
from app.backup.saving import save
from app.cluster.connecting import newest_revision
from app.migrations import prepare_database
from app.settings import Settings
from infra.embedded_postgres import EmbeddedPostgres
from infra.errors import OutageError
from infra.storage.folder import FolderStorage
from tests.support.api import Client, ok
from tests.support.s3 import S3Server
from tests.support.server import CITEWELL, Server, wait_for

NOTE = "Die Brücke über den Fluss wurde 1932 gebaut.\n".encode()
QUESTION = "When was the lighthouse painted?"
LOGGED_TABLES = """
    SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace
        AND relkind IN ('r', 'S') AND relpersistence = 'p'
"""
SCHEMA = """
    SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
    UNION ALL SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint
        WHERE connamespace = 'public'::regnamespace
    UNION ALL SELECT relname || relforcerowsecurity FROM pg_class WHERE relrowsecurity
    ORDER BY 1
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """Its own instance, as other tests damage the shared one on purpose."""
    with Server(tmp_path_factory.mktemp("source")) as server:
        admin = Client(server.url, server.token)
        owner, gone = admin.new_workspace(), admin.new_workspace()
        owner.add("The lighthouse was painted red in 1911.\tBack\\slash")
        file = owner.upload("brücke.txt", NOTE)
        owner.ask(QUESTION)
        pending = ok(owner.post("uploads", {"filename": "late.txt", "size_bytes": 4}))
        target = pending["target"]["url"]
        httpx2.put(target, content=b"late", trust_env=False, timeout=60).raise_for_status()
        ok(gone.delete(""))
        with psycopg.connect(server.owner_database_url, autocommit=True) as database:
            busy = "SELECT FROM jobs WHERE due_at < now() + '1 hour'"
            wait_for(lambda: not database.execute(busy).rowcount)
            yield SimpleNamespace(
                server=server,
                settings=Settings(data_dir=server.data_dir),
                database=database,
                key=(server.data_dir / "secret-key").read_text().strip(),
                owner=owner,
                file=file,
                pending=pending,
            )


@pytest.fixture(scope="module")
def archive(source, tmp_path_factory):
    return backed_up(source.settings, tmp_path_factory.mktemp("archive") / "backup.tar")


@pytest.fixture
def external(source, tmp_path):
    """A database under another name, whose owner is bound by row-level security."""
    name = f"other_{uuid4().hex}"
    source.database.execute(f"CREATE ROLE {name} LOGIN CREATEROLE PASSWORD 'owner'")
    source.database.execute(f"CREATE DATABASE {name} OWNER {name}")
    superuser = make_conninfo(source.server.owner_database_url, dbname=name)
    with psycopg.connect(superuser, autocommit=True) as database:
        database.execute("CREATE EXTENSION vector")
        url = make_conninfo(superuser, user=name, password="owner")
        settings = Settings(database_url=url, data_dir=tmp_path / "external")
        yield SimpleNamespace(url=url, database=database, settings=settings)


def backed_up(settings, path, allow_missing=False):
    with explained(), whole_or_absent(path, overwrite=False) as draft:
        save(settings, draft, allow_missing)
    return path


def restored(settings, path):
    with explained():
        return restore_from(settings, path)


def citewell(server, *arguments):
    command = [*CITEWELL, *map(str, arguments)]
    # The service's settings can name a metrics port, which it has taken.
    env = {**server.env, "CITEWELL_METRICS_PORT": str(server.port)}
    return subprocess.run(command, env=env, capture_output=True, text=True)


def contents(database):
    """All but the jobs, which the worker adds to by itself."""
    rows = "SELECT t::text FROM {} t ORDER BY 1"
    database.execute("SET timezone = 'UTC'")
    names = {name for (name,) in database.execute(LOGGED_TABLES)} - {"jobs"}
    tables = {name: database.execute(rows.format(name)).fetchall() for name in names}
    return {**tables, "schema": database.execute(SCHEMA).fetchall()}


def rewritten(archive, path, change):
    """With right checksums. `change` edits a dict of the members."""
    with tarfile.open(archive) as tar:
        members = {item.name: tar.extractfile(item).read() for item in tar.getmembers()[1:-1]}
    change(members)
    with path.open("wb") as file:
        writer = Writer(file, io.BytesIO())
        for name, content in members.items():
            writer.add_bytes(name, content)
        writer.finish()
    return path


def test_an_instance_moves_to_external_services_and_back(source, external, tmp_path, monkeypatch):
    monkeypatch.setattr(snapshot, "PART_BYTES", 1000)
    owner, first, second = source.owner, tmp_path / "first.tar", tmp_path / "second.tar"
    results, before = owner.search(QUESTION), contents(source.database)
    made = citewell(source.server, "backup", first, "--data-dir", source.server.data_dir)
    assert made.returncode == 0, made.stderr
    assert first.stat().st_mode & 0o777 == 0o600
    assert source.key not in made.stdout + made.stderr

    with S3Server() as s3:
        for name, value in s3.env.items():
            monkeypatch.setenv(name, value)
        bucket = s3.new_bucket()
        services = {"database_url": external.url, "storage_url": f"s3://{bucket}/moved"}
        for wrong, problem in ((None, "is not set"), ("x" * 32, "is not the key")):
            with pytest.raises(BackupError, match=f"CITEWELL_SECRET_KEY {problem}"):
                restored(Settings(**services, secret_key=wrong), first)
        assert not s3.keys(bucket)
        settings = Settings(**services, secret_key=source.key, admin_token=source.server.token)
        restored(settings, first)
        assert len(s3.keys(bucket, "moved/")) == 2
        assert contents(external.database) == before
        analysed = "SELECT FROM pg_stats WHERE tablename = 'chunks'"
        assert external.database.execute(analysed).rowcount
        backed_up(settings, second)

    home = tmp_path / "home"
    done = citewell(source.server, "restore", second, "--data-dir", home)
    assert done.returncode == 0, done.stderr
    backed_up(Settings(data_dir=home), tmp_path / "stopped.tar")
    with Server(home) as server, psycopg.connect(server.owner_database_url) as database:
        assert contents(database) == before
        again = Client(server.url, source.server.token, owner.workspace_id)
        assert again.search(QUESTION) == results
        assert ok(again.post("/v1/instance/audit-logs/verify", {}))["intact"]
        assert again.get(f"documents/{source.file['id']}/content").content == NOTE
        completed = ok(again.post(f"uploads/{source.pending['id']}/complete"))
        assert again.finished(completed["job"])["status"] == "SUCCEEDED"
        with pytest.raises(BackupError, match="in use"):
            restored(Settings(data_dir=home), second)


def test_a_purge_during_the_backup_leaves_it_whole(source, external, tmp_path, monkeypatch):
    owner, get, added = source.owner, FolderStorage.get, []
    doomed = owner.upload("doomed.txt", b"Soon to be erased.")["id"]

    def get_after_purge(storage, key):
        if not added:
            added.append(owner.upload("new.txt", b"It came meanwhile.")["id"])
            ok(owner.delete(f"documents/{doomed}"))
            left = "SELECT FROM documents WHERE id = %s"
            wait_for(lambda: not source.database.execute(left, [doomed]).rowcount)
        return get(storage, key)

    monkeypatch.setattr(FolderStorage, "get", get_after_purge)
    restored(external.settings, backed_up(source.settings, tmp_path / "backup.tar"))
    query = "SELECT document_id::text, object_key, sha256 FROM document_versions"
    files = external.database.execute(f"{query} WHERE object_key IS NOT NULL").fetchall()
    assert {row[0] for row in files} == {source.file["id"], *added}
    for _, key, sha256 in files:
        stored = (external.settings.data_dir / "objects" / key).read_bytes()
        assert hashlib.sha256(stored).hexdigest() == sha256
    ok(owner.delete(f"documents/{added[0]}"))


def test_no_backup_is_partial_without_saying_so(source, archive, external, tmp_path):
    restored(external.settings, archive)
    out = tmp_path / "out"
    out.mkdir()

    def refused(settings, why):
        with pytest.raises(BackupError, match=why):
            backed_up(settings, out / "backup.tar")
        assert not os.listdir(out)

    refused(Settings(data_dir=tmp_path / "nothing"), "There is no instance")
    refused(Settings(data_dir=source.server.data_dir, secret_key="x" * 32), "secret key is not")
    [original] = external.settings.data_dir.glob("objects/*/files/*")
    original.write_bytes(b"rot")
    refused(external.settings, f"{source.file['id']} .* is damaged")
    original.unlink()
    refused(external.settings, f"{source.file['id']} .* is missing")
    assert b'"lost_files": 1' in backed_up(external.settings, tmp_path / "b", True).read_bytes()
    external.database.execute("DROP POLICY backup ON messages")
    refused(external.settings, "hides rows of the table messages")
    with pytest.raises(BackupError, match="exists"):
        backed_up(source.settings, archive)


def test_a_bad_file_is_refused_before_anything_changes(archive, tmp_path):
    whole, bad = archive.read_bytes(), tmp_path / "bad.tar"

    def refused(path, why):
        with pytest.raises(BackupError, match=why):
            restored(Settings(data_dir=tmp_path / "target"), path)
        assert os.listdir(tmp_path) == ["bad.tar"]

    for content, why in (
        (b"", "not one that"),
        (b"PK\3\4" + whole, "not one that"),
        (whole[:1024], "cut short"),
        (whole[: len(whole) // 2], "cut short"),
        (whole[:-2000], "cut short"),
        (whole.replace(b"1932", b"1933"), "checksum of files/"),
        (whole.replace(b"database/chunks", b"database/chunkz", 1), "header is broken"),
    ):
        bad.write_bytes(content)
        refused(bad, why)

    def from_the_future(members):
        now = f'"{newest_revision()}"'.encode()
        members["manifest.json"] = members["manifest.json"].replace(now, b'"9999"')

    refused(rewritten(archive, bad, from_the_future), "newer release")
    refused(rewritten(archive, bad, lambda m: m.update({"files/../../x": b""})), "under a name")
    refused(tmp_path / "absent", "No such file")


def test_a_failed_restore_can_be_repeated_and_a_used_target_is_refused(
    source, archive, external, monkeypatch
):
    put, settings = FolderStorage.put, external.settings

    def put_and_fail(storage, key, content):
        put(storage, key, content)
        if "/files/" in key:
            raise OutageError("The file store is unavailable.")

    with monkeypatch.context() as patched:
        patched.setattr(FolderStorage, "put", put_and_fail)
        with pytest.raises(BackupError, match="unavailable"):
            restored(settings, archive)
    service_url = prepare_database(external.url, source.key)
    shared = Settings(database_url=external.url, data_dir=settings.data_dir.with_name("shared"))
    (shared.data_dir / "objects").mkdir(parents=True)
    (shared.data_dir / "objects" / "theirs").touch()
    with pytest.raises(BackupError, match="already holds files"):
        restored(shared, archive)
    restored(settings, archive)
    with pytest.raises(BackupError, match="already holds data"):
        restored(settings, archive)
    with psycopg.connect(service_url), pytest.raises(BackupError, match="in use"):
        restored(settings, archive)


def test_an_older_schema_is_restored_and_then_migrated(source, external, tmp_path):
    name, workspace_id = f"old_{uuid4().hex}", uuid4()
    source.database.execute(f"CREATE DATABASE {name}")
    url = EmbeddedPostgres(source.server.data_dir).url_of(name)
    prepare_database(url, source.key, "0001")
    with psycopg.connect(url) as old:
        old.execute("INSERT INTO workspaces (id, name) VALUES (%s, 'Old')", [workspace_id])
        old.execute(
            "INSERT INTO jobs (workspace_id, id, kind, queue, subject_id, arguments, status,"
            " attempts, lease_id, due_at) SELECT id, id, 'INGEST', 'ingestion', id, '{}',"
            " 'RUNNING', 1, id, now() + '1 day' FROM workspaces"
        )
    path = backed_up(Settings(database_url=url, data_dir=source.server.data_dir), tmp_path / "old")
    prepare_database(external.url, source.key)
    restored(external.settings, path)
    found = external.database.execute(
        "SELECT name, second_person, version_num, status, attempts, due_at <= now()"
        " FROM workspaces, alembic_version, jobs"
    )
    assert found.fetchall() == [("Old", False, newest_revision(), "QUEUED", 0, True)]
    assert contents(external.database)["schema"] == contents(source.database)["schema"]
