"""How much longer the library's calls take at 50,000 documents than at 500, for a member.

python -m tests.benchmarks.library_speed [--size 50000] [--into DATA_DIR URL]

With `--into`, the large workspace is made in a running `citewell serve` and left there. Its
documents are copies of one, written straight to the tables. They open, but search finds none.
"""

import argparse
import http.client
import tempfile
import time
from pathlib import Path
from statistics import median
from urllib.parse import urlencode

import psycopg

from infra.embedded_postgres import EmbeddedPostgres
from tests.support.api import Client, ok
from tests.support.server import Server

SMALL, ROUNDS, FAILURES, FEW = 500, 25, 5, 20
# As many wildcards as are allowed, and no text that would rule a path out early.
COSTLY = "**[a-m]**[n-z]**[a-m]**[n-z]**[0-9]?????[A-Z]"

# A member may read four in five: a tenth is above its clearance, and a tenth in a closed project.
COPIES = """
    WITH made AS (
        SELECT n, gen_random_uuid() AS id, gen_random_uuid() AS version,
            now() - n * interval '10 minutes' AS at, n %% (%(size)s / %(failures)s) = 0 AS failed,
            (ARRAY['Travel policy', 'Pump manual', 'Quarterly report', 'Supplier contract',
                'Meeting notes', 'Safety data sheet', 'Release plan'])[n %% 7 + 1] AS topic
        FROM generate_series(1, %(size)s) n
    ), documents_made AS (
        INSERT INTO documents (workspace_id, id, created_at, updated_at, created_by, title,
            external_id, source, sensitivity, project_id, latest_version_id, current_version_id,
            path)
        SELECT d.workspace_id, made.id, at, at, d.created_by, topic || ' ' || n, 'drive/' || n,
            'Source ' || n %% 13, CASE n %% 10 WHEN 1 THEN 'RESTRICTED' ELSE 'INTERNAL' END,
            CASE n %% 10 WHEN 2 THEN %(closed)s::uuid WHEN 3 THEN %(open)s::uuid END,
            version, CASE WHEN NOT failed THEN version END,
            CASE WHEN n %% (%(size)s / %(few)s) = 7 THEN 'Board'
                ELSE 'Department ' || n %% 11 || '/' || 2000 + n %% 23 END
                || '/' || replace(lower(topic), ' ', '-') || '-' || n || '.txt'
        FROM made, documents d WHERE d.id = %(document)s
    ), versions_made AS (
        INSERT INTO document_versions (workspace_id, id, created_at, document_id, number, status,
            error, filename, content_type, size_bytes, sha256, current_from, analysis_version,
            embedding_space)
        SELECT v.workspace_id, version, at, made.id, 1,
            CASE WHEN failed THEN 'FAILED' ELSE 'READY' END,
            CASE WHEN failed THEN '{"code": "NO_TEXT", "message": "It is blank."}'::jsonb END,
            replace(lower(topic), ' ', '-') || '-' || n || '.txt', v.content_type, v.size_bytes,
            v.sha256, CASE WHEN NOT failed THEN at END, v.analysis_version, v.embedding_space
        FROM made, document_versions v WHERE v.id = %(version)s
    ), jobs_made AS (
        INSERT INTO jobs (workspace_id, id, kind, queue, subject_id, arguments, status, finished_at)
        SELECT j.workspace_id, gen_random_uuid(), j.kind, j.queue, version,
            jsonb_build_object('document_id', made.id),
            CASE WHEN failed THEN 'FAILED' ELSE 'SUCCEEDED' END, at
        FROM made, jobs j WHERE j.id = %(job)s
    )
    INSERT INTO version_contents (workspace_id, version_id, original, text, structure)
    SELECT c.workspace_id, version, c.original, c.text, c.structure
    FROM made, version_contents c WHERE c.version_id = %(version)s
"""


def library(admin, database, size):
    """Return a member of a new workspace of that size, and its calls by name."""
    owner = admin.new_workspace(f"{size:,} documents")
    job = owner.finished(owner.submit("Staff get 25 days of paid leave a year.")["job"])
    ids = {"job": job["id"], "document": job["document_id"], "version": job["version_id"]}
    projects = {"closed": owner.new_project(), "open": owner.new_project("WORKSPACE")}
    database.execute(COPIES, {"size": size, "failures": FAILURES, "few": FEW, **ids, **projects})
    database.execute("VACUUM ANALYZE documents, document_versions, jobs")
    member, cursor = owner.new_key("MEMBER"), {}
    for _ in range(size * 7 // 10 // 200):
        cursor = {"cursor": ok(member.get("documents", limit=200, **cursor))["next_cursor"]}
    return member, {
        "first page": "documents",
        "deep page": f"documents?{urlencode(cursor)}",
        f"status=FAILED, {FAILURES} hits": "documents?status=FAILED",
        "q, many hits": "documents?q=pump",
        "q, no hit": "documents?q=zeppelin",
        "counts": "document-counts",
        "counts with q": "document-counts?q=pump",
        "sources": "document-sources",
        "one path": "documents?path=Board/travel-policy-7.txt",
        f"a folder of {FEW}": "documents?folder=Board",
        "a folder with 1 in 11, recursive": "documents?folder=Department+3&recursive=true",
        "the top folder, no hit": "documents?folder=/",
        "pattern, many hits": "documents?pattern=pump-*.txt",
        "pattern, no hit": "documents?pattern=*.pdf",
        "pattern with a folder": "documents?pattern=Board/**/*.txt",
        "costly pattern, no hit": f"documents?{urlencode({'pattern': COSTLY})}",
        "subfolders of the top": "document-folders",
        "subfolders of 1 in 11": "document-folders?folder=Department+3",
    }


def milliseconds(member, path):
    connection = http.client.HTTPConnection(member.url.removeprefix("http://"))
    headers = {"Authorization": f"Bearer {member.token}"}
    began = time.perf_counter()
    connection.request("GET", f"/v1/workspaces/{member.workspace_id}/{path}", headers=headers)
    response = connection.getresponse()
    body = response.read()
    elapsed = time.perf_counter() - began
    connection.close()
    assert response.status == 200, body
    return elapsed * 1000


def compare(admin, database, size):
    libraries = [library(admin, database, count) for count in (SMALL, size)]
    print(f"| Call | {SMALL}, ms | {size:,}, ms | Ratio |\n|---|---|---|---|")
    for name in libraries[0][1]:
        # In turns, so that a busy moment slows both alike.
        rounds = [[milliseconds(m, calls[name]) for m, calls in libraries] for _ in range(ROUNDS)]
        small, large = map(median, zip(*rounds, strict=True))
        print(f"| {name} | {small:.1f} | {large:.1f} | {large / small:.1f} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=50_000)
    parser.add_argument("--into", nargs=2, metavar=("DATA_DIR", "URL"))
    arguments = parser.parse_args()
    if arguments.into:
        data_dir, url = Path(arguments.into[0]), arguments.into[1].rstrip("/")
        admin = Client(url, (data_dir / "admin-token").read_text().strip())
        with psycopg.connect(EmbeddedPostgres(data_dir).url, autocommit=True) as database:
            member, _ = library(admin, database, arguments.size)
        print(f"The administrator owns workspace {member.workspace_id}.")
        return
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder)) as server,
        psycopg.connect(server.owner_database_url, autocommit=True) as database,
    ):
        compare(Client(server.url, server.token), database, arguments.size)


if __name__ == "__main__":
    main()
