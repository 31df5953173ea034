from playwright.sync_api import expect

from tests.support.api import ok
from tests.support.browser import MARKUP, assert_accessible, visit_as

QUESTION = "paid leave"
LEAVE = "Every employee gets {} days of paid leave a year, and asks a manager two weeks ahead."


def test_a_filtered_search_is_kept_in_the_address_and_explains_its_order(owner, page):
    owner.add(LEAVE.format(20), title="Handbook", external_id="handbook", source="wiki")
    wiki = {
        "Sickness": f"Sick leave is paid for six weeks. {MARKUP}",
        "Holidays": "".join(f"Office {n} closes on day {n}.\n" for n in range(9)) + "All are paid.",
        "Parking": "The car park opens at seven.",
    }
    owner.add_all(
        [
            {"text": LEAVE.format(25), "title": "Handbook", "external_id": "handbook"},
            *({"text": text, "title": title, "source": "wiki"} for title, text in wiki.items()),
            {"text": wiki["Sickness"], "title": "Sickness", "source": "wiki"},
            {"text": "Contractors get no paid leave.", "title": "Contracts", "source": "drive"},
        ]
    )
    person = visit_as(page, owner, "VIEWER", "search")
    page.get_by_label("Search the library").fill(QUESTION)
    page.keyboard.press("Enter")
    results = page.get_by_role("list", name="Results")
    everything = [passage["title"] for passage in person.search(QUESTION)]
    expect(results.get_by_role("button")).to_have_text(everything)
    sickness = results.get_by_role("listitem").filter(has_text="Sickness")
    expect(sickness).to_contain_text(MARKUP)
    expect(sickness.locator("mark")).to_have_text(["leave", "paid"])
    expect(results.get_by_role("listitem").filter(has_text="Holidays")).to_contain_text("… All are")

    page.get_by_role("button", name="Filters").click()
    page.get_by_role("combobox", name="Sources").click()
    page.get_by_role("option", name="wiki").click()
    page.keyboard.press("Escape")
    body = {"text": QUESTION, "filters": {"sources": ["wiki"]}}
    found = ok(person.post("retrieval/query", body))
    titles = [passage["title"] for passage in found["results"]]
    assert "Contracts" in everything
    assert "Contracts" not in titles
    expect(results.get_by_role("button")).to_have_text(titles)
    assert_accessible(page)

    page.get_by_text("Why this order?").click()
    page.reload()
    ranking = page.get_by_role("list", name="Ranking")
    expect(ranking.get_by_role("button")).to_have_text(titles)
    best = ranking.get_by_role("listitem").first
    expect(best).to_contain_text(f"Combined1st at {found['results'][0]['score']:.2f}")
    expect(ranking.get_by_role("listitem").last).to_contain_text("but was not found by words")
    expect(page.get_by_role("row", name="Sickness")).to_contain_text("Nearly repeats")
    expect(page.get_by_role("note")).to_have_count(0)
    assert_accessible(page)

    page.go_back()
    page.go_back()
    expect(results.get_by_role("button")).to_have_text(everything)
    page.get_by_role("button", name="Filters").click()
    page.get_by_label("Include earlier versions").click()
    superseded = results.get_by_role("listitem").filter(has_text="Superseded")
    expect(superseded).to_contain_text("20 days")
    superseded.get_by_role("button").click()
    expect(page.get_by_role("complementary", name="Source")).to_be_visible()

    page.goto(f"{owner.url}/w/{owner.workspace_id}/traces/{found['trace_id']}")
    expect(ranking.get_by_role("button")).to_have_text(titles)
    # With the best match and its twin go the scales that the shares were measured on.
    for document in owner.items("documents", q="Sickness"):
        ok(owner.delete(f"documents/{document['id']}"))
    page.reload()
    expect(ranking.get_by_role("button")).to_have_text(titles[1:])
    expect(page.get_by_role("note")).to_contain_text("deleted or hidden")
    expect(ranking).not_to_contain_text("adds")


def test_a_misspelling_is_corrected_and_reranking_is_kept_in_the_address(owner, page):
    texts = {"Sickness": "See a doctor after three days.", "Parking": "Doctors park for free."}
    owner.add_all([{"text": text, "title": title} for title, text in texts.items()])
    visit_as(page, owner, "VIEWER", "search?q=when+to+see+a+docter")
    expect(page.get_by_text("Showing results for")).to_contain_text("when to see a doctor")
    expect(page.get_by_role("listitem").locator("mark").nth(1)).to_have_text("doctor")
    page.get_by_text("Why this order?").click()
    steps, switch = page.get_by_role("table", name="Steps"), page.get_by_role("switch")
    expect(steps).to_contain_text("Selecting")
    expect(steps).not_to_contain_text("Reranking")

    switch.click()
    expect(steps).to_contain_text("Reranking")
    page.reload()
    expect(switch).to_be_checked()
    expect(steps).to_contain_text("Reranking")
    assert_accessible(page)

    # A quoted phrase changes the scores, which must not be taken for a hidden passage.
    page.get_by_label("Search the library").fill('"three days"')
    page.keyboard.press("Enter")
    expect(page.get_by_text("Showing results for")).to_have_count(0)
    expect(page.get_by_role("list", name="Ranking")).to_contain_text("Sickness")
    expect(page.get_by_role("note")).to_have_count(0)
