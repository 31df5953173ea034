from playwright.sync_api import expect

from tests.support.api import ok
from tests.support.people import PASSWORD, invite, new_email

MARKUP = "<img src=x onerror=alert(1)>"

expect.set_options(timeout=60_000)


def test_an_invited_person_signs_up_signs_out_and_signs_in(admin, page):
    email = new_email()
    page.goto(invite(admin.new_workspace(MARKUP), email)["url"])
    page.get_by_label("Your name").fill(MARKUP)
    page.get_by_label("New password, 12").fill(PASSWORD)
    page.get_by_role("button", name="Create account").click()
    expect(page.get_by_role("listitem")).to_have_text(f"{MARKUP} (MEMBER)")
    assert "#" not in page.url
    assert page.evaluate("document.cookie") == ""

    page.get_by_role("button", name="Sign out").click()
    page.get_by_label("Email address").fill(email)
    for password, shown in (("not the password", "password is wrong"), (PASSWORD, "Signed in as")):
        page.get_by_label("Password", exact=True).fill(password)
        page.get_by_role("button", name="Sign in", exact=True).click()
        expect(page.get_by_text(shown)).to_be_visible()


def test_a_link_signs_in_on_a_click_and_only_once(admin, page):
    url = ok(admin.post(f"/v1/instance/users/{admin.principal_id}/sign-in-links"))["url"]
    for shown in ("Signed in as Administrator", "The link is wrong, used"):
        page.goto(url)
        page.get_by_role("button", name="Sign in with this link").click()
        expect(page.get_by_text(shown)).to_be_visible()


def test_the_api_reference_renders_with_no_network(server, page):
    page.goto(f"{server.url}/docs")
    expect(page.get_by_text("Ask a question")).to_be_visible()
