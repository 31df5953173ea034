import re

import pytest
from playwright.sync_api import expect

from tests.support.api import ok
from tests.support.browser import MARKUP, ask, assert_accessible, visit, visit_as

LEAVE = "Staff get 25 days of paid leave each year."
CARRY = "Unused paid leave carries over until March."
SECRET = "Directors get 40 days of paid leave each year."
QUESTION = "How many days of paid leave do staff get each year?"


def test_each_marker_opens_its_own_words_and_doubts_are_shown(page, remote, provider):
    filler = "🙂 The canteen opens at noon.\n\n" * 2500
    remote.add(f"{filler}# Leave\n\n{LEAVE} {CARRY}", title="Handbook", external_id="handbook")
    visit_as(page, remote, "MEMBER")
    invented = "Contractors also receive 99 free *bicycles* in `winter`"
    provider.script = [f"🙂 {LEAVE[:-1]} [1].\n\n- {CARRY[:-1]} [1].\n- {invented} [1]."]
    ask(page, QUESTION)
    answer, source = page.get_by_role("article"), page.get_by_role("complementary", name="Source")
    expect(answer).to_contain_text("No support was found in the sources for 1 underlined")
    assert "".join(answer.locator("u").all_inner_texts()).strip(" .") == re.sub(
        "[*`]", "", invented
    )
    markers = answer.get_by_role("button", name="Source 1: Handbook")
    expect(markers.last).to_have_accessible_name("Source 1: Handbook, which does not bear this out")
    for at, quote in enumerate((LEAVE, CARRY)):
        markers.nth(at).click()
        expect(source.locator("mark")).to_have_text(quote)
        expect(source.locator("mark")).to_be_in_viewport()

    remote.add("Staff get 30 days of paid leave each year.", external_id="handbook")
    page.reload()
    answer.get_by_role("button", name="Superseded version").click()
    expect(source).to_contain_text("version 1, which version 2 has replaced")
    expect(source.locator("mark")).to_have_text([LEAVE, CARRY])
    assert_accessible(page)
    source.get_by_role("button", name="Show the current version").click()
    expect(source).to_contain_text("Staff get 30 days")


def test_withheld_evidence_can_be_quoted_and_is_hidden_with_its_source(page, remote, provider):
    secret = remote.add(SECRET, title="Board pay", sensitivity="CONFIDENTIAL")
    visit_as(page, remote, "MEMBER", clearance="CONFIDENTIAL")
    ask(page, "How many days of paid leave do directors get?")
    expect(page.get_by_text("Evidence was withheld from the model")).to_be_visible()
    page.get_by_role("button", name="Answer with extracts").click()
    expect(page.locator("blockquote")).to_contain_text(SECRET)
    assert provider.chats == []

    ok(remote.patch(f"documents/{secret}", {"sensitivity": "RESTRICTED"}))
    page.get_by_role("button", name="Source 1").click()
    expect(page.get_by_role("complementary")).to_contain_text("This is not available")
    page.reload()
    expect(page.get_by_text("This answer is hidden.")).to_be_visible()
    assert "40 days" not in page.content()


def test_a_member_cannot_see_a_confidential_file(page, owner):
    owner.add(LEAVE, title="Handbook")
    secret = owner.add(SECRET, title="Board pay", sensitivity="CONFIDENTIAL")
    bodies = []
    page.on("requestfinished", lambda request: bodies.append(request.response()))

    def assert_unseen():
        sent = [one.text() for one in bodies if "json" in one.headers.get("content-type", "")]
        assert sent
        assert not any(
            word in text for text in (page.content(), *sent) for word in ("Board", "40 d")
        )
        bodies.clear()

    member = visit_as(page, owner, "MEMBER")
    expect(page.get_by_role("link", name="1 document")).to_be_visible()
    expect(page.get_by_role("link", name="Administration")).to_have_count(0)
    ask(page, "How many days of paid leave do staff and directors get?")
    expect(page.locator("blockquote")).to_contain_text(LEAVE)
    page.get_by_role("link", name="Library").click()
    expect(page.get_by_role("main").get_by_role("link", name="Handbook")).to_be_visible()
    assert_unseen()
    visit(page, member, f"library/{secret}")
    expect(page.get_by_text("This is not available")).to_be_visible()
    assert_unseen()


REMOTE = "https://elsewhere.example/leak.png"
WRITTEN = [
    MARKUP,
    "<script>alert(2)</script>",
    f"![chart]({REMOTE})",
    "![own](/v1/me)",
    "[click](javascript:alert(3)) [sign out](/sign-in) [docs](https://elsewhere.example/a)",
    f"<style>p {{ background: url({REMOTE}) }}</style>",
    f"[1]: {REMOTE}",
    "`items[1]` and leave [1](javascript:alert(4))",
]


def test_markup_stays_text(page, remote, provider):
    html = f"<p>{LEAVE} {MARKUP.replace('<', '&lt;')}</p><script>alert(5)</script>{MARKUP}"
    document = remote.upload(f"{MARKUP}.html", html.encode())
    visit_as(page, remote, "MEMBER")
    provider.script = [f"{LEAVE} [1]\n\n" + "\n\n".join(WRITTEN)]
    ask(page, f"{QUESTION} {MARKUP}")
    answer = page.get_by_role("article")
    answer.get_by_role("list", name="Sources").get_by_role("button", name=MARKUP).click()
    source = page.get_by_role("complementary", name="Source")
    expect(source.get_by_role("region", name="Text")).to_contain_text(MARKUP)
    expect(source.get_by_role("heading")).to_have_text(f"{MARKUP}.html")
    expect(page.get_by_role("heading", level=1)).to_contain_text("<img src=x")
    for text in (*WRITTEN[:2], WRITTEN[5], "Image not loaded: chart", "items[1]"):
        expect(answer).to_contain_text(text)
    expect(page.get_by_role("main").locator("img, script, iframe")).to_have_count(0)
    hosts = {link.evaluate("link => link.host") for link in answer.get_by_role("link").all()}
    assert hosts == {"elsewhere.example"}
    expect(answer.get_by_role("link", name="docs (elsewhere.example)")).to_be_visible()

    content = f"{remote.url}/v1/workspaces/{remote.workspace_id}/documents/{document['id']}/content"
    with page.expect_download(), pytest.raises(Exception, match="Download is starting"):
        page.goto(content)
