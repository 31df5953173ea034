import re

from playwright.sync_api import expect

from tests.support.api import ok
from tests.support.browser import MARKUP, NAMED_HOST, assert_accessible, visit_as
from tests.support.people import PASSWORD, invite, new_email


def test_an_invited_person_signs_up_joins_a_second_workspace_and_signs_in_again(admin, page):
    email, first, second = new_email(), admin.new_workspace(MARKUP), admin.new_workspace("Second")
    switcher = page.get_by_title("Switch workspace")
    page.goto(invite(first, email)["url"])
    page.get_by_label("Your name").fill(MARKUP)
    page.get_by_label("New password").fill(PASSWORD)
    assert "#" not in page.url
    assert_accessible(page)
    page.get_by_role("button", name="Create account").click()
    expect(switcher).to_contain_text(MARKUP)
    assert page.evaluate("document.cookie") == ""

    page.goto(invite(second, email, "VIEWER")["url"])
    page.get_by_role("button", name="Accept the invitation").click()
    expect(switcher).to_contain_text("SecondViewer")
    switcher.click()
    page.get_by_role("menuitem", name=MARKUP).click()
    expect(page).to_have_url(re.compile(f"/w/{first.workspace_id}/chat$"))

    page.get_by_title("Account").click()
    page.get_by_role("menuitem", name="Sign out").click()
    expect(page.get_by_label("Email address")).to_be_visible()
    wanted = f"{admin.url}/w/{second.workspace_id}/search"
    page.goto(wanted)
    page.get_by_label("Email address").fill(email)
    password = page.get_by_label("Password", exact=True)
    password.fill("not the password")
    password.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("password is wrong")
    password.fill(PASSWORD)
    password.press("Enter")
    expect(page).to_have_url(wanted)


def test_on_another_machine_a_link_signs_in_on_a_click_and_only_once(admin, page):
    url = ok(admin.post(f"/v1/instance/users/{admin.principal_id}/sign-in-links"))["url"]
    admin.new_workspace()
    for shown in (page.get_by_title("Account"), page.get_by_text("The link is wrong, used")):
        page.goto(url.replace("127.0.0.1", NAMED_HOST))
        page.get_by_role("button", name="Sign in with this link").click()
        expect(shown).to_be_visible()


def test_the_administrator_token_signs_in_and_is_not_kept(owner, page):
    page.goto(owner.url)
    page.get_by_role("button", name="Use the administrator token").click()
    page.get_by_label("Administrator token").fill(owner.token)
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_title("Account")).to_contain_text("Administrator")
    assert owner.token not in page.evaluate("JSON.stringify([localStorage, sessionStorage])")


def test_a_draft_outlasts_the_end_of_a_session(owner, page):
    person = visit_as(page, owner, "MEMBER")
    page.get_by_label("Your question").fill("A long, careful question")
    ok(person.post("/v1/auth/sign-out"))
    page.get_by_role("button", name="Send").click()
    page.get_by_label("Email address").fill(person.email)
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_role("button", name="Sign in", exact=True).click()
    expect(page.get_by_label("Your question")).to_have_value("A long, careful question")


def test_the_api_reference_renders_with_no_network(server, page):
    page.goto(f"{server.url}/docs")
    expect(page.get_by_text("Ask a question")).to_be_visible()
