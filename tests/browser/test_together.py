from threading import Event

from playwright.sync_api import expect

from tests.app.conversations.examples import ASKED, FACT
from tests.app.delegation.test_delegation import CITED, ORDER, Office, delegate
from tests.browser.test_chat import button
from tests.support.browser import MARKUP, ask, assert_accessible, visit_as


def test_a_colleague_follows_a_shared_chat_until_it_is_closed(page, browser, remote, provider):
    remote.add(FACT)
    remote.new_project("WORKSPACE")
    provider.script = CITED
    visit_as(page, remote, "MEMBER")
    ask(page, f"{ASKED} {MARKUP}")
    expect(button(page, "Good answer")).to_be_visible()
    button(page, "Share").click()
    page.get_by_role("dialog").get_by_role("combobox").click()
    page.get_by_role("option", name="Project").click()
    assert_accessible(page)
    button(page, "Save").click()
    expect(button(page, "Shared")).to_be_visible()

    with browser.new_context(reduced_motion="reduce") as context:
        theirs = context.new_page()
        visit_as(theirs, remote, "VIEWER")
        button(theirs, "Shared chats").click()
        theirs.get_by_role("link", name=ASKED).click()
        expect(theirs.get_by_role("article")).to_contain_text(MARKUP)
        expect(button(theirs, "Go on in a copy")).to_be_visible()
        expect(button(theirs, "Good answer")).to_have_count(0)
        expect(button(page, "Test user is here")).to_be_visible()
        ask(page, "And the pump's warranty in Spain?")
        expect(theirs.get_by_role("article").nth(1)).to_contain_text("three years")
        assert_accessible(theirs)

        button(page, "Shared").click()
        button(page, "Share with no one").click()
        button(page, "Stop sharing").click()
        expect(theirs.get_by_role("article")).to_have_count(0)


def test_delegated_tasks_can_be_opened_and_their_results_taken_up(page, remote, provider):
    remote.add(FACT)
    office, go_on = Office(remote, provider), Event()
    office.lead, office.helper = [[delegate(background=True)], ["Begun."]], [[go_on, *CITED]]
    office.set(office.lead_id, is_default=True)
    visit_as(page, remote, "MEMBER")
    try:
        ask(page, ORDER)
        expect(button(page, "Stop this task")).to_be_visible()
        page.get_by_text("Delegated to Helper").click()
        assert_accessible(page)
        page.get_by_role("link", name="Open the task").click()
        expect(button(page, "Stop it")).to_be_visible()
    finally:
        go_on.set()
    expect(page.get_by_role("article")).to_contain_text("three years")
    page.get_by_role("link", name="Back to the chat").click()
    office.lead = [CITED]
    button(page, "Go on with 1 result").click()
    expect(page.get_by_role("article").last).to_contain_text("three years")
    expect(page.get_by_role("region", name="Mailbox")).to_have_count(0)
