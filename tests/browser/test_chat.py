import json
import re
from threading import Event

import pytest
from playwright.sync_api import expect

from tests.support.api import ok
from tests.support.browser import ask, assert_accessible, visit_as
from tests.support.provider import CUT, Call, Think

LEAVE = "Staff get 25 days of paid leave each year."
QUESTION = "How many days of paid leave do staff get?"


@pytest.fixture
def person(page, remote):
    remote.add(LEAVE, title="Handbook")
    return visit_as(page, remote, "MEMBER")


@pytest.fixture
def gate():
    opened = Event()
    yield opened
    opened.set()


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def test_a_reload_in_mid_answer_resumes_it(page, person, provider, gate):
    provider.script = [Think("Look it up."), "Staff get **25 days** ", gate, "of paid leave [1]."]
    ask(page, QUESTION)
    answer = page.get_by_role("article")
    expect(answer.locator("strong")).to_have_text("25 days")
    page.reload()
    expect(answer.locator("strong")).to_have_text("25 days")
    expect(button(page, "Stop")).to_be_visible()
    gate.set()
    expect(answer.locator("p:has(strong)")).to_have_text("Staff get 25 days of paid leave 1.")
    expect(button(page, "Good answer")).to_be_visible()
    assert len(provider.chats) == 1

    expect(answer).not_to_contain_text("Look it up.")
    answer.get_by_text("Reasoning").click()
    expect(answer).to_contain_text("Look it up.")
    assert_accessible(page)


def test_stop_retry_edit_fork_feedback_and_history(page, person, remote, provider, gate):
    provider.script = ["Staff get ", gate]
    ask(page, QUESTION)
    expect(page.get_by_role("article")).to_contain_text("Staff get")
    button(page, "Stop").click()
    expect(page.get_by_text("This answer was stopped.")).to_be_visible()

    provider.script = ["Staff get some ", CUT]
    button(page, "Ask again").click()
    expect(page.get_by_role("article").get_by_role("alert")).to_be_visible()
    provider.script = [f"{LEAVE} [1]"]
    button(page, "Edit the question").click()
    page.get_by_role("dialog").get_by_label("Question").fill("How much paid leave, exactly?")
    button(page, "Ask").click()
    expect(page.get_by_role("article")).to_contain_text(LEAVE)
    expect(page.get_by_text("Earlier attempt")).to_have_count(2)

    button(page, "Bad answer").click()
    page.get_by_label("Comment").fill("Too short")
    button(page, "Send feedback").click()
    expect(button(page, "Bad answer")).to_have_attribute("aria-pressed", "true")
    assert [(f["rating"], f["comment"]) for f in remote.items("feedback")] == [
        ("DOWN", "Too short")
    ]

    original = page.url
    button(page, "Fork from here").click()
    expect(page).not_to_have_url(original)
    expect(page.get_by_role("article")).to_contain_text(LEAVE)
    history = page.get_by_role("region", name="History")
    page.get_by_role("main").get_by_role("button", name="Actions for").click()
    page.get_by_role("menuitem", name="Rename").click()
    page.get_by_role("textbox", name="Title").fill("Holidays")
    button(page, "Save").click()
    expect(history.get_by_role("link")).to_have_text(["Holidays", QUESTION])
    history.get_by_label("Search your chats").fill("holid")
    expect(history.get_by_role("link")).to_have_text(["Holidays"])


def test_a_tool_call_is_approved_in_the_answer(page, person, remote, provider, endpoint):
    remote.new_tool(endpoint.url, "WRITE")
    given = {"title": "Printer\u202e is broken", "id": 1234567890123456789}
    turns = iter([[Call("a", "ticket", json.dumps(given))], ["The ticket is filed."]])
    provider.script = lambda _: next(turns)
    ask(page, "File a ticket about paid leave")
    answer = page.get_by_role("article")
    expect(answer).to_contain_text(r'"title": "Printer\u202e is broken"')
    expect(answer).to_contain_text('"id": 1234567890123456789')
    assert_accessible(page)
    assert endpoint.requests == []
    button(answer, "Approve").click()
    expect(answer).to_contain_text("The ticket is filed.")
    expect(answer.locator("summary", has_text="ticket")).to_contain_text("Succeeded")
    assert [request.body for request in endpoint.requests] == [given]


def test_pickers_and_an_attachment_on_a_phone_in_the_dark(page, remote, provider):
    project_id = remote.new_project("WORKSPACE")
    page.set_viewport_size({"width": 390, "height": 800})
    page.emulate_media(color_scheme="dark")
    person = visit_as(page, remote, "VIEWER")
    for picker, choice in (("Preset:", "Extracts"), ("Project:", "Project")):
        page.get_by_role("button", name=picker).click()
        page.get_by_role("menuitem", name=re.compile(f"^{choice}")).click()
    note = {"name": "note.txt", "mimeType": "text/plain", "buffer": LEAVE.encode()}
    page.locator("fieldset input[type=file]").set_input_files({**note, "buffer": bytes(200_000)})
    ask(page, QUESTION)
    expect(page.get_by_role("alert")).to_contain_text("note.txt: ")
    assert person.items("conversations") == []

    button(page, "Remove note.txt").click()
    page.locator("fieldset input[type=file]").set_input_files(note)
    button(page, "Send").click()
    page.get_by_role("button", name="Source 1: note.txt").click()
    expect(page.get_by_role("dialog", name="Source").locator("mark")).to_have_text(LEAVE)
    button(page, "Close the source").click()
    assert_accessible(page)
    [conversation] = person.items("conversations")
    assert conversation["project_id"] == project_id
    assert ok(person.get(f"presets/{conversation['preset_id']}"))["name"] == "Extracts"
    assert provider.chats == []

    button(page, "Menu").click()
    page.get_by_role("link", name="New chat").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.get_by_label("Your question")).to_be_empty()


def test_an_answer_that_ends_between_two_reads_appears_however_tangled(
    page, person, provider, gate
):
    provider.script = [gate, ">" * 3000 + " Deep."]

    def answer_late(route):
        early = route.fetch()
        gate.set()
        person.ended_run(early.json()["items"][0]["run_id"])
        route.fulfill(response=early)

    page.route("**/messages?*", answer_late, times=1)
    page.route("**/events?*", lambda route: route.abort())
    ask(page, QUESTION)
    expect(page.get_by_role("article")).to_contain_text(">>> Deep.")
