from io import BytesIO
from pathlib import Path

import pytest
from PIL import Image

from tests.support.api import ok, refusal
from tests.support.pdfs import make_pdf, new_pdf
from tests.support.people import new_person
from tests.support.server import wait_for

PAGES = ["Pumps have a warranty of two years.", "Valves are checked in spring.", *["Notes."] * 5]


@pytest.fixture(scope="module")
def author(admin):
    return admin.new_workspace()


@pytest.fixture(scope="module")
def manual(author):
    return f"documents/{author.upload('manual.pdf', make_pdf(PAGES))['id']}"


def size_of(response):
    assert response.headers["Content-Type"] == "image/webp", response.text
    return Image.open(BytesIO(response.content)).size


def test_a_citation_leads_to_its_place_on_its_page(author, manual):
    [found] = author.search("valves in spring", limit=1)
    span = {name: found["locator"][name] for name in ("start", "end")}
    shown = ok(author.get(f"{manual}/boxes", **span, version_id=found["version_id"]))
    [page] = shown["pages"]
    assert (shown["page_count"], page["page"], round(page["width"])) == (7, 2, 595)
    [box] = page["boxes"]
    assert (box["left"], box["top"]) == pytest.approx((0.052, 0.034), abs=0.005)


def test_a_span_over_two_pages(author, manual):
    pages = ok(author.get(f"{manual}/boxes", start=25, end=43))["pages"]
    assert [(page["page"], len(page["boxes"])) for page in pages] == [(1, 1), (2, 1)]


def test_a_session_gets_pictures_that_are_audited_and_drawn_elsewhere(server, author, manual):
    browser = new_person(author, "VIEWER")
    assert size_of(browser.get(f"{manual}/page-image")) == (1200, 1698)
    assert size_of(browser.get(f"{manual}/page-image", page=7, width=300))[0] == 300
    details = [event["details"] for event in author.items("audit-events", action="DOCUMENT_READ")]
    assert {d["page"] for d in details if d["operation"] == "getPageImage"} >= {1, 7}
    if (maps := Path(f"/proc/{server.api_pid()}/maps")).exists():
        assert "pdfium" not in maps.read_text()


def test_a_tall_page_comes_narrower(author):
    pdf = new_pdf()
    pdf.add_page(format=(200, 8000))
    pdf.text(10, 20, "A long receipt.")
    document = author.upload("receipt.pdf", bytes(pdf.output()))
    assert size_of(author.get(f"documents/{document['id']}/page-image")) == (100, 4000)


@pytest.mark.parametrize(
    "query",
    [
        "page-image?page=8",
        "page-image?width=2401",
        "boxes?start=5&end=5",
        "boxes?start=0&end=999",
        f"boxes?start={10**30}&end={10**30 + 1}",
        "boxes?start=0&end=100",
    ],
)
def test_out_of_range(author, manual, query):
    assert refusal(author.get(f"{manual}/{query}")) == (422, "VALIDATION_FAILED")


def test_documents_with_nothing_to_show(author):
    for content, code in ((b"Plain words.", "NO_PAGES"), (b"%PDF-1.7 x", "DOCUMENT_NOT_READY")):
        path = f"documents/{author.upload('file', content)['id']}"
        assert refusal(author.get(f"{path}/page-image")) == (409, code)
        assert refusal(author.get(f"{path}/boxes", start=0, end=1)) == (409, code)


def test_an_attachment_shows_to_its_author_alone(author):
    path = f"documents/{author.attach(author.new_conversation(), 'a.pdf', make_pdf(PAGES[:1]))}"
    wait_for(lambda: ok(author.get(path))["status"] == "READY")
    assert ok(author.get(f"{path}/boxes", start=0, end=5))["pages"][0]["boxes"]
    assert size_of(author.get(f"{path}/page-image", width=100))[0] == 100
    assert not ok(author.get(path))["editable"]
    assert author.new_key("OWNER", "RESTRICTED").get(f"{path}/page-image").status_code == 404


def test_a_file_that_has_been_damaged_fails_alone(server, database, author, manual):
    document = author.upload("other.pdf", make_pdf(["Soon to be damaged."]))
    query = "SELECT object_key FROM document_versions WHERE document_id = %s"
    [(key,)] = database.execute(query, [document["id"]])
    stored = server.data_dir / "objects" / key
    whole = stored.read_bytes()
    stored.write_bytes(b"%PDF-1.7 x")
    try:
        response = author.get(f"documents/{document['id']}/page-image")
    finally:
        # Other tests back up this instance, and a backup refuses a damaged file.
        stored.write_bytes(whole)
    assert refusal(response) == (409, "PAGE_UNREADABLE")
    assert size_of(author.get(f"{manual}/page-image", width=100))


@pytest.mark.parametrize(
    ("name", "content", "declared"),
    [
        ("a.html", b"<!doctype html><p>Hello</p><script>go()</script>", "text/html"),
        (
            "a.svg",
            b'<svg xmlns="http://www.w3.org/2000/svg"><script/></svg>',
            "image/svg+xml",
        ),
        ("a.png", b"<!doctype html><p>Hello</p>", "image/png"),
    ],
)
def test_markup_is_never_served_as_a_page(author, name, content, declared):
    files = {"file": (name, content, declared)}
    attachments = f"conversations/{author.new_conversation()}/attachments"
    uploaded = ok(author.post("documents", files=files))["document"]
    for document in (uploaded, ok(author.post(attachments, files=files))):
        path = f"documents/{document['id']}"
        wait_for(lambda path=path: ok(author.get(path))["status"] != "INGESTING")
        download = author.get(f"{path}/content")
        assert download.content == content
        assert download.headers["Content-Type"] in ("application/octet-stream", "text/plain")
        assert download.headers["Content-Disposition"].startswith("attachment;")
        assert download.headers["Content-Security-Policy"] == "sandbox"
        assert download.headers["X-Content-Type-Options"] == "nosniff"
        for route in ("text", "page-image", "boxes?start=0&end=1"):
            assert author.get(f"{path}/{route}").headers["Content-Type"] == "application/json"
