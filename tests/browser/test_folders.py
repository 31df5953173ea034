from playwright.sync_api import expect

from tests.browser.test_library import button, drop
from tests.support.api import ok
from tests.support.browser import assert_accessible, visit
from tests.support.people import new_person


def test_folders_are_dropped_browsed_written_to_and_rearranged(page, remote, tmp_path):
    person = new_person(remote, "MEMBER")
    early = person.submit("Old.", external_id=f"{person.principal_id}::Handbook/hr/leave.txt")
    leave = f"documents/{early['document']['id']}"
    remote.submit("Another person's.", path="Handbook/map.txt")
    folder = tmp_path / "Handbook"
    (folder / "hr").mkdir(parents=True)
    (folder / "hr/leave.txt").write_bytes(b"Leave\r\n25 days.")
    (folder / "map.txt").write_text("Mine.")
    visit(page, person, "library")
    rows = page.get_by_role("list", name="Documents").get_by_role("listitem")
    expect(rows).to_have_count(2)

    drop(page, folder)
    button(page, "Add 2 files").click()
    expect(page.get_by_role("region", name="Uploads")).to_contain_text("2 files ready")
    assert {document["path"] for document in remote.items("documents")} == {
        "Handbook/hr/leave.txt",
        "Handbook/map.txt",
        "Handbook/map (2).txt",
    }

    page.get_by_role("link", name="Handbook 3 documents").click()
    expect(rows).to_have_count(2)
    assert_accessible(page)
    page.get_by_label("Filter by pattern").fill("l*.txt")
    expect(rows).to_have_count(1)
    page.get_by_role("link", name="leave.txt").click()
    button(page, "Edit the text").click()
    text = page.get_by_role("textbox", name="Text", exact=True)
    text.fill("Leave\n30 days.")
    ok(remote.patch(leave, {"source": "Meanwhile"}))
    with page.expect_response(f"**/{leave}"):
        button(page, "Save a new version").click()
    expect(page.get_by_text("Someone changed this document")).to_be_visible()
    button(page, "Save a new version").click()
    expect(page.get_by_role("complementary", name="Document")).to_contain_text("30 days")
    assert remote.get(f"{leave}/content").content == b"Leave\r\n30 days."

    button(page, "Edit").click()
    page.get_by_label("Path").fill("Archive/leave.txt")
    button(page, "Save").click()
    expect(page.get_by_text("No documents match")).to_be_visible()

    button(page, "New text").click()
    page.get_by_label("Path").fill("Handbook/map.txt")
    text.fill("A plan.")
    button(page, "Create").click()
    expect(page.get_by_text("Another document has this path")).to_be_visible()
    page.get_by_label("Path").fill("Handbook/plan.md")
    button(page, "Create").click()
    expect(page.get_by_role("heading", name="plan.md")).to_be_visible()
