import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest

from infra.errors import InvalidInputError
from retrieval.paths import file_path
from tests.support.api import ok, refusal

TAKEN = 409, "PATH_TAKEN"


def put(client, path, text="Some words.", headers=None, key="", **fields):
    body = {"path": path, "text": text, **fields}
    return client.request("PUT", "files", body, headers=headers, key=key)


def batch(client, *documents):
    return client.post("document-batches", {"documents": [{"text": "A.", **d} for d in documents]})


def paths(client, **filters):
    found = ok(client.request("GET", "documents", params=filters))["items"]
    return sorted(document["path"] or "" for document in found)


def folders(client, **filters):
    found = client.items("document-folders", **filters)
    return [(folder["path"], folder["document_count"]) for folder in found]


@pytest.mark.parametrize(
    "given", ["/hr/é.md", "hr\\é.md", "./hr//./é.md", " hr / é.md ", "hr/e\u0301.md"]
)
def test_a_path_has_one_spelling(given):
    assert file_path(given) == "hr/é.md"


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("a/../b", "`..`"),
        ("a\\ .. \\b", "`..`"),
        ("a\nb", "U\\+000A"),
        ("fdp.\u202eexe", "U\\+202E"),
        ("é" * 513, "1026 bytes"),
        ("hr/", "name of a file"),
        (".", "name of a file"),
    ],
)
def test_a_bad_path_is_refused_with_its_cause(given, cause):
    with pytest.raises(InvalidInputError, match=cause):
        file_path(given)


def test_a_path_names_ones_own_document_within_a_project(remote):
    member, project = remote.new_key(), remote.new_project("WORKSPACE")
    first = member.upload("tmp1.txt", b"One.", path="\\hr\\report.txt")
    assert (first["path"], first["title"]) == ("hr/report.txt", "report.txt")
    assert member.submit("Two.", path="hr/report.txt")["document"]["id"] == first["id"]
    # Not even the workspace's owner replaces it by chance, and an external id decides alone.
    assert refusal(batch(remote, {"path": "hr/report.txt"})) == TAKEN
    declared = {"filename": "a.txt", "size_bytes": 1, "path": "hr/report.txt"}
    assert refusal(remote.post("uploads", declared)) == TAKEN
    clash = batch(member, {"path": "free.txt"}, {"path": "hr/report.txt", "external_id": "x"})
    assert clash.json()["error"]["details"]["fields"][0]["field"] == "documents.1"
    assert "documents.1.path" in batch(member, {}, {"path": "../a"}).json()["error"]["message"]
    other = remote.submit("Three.", path="hr/report.txt", project_id=project, external_id="x")
    address = f"documents/{other['document']['id']}"
    assert refusal(remote.patch(address, {"project_id": None})) == TAKEN
    remote.submit("Three.", external_id="x", path="a/b.txt")
    assert ok(remote.patch(address, {"project_id": None}))["title"] == "b.txt"
    assert refusal(remote.patch(address, {"path": "/hr/report.txt"})) == TAKEN
    ok(member.delete(f"documents/{first['id']}"))
    ok(remote.patch(address, {"path": "/hr/report.txt"}))
    assert paths(remote) == ["hr/report.txt"]


def test_listing_by_folder_and_pattern(remote):
    every = ["a.md", "hr/100%.md", "hr/1_0.txt", "hr/pay/[é].csv", "hr/pay/b.md", "hr-old/c.md"]
    ok(batch(remote, {}, *({"path": path} for path in every)))
    a, percent, line, bracket, b, c = every
    for filters, expected in [
        ({"path": "/hr//1_0.txt"}, [line]),
        ({"folder": "/"}, [a]),
        ({"folder": "hr/"}, [percent, line]),
        ({"folder": "hr", "recursive": True}, [percent, line, bracket, b]),
        ({"folder": "h"}, []),
        ({"folder": "hr", "pattern": "*.md"}, [percent]),
        ({"folder": "hr", "pattern": "**/*.md"}, [percent, b]),
        ({"pattern": "*.md"}, [a, percent, b, c]),
        ({"pattern": "/*.md"}, [a]),
        ({"pattern": "hr*/?.md"}, [c]),
        ({"pattern": "hr/pay/"}, [bracket, b]),
        ({"pattern": "hr/**/*.{txt,c?v}"}, [line, bracket]),
        ({"pattern": "[!a-b].md"}, [c]),
        ({"pattern": "hr[+-9]*/*"}, [c]),
        ({"pattern": unicodedata.normalize("NFD", "[[]é]*")}, [bracket]),
        ({"pattern": "???.csv"}, [bracket]),
        ({"pattern": "*%*"}, [percent]),
        ({"pattern": "1_*"}, [line]),
        ({"pattern": "\\w.md"}, []),
        ({"pattern": "(a|[b{"}, []),
        ({"q": "PAY/[É"}, [bracket]),
    ]:
        assert paths(remote, **filters) == sorted(expected), filters
    assert ok(remote.get("document-counts", folder="hr"))["total"] == 2
    for bad in ({"pattern": "*a" * 17}, {"pattern": "[z-a]"}, {"folder": "../x"}):
        assert refusal(remote.get("documents", **bad)) == (422, "VALIDATION_FAILED")
    assert folders(remote, limit=1) == [("hr", 4), ("hr-old", 1)]
    assert folders(remote, folder="\\hr") == [("hr/pay", 2)]
    assert remote.get("document-folders", cursor="?").status_code == 422


def test_what_is_hidden_is_not_listed_searched_or_overwritten(remote):
    member = remote.new_key()
    _, _, seen, _ = remote.add_all(
        [
            {"text": "Pump cuts.", "path": "layoffs/plan.md", "sensitivity": "RESTRICTED"},
            {"text": "Pump pay.", "path": "hr/pay.md", "project_id": remote.new_project()},
            {"text": "Pump leave.", "path": "hr/deep/leave.md"},
            {"text": "Pump manual.", "path": "hr.md"},
        ]
    )
    assert folders(member) == [("hr", 1)]
    assert member.found("pump", filters={"folder": "/hr/"}) == [seen]
    assert refusal(put(member, "layoffs/plan.md")) == TAKEN
    assert refusal(put(member, "hr/deep/leave.md")) == (403, "FORBIDDEN")
    hidden, missing = (
        put(member, path, headers={"If-Match": "*"}) for path in ("layoffs/plan.md", "none.md")
    )
    assert (hidden.status_code, missing.status_code) == (412, 412)
    assert hidden.json()["error"]["message"] == missing.json()["error"]["message"]


def test_writing_a_file_creates_versions_or_leaves_it(remote):
    readers = {"principal_ids": [remote.principal_id], "groups": []}
    table = "name;days\r\nAda;25\r\n"
    created = put(remote, "leave.csv", table, sensitivity="CONFIDENTIAL", readers=readers)
    remote.finished(ok(created, 202)["job"])
    uploaded = remote.upload("leave.csv", table.encode())
    address = f"documents/{created.json()['document']['id']}"
    texts = [
        ok(remote.get(f"{at}/text"))["text"] for at in (address, f"documents/{uploaded['id']}")
    ]
    assert (texts[0], ok(remote.get(address))["content_type"]) == (texts[1], "text/csv")
    assert remote.get(f"{address}/content").content == table.encode()

    unchanged = {"If-Match": created.headers["ETag"]}
    assert put(remote, "/leave.csv", table).headers["ETag"] == created.headers["ETag"]
    changed = ok(put(remote, "leave.csv", table + "Bo;28\r\n", unchanged, key="k"))["document"]
    assert (changed["sensitivity"], changed["readers"]) == ("CONFIDENTIAL", readers)
    ok(put(remote, "leave.csv", table + "Bo;28\r\n", unchanged, key="k"))
    assert refusal(put(remote, "leave.csv", "Late.", unchanged)) == (412, "VERSION_MISMATCH")
    assert refusal(put(remote, "leave.csv", "New.", {"If-None-Match": "*"})) == TAKEN
    assert len(remote.items(f"{address}/versions")) == 2
    for path, text, status in [("a.PDF", "A.", 422), ("a.md", " ", 422), ("a", "a" * 10**6, 413)]:
        assert put(remote, path, text).status_code == status


@pytest.mark.parametrize(("headers", "accepted"), [(None, 4), ({"If-None-Match": "*"}, 1)])
def test_concurrent_writes_to_a_new_path_make_one_document(remote, headers, accepted):
    with ThreadPoolExecutor(4) as threads:
        sent = list(threads.map(lambda n: put(remote, "a.md", f"Take {n}.", headers), range(4)))
    assert sorted(one.status_code for one in sent) == [202] * accepted + [409] * (4 - accepted)
    [document] = remote.items("documents")
    assert len(remote.items(f"documents/{document['id']}/versions")) == accepted
