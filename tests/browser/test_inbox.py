from playwright.sync_api import expect

from tests.support.api import ok
from tests.support.browser import MARKUP, assert_accessible, visit
from tests.support.people import PASSWORD, new_person, public


def button(place, name):
    return place.get_by_role("button", name=name, exact=True)


def test_calls_and_memories_are_decided_in_the_inbox(page, remote, endpoint):
    remote.new_tool(endpoint.url, "WRITE")
    remote.new_tool(endpoint.url, "CONSEQUENTIAL", name="refund")
    admin, member = new_person(remote, "ADMIN"), new_person(remote)
    own = admin.call_tool(given={"title": MARKUP}, conversation_id=admin.new_conversation())
    other = member.call_tool("refund")
    admin.remember("I work on Mondays and Tuesdays in the Leeds office.")
    content = "I work on Mondays and Fridays in the Leeds office."
    ok(admin.post("memory-candidates", {"content": content}))
    visit(page, admin, "inbox")
    expect(page.get_by_role("link", name="Inbox")).to_have_text("Inbox3")

    ticket = page.get_by_role("group", name="Call of ticket")
    expect(ticket).to_contain_text(f'"title": "{MARKUP}"')
    ticket.get_by_label("Don't ask again in this conversation").check()
    assert_accessible(page)
    button(ticket, "Approve").click()
    expect(ticket).to_contain_text("You approved this")
    assert admin.ended_call(own)["status"] == "SUCCEEDED"

    refund = page.get_by_role("group", name="Call of refund")
    button(refund, "Add a reason").click()
    refund.get_by_label("Reason").fill("Wrong customer")
    button(refund, "Reject").click()
    expect(refund).to_contain_text("You rejected this")
    assert ok(member.get(f"approvals/{other['approval_id']}"))["reason"] == "Wrong customer"
    assert [request.body for request in endpoint.requests] == [{"title": MARKUP}]

    button(page, "Revoke").click()
    button(page.get_by_role("dialog"), "Revoke").click()
    expect(page.get_by_role("heading", name="Standing approvals")).to_be_hidden()
    assert admin.items("standing-approvals") == []

    button(page, "Replace it").click()
    expect(page.get_by_role("link", name="Inbox")).to_have_text("Inbox")
    page.get_by_role("link", name="See all memories").click()
    expect(page.get_by_role("article")).to_contain_text(content)
    assert_accessible(page)
    button(page, f"Actions for {content}").click()
    page.get_by_role("menuitem", name="Edit").click()
    page.get_by_label("What to remember").fill("I work from home.")
    button(page, "Save").click()
    expect(page.get_by_role("article")).to_contain_text("Version 2")
    assert [memory["content"] for memory in admin.items("memories")] == ["I work from home."]


def test_a_password_is_changed_on_the_account_screen(page, owner):
    person = new_person(owner)
    visit(page, person, "/account")
    page.get_by_label("Current password").fill(PASSWORD)
    page.get_by_label("New password").fill("another long password")
    assert_accessible(page)
    button(page, "Change the password").click()
    expect(page.get_by_text("Your password is set")).to_be_visible()
    ok(public(owner, "sign-in", email=person.email, password="another long password"))
