"""Answers that no chat model wrote: extracts, and the nearest passages when nothing answers."""

from playwright.sync_api import expect

from tests.support.browser import MARKUP, ask, assert_accessible, visit_as

NOTICE = "Staff must give 14 days of notice before they take paid leave."
LIST = "- the first day of leave\n- the name of a deputy\n- a telephone number"


def test_an_extract_has_a_caption_its_lines_and_the_words_that_answer(page, owner):
    title = f"🙂 {MARKUP}"
    owner.add(f"# Requests\n\nA request for leave must state:\n\n{LIST}", title=title)
    owner.add("| City | Hotel limit |\n|---|---|\n| 🙂 Paris | €180 |\n", title="🙂 Travel")
    visit_as(page, owner, "MEMBER")
    ask(page, "What must a request for leave state?")
    extract = page.get_by_role("article").last.get_by_role("figure").first
    expect(extract.locator("figcaption")).to_contain_text(title)
    assert (
        extract.locator("blockquote")
        .inner_text()
        .startswith(f"A request for leave must state:\n{LIST}")
    )
    expect(page.get_by_role("main").locator("img")).to_have_count(0)
    expect(page.get_by_role("button", name="Good answer")).to_be_visible()

    ask(page, "What is the hotel limit in Paris?")
    expect(extract.locator("figcaption")).to_have_text("🙂 Travel")
    expect(extract.locator("mark")).to_have_text("€180")
    assert extract.locator("blockquote").inner_text().startswith("City | Hotel limit\n🙂 Paris | ")
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", scheme)
        assert_accessible(page)


def test_a_marker_opens_the_stretch_that_answers(page, owner):
    earlier = "Staff give notice of paid leave to their manager, some days ahead."
    between = "".join(f"\n\nRoom {n} is blue." for n in range(14))
    owner.add(f"{earlier}{between}\n\n{NOTICE}", title="Handbook")
    page.set_viewport_size({"width": 1440, "height": 500})
    visit_as(page, owner, "MEMBER")
    ask(page, "How many days of notice do staff give for paid leave?")
    expect(page.get_by_role("figure").locator("mark")).to_have_text("14 days")
    expect(page.get_by_role("list", name="Sources")).to_contain_text(NOTICE)
    page.get_by_role("button", name="Source 1").click()
    marks = page.get_by_role("complementary", name="Source").locator("mark")
    expect(marks).to_have_text([earlier, NOTICE])
    expect(marks.last).to_be_in_viewport()
    expect(marks.first).not_to_be_in_viewport()


def test_the_nearest_passages_open_their_sources_but_are_no_answer(page, owner):
    owner.add(NOTICE, title="Handbook")
    visit_as(page, owner, "MEMBER")
    answer, source = page.get_by_role("article"), page.get_by_role("complementary", name="Source")

    def assert_shown():
        expect(answer).to_contain_text("I found nothing")
        expect(answer).to_contain_text("Not an answer.")
        [passage] = (
            answer.get_by_role("list", name="Nearest passages").get_by_role("listitem").all()
        )
        expect(passage).to_have_text(f"Handbook{NOTICE}")
        passage.get_by_role("button").click()
        expect(source.locator("mark")).to_have_text(NOTICE)
        expect(answer.locator("figure, mark")).to_have_count(0)
        expect(answer.get_by_role("list", name="Sources")).to_have_count(0)

    def without_the_end(route):
        """Keep the stored answer from the page, so that it shows what the stream brought."""
        reply = route.fetch()
        body = reply.json()
        if "items" in body:
            body["items"] = [one for one in body["items"] if one["role"] == "USER"]
        else:
            body |= {"status": "RUNNING", "finished_at": None, "answer": None}
        route.fulfill(response=reply, json=body)

    page.route("**/messages?*", without_the_end)
    page.route("**/runs/*", without_the_end)
    ask(page, "Do contractors get a pension?")
    assert_shown()
    expect(page.get_by_role("button", name="Good answer")).to_have_count(0)

    page.unroute_all(behavior="wait")
    page.reload()
    expect(page.get_by_role("button", name="Good answer")).to_be_visible()
    assert_shown()
    assert_accessible(page)
