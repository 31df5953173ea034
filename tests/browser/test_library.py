import re

from playwright.sync_api import expect

from tests.support.api import ok
from tests.support.browser import MARKUP, assert_accessible, visit, visit_as
from tests.support.people import new_person


def button(place, name):
    return place.get_by_role("button", name=name, exact=True)


def drop(page, path):
    """As the desktop does it, since a script cannot make the entries of a folder."""
    browser = page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
    for step in ("dragEnter", "dragOver", "drop"):
        browser.send("Input.dispatchDragEvent", {"type": step, "x": 800, "y": 40, "data": data})


def choose(page, name, filename, content):
    with page.expect_file_chooser() as chooser:
        button(page, name).press("Enter")
    chooser.value.set_files({"name": filename, "mimeType": "text/plain", "buffer": content})


def pick(page, label, option):
    page.get_by_role("dialog").get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).click()


def test_a_dropped_folder_is_followed_retried_replaced_and_restricted(page, remote, tmp_path):
    folder = tmp_path / "Handbook"
    (folder / ".git").mkdir(parents=True)
    for name in (".git/config", "Thumbs.db", "~$leave.docx"):
        (folder / name).write_text("Litter.")
    (folder / "leave.txt").write_text("Staff get 25 days of paid leave.")
    (folder / "broken.pdf").write_bytes(b"%PDF-1.7\nno more")
    visit_as(page, remote, "MEMBER", "library", clearance="RESTRICTED")
    expect(page.get_by_text("Drop files or folders here")).to_be_visible()

    drop(page, folder)
    expect(page.get_by_text("3 hidden, system or empty items skipped")).to_be_visible()
    pick(page, "Sensitivity", "Confidential")
    assert remote.items("documents") == []
    button(page, "Add 2 files").click()
    uploads = page.get_by_role("region", name="Uploads")
    expect(uploads).to_contain_text("1 file ready, 1 failed")
    broken, leave = sorted(remote.items("documents"), key=lambda one: one["filename"])
    assert (leave["status"], leave["sensitivity"]) == ("READY", "CONFIDENTIAL")
    rows = page.get_by_role("list", name="Documents").get_by_role("listitem")
    expect(rows.filter(has_text="broken.pdf")).to_contain_text(broken["error"]["message"])
    assert_accessible(page)
    with page.expect_response("**/ingestion-jobs") as retried:
        button(page, "Retry broken.pdf").click()
    assert remote.finished(retried.value.json())["error"]["code"] == "CORRUPT_FILE"

    # Dropped again at the usual level: a new version, which stays confidential.
    (folder / "broken.pdf").unlink()
    (folder / "leave.txt").write_text("Staff get 28 days of paid leave.")
    drop(page, folder)
    button(page, "Add 1 file").click()
    expect(uploads).to_contain_text("1 new version")
    path = f"documents/{leave['id']}"
    assert ok(remote.get(path))["sensitivity"] == "CONFIDENTIAL"

    page.get_by_label("Search by name").fill("LEAVE")
    expect(rows).to_have_count(1)
    page.get_by_role("link", name="leave.txt").click()
    expect(page).to_have_url(re.compile(rf"{leave['id']}\?q=LEAVE"))
    panel = page.get_by_role("complementary", name="Document")
    panel.get_by_role("tab", name="Versions").click()
    choose(page, "Upload a new version", "leave.txt", b"Staff get 30 days of paid leave.")
    expect(panel).to_contain_text("Version 3Current")
    assert "30 days" in ok(remote.get(f"{path}/text"))["text"]

    button(panel, "Edit").click()
    pick(page, "Sensitivity", "Restricted")
    button(page, "Save").click()
    expect(rows).to_contain_text("Restricted")
    assert ok(remote.get(path))["sensitivity"] == "RESTRICTED"
    assert len(remote.items("documents")) == 2


def test_two_people_keep_their_files_apart_and_a_viewer_only_reads(page, remote):
    name = f"{MARKUP}.txt"
    busy = [{"status": 429, "json": {}}, {"status": 502}]
    keys = []

    def obstruct(route):
        keys.append(route.request.headers["idempotency-key"])
        route.fulfill(**busy.pop()) if busy else route.continue_()

    page.route("**/documents", obstruct)
    for role in ("MEMBER", "CURATOR"):
        visit_as(page, remote, role, "library")
        # An empty library has its choices on the screen, and needs no dialog.
        empty = bool(busy)
        choose(page, "Choose files" if empty else "Add files", name, f"By a {role}.".encode())
        if not empty:
            button(page, "Add 1 file").click()
        expect(page.get_by_text("1 file ready")).to_be_visible()
    assert (len(keys), len(set(keys)), len(remote.items("documents"))) == (4, 2, 2)

    choose(page, "Add files", "large.txt", b"word " * 100_000)
    button(page, "Add 1 file").click()
    expect(page.get_by_role("region", name="Uploads")).to_contain_text("larger than the limit")

    visit(page, new_person(remote, "VIEWER"), "library")
    page.get_by_role("link", name=name).first.click()
    expect(page.get_by_role("heading", name=name)).to_be_visible()
    page.get_by_role("tab", name="Versions").click()
    expect(page.get_by_role("link", name="Download version 1")).to_be_visible()
    controls = page.get_by_role("main").get_by_role(
        "button", name=re.compile("Add|Upload|Edit|Delete")
    )
    expect(controls).to_have_count(0)
    assert_accessible(page)
