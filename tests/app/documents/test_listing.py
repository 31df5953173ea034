import pytest

from tests.support.api import ok


@pytest.fixture(scope="module")
def library(admin):
    """A member, who may not read the one document that is RESTRICTED."""
    owner = admin.new_workspace()
    owner.add_all(
        [
            {"text": "a", "title": "Über 100% sure", "source": "wiki", "sensitivity": "PUBLIC"},
            {"text": "b", "title": "1000 pumps", "external_id": "HR/a_b", "source": "drive"},
            {"text": "c", "title": "Secret pumps", "source": "vault", "sensitivity": "RESTRICTED"},
        ]
    )
    owner.upload("Broken-Pump.pdf", b"%PDF-1.7 x", title="Scan", source="drive")
    return owner.new_key()


@pytest.mark.parametrize(
    ("filters", "titles"),
    [
        ({}, {"Über 100% sure", "1000 pumps", "Scan"}),
        ({"q": "PUMP"}, {"1000 pumps", "Scan"}),
        ({"q": "über"}, {"Über 100% sure"}),
        ({"q": "100%"}, {"Über 100% sure"}),
        ({"q": "_"}, {"1000 pumps"}),
        ({"q": "hr/"}, {"1000 pumps"}),
        ({"q": "\\"}, set()),
        ({"sensitivity": "PUBLIC"}, {"Über 100% sure"}),
        ({"sensitivity": "RESTRICTED"}, set()),
    ],
)
def test_lists_and_counts_agree(library, filters, titles):
    assert {item["title"] for item in library.items("documents", **filters)} == titles
    counts = {
        status.lower(): len(library.items("documents", status=status, **filters))
        for status in ("INGESTING", "READY", "FAILED")
    }
    assert ok(library.get("document-counts", **filters)) == {"total": len(titles), **counts}
    assert counts["failed"] == ("Scan" in titles)


def test_sources_are_those_of_readable_documents(library):
    assert ok(library.get("document-sources")) == {"items": ["drive", "wiki"]}


def test_pages_hold_every_hit_however_far_apart(owner):
    hits = (0, 1, 25, 49)
    texts = [{"text": "a", "title": f"{'hit' if n in hits else 'x'} {n}"} for n in range(50)]
    ok(owner.post("document-batches", {"documents": texts}))
    everything = [item["title"] for item in owner.items("documents", limit=200)]
    found = [item["title"] for item in owner.items("documents", q="hit", limit=1)]
    assert found == [title for title in everything if "hit" in title]
    assert len(found) == len(hits)


def test_a_document_shows_its_job_until_that_ends(owner, database):
    accepted = owner.submit("Pumps last two years.")
    job = accepted["job"]
    assert accepted["document"]["job"] == {"id": job["id"], "stage": None, "progress": 0}
    owner.finished(job)
    assert owner.items("documents")[0]["job"] is None
    halfway = "UPDATE jobs SET finished_at = NULL, stage = 'READING', progress = 0.5 WHERE id = %s"
    database.execute(halfway, [job["id"]])
    [document] = owner.items("documents")
    assert document["job"] == {"id": job["id"], "stage": "READING", "progress": 0.5}
