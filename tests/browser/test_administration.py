from playwright.sync_api import expect

from tests.support.api import Client, ok
from tests.support.browser import MARKUP, assert_accessible, visit, visit_as
from tests.support.people import new_email, new_person, sign_up, token_of


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


def fill(page, label, text):
    page.get_by_role("dialog").get_by_label(label).first.fill(text)


def options(page, label):
    page.get_by_role("dialog").get_by_role("combobox", name=label).first.click()
    return page.get_by_role("option")


def choose(page, label, option):
    options(page, label).get_by_text(option, exact=True).click()


def act(page, about, action):
    press(page, f"Actions for {about}")
    page.get_by_role("menuitem", name=action).click()


def finish(page, button):
    press(page.get_by_role("dialog"), button)
    expect(page.get_by_role("dialog")).to_have_count(0)


def go(page, section):
    page.get_by_role("navigation").get_by_role("link", name=section).click()
    expect(page.get_by_role("heading", name=section, level=1)).to_be_visible()


def named(client, path, name):
    return next(one for one in client.items(path) if one["name"] == name)


def test_an_owner_lets_in_a_person_and_a_program(owner, page):
    me = visit_as(page, owner, "OWNER", "admin", clearance="CONFIDENTIAL")
    press(page, "Invite")
    fill(page, "Email address", email := new_email())
    choose(page, "Role", "Viewer")
    expect(options(page, "Clearance")).to_have_count(3)
    page.keyboard.press("Escape")
    press(page.get_by_role("dialog"), "Invite")
    link = page.get_by_label("Invitation link").input_value()
    finish(page, "Done")
    person = f"members/{ok(sign_up(owner, token_of(link)))['principal_id']}"
    assert ok(owner.get(person))["role"] == "VIEWER"

    page.reload()
    # The administrator is cleared for more than this owner is.
    expect(page.get_by_role("row", name="Administrator")).to_be_visible()
    expect(page.get_by_role("button", name="Actions for Administrator")).to_have_count(0)
    assert_accessible(page)
    page.get_by_role("row", name=email).get_by_role("button").click()
    page.get_by_role("menuitem", name="Change access").click()
    choose(page, "Role", "Curator")
    choose(page, "Clearance", "Confidential")
    finish(page, "Save")
    member = ok(owner.get(person))
    assert (member["role"], member["clearance"]) == ("CURATOR", "CONFIDENTIAL")

    go(page, "Projects")
    press(page, "New project")
    fill(page, "Name", MARKUP)
    choose(page, "Open to", "Members only")
    finish(page, "Create")
    page.get_by_role("link", name=MARKUP).click()
    press(page, "Add member")
    choose(page, "Member", f"Test user ({email})")
    choose(page, "Role in the project", "Viewer")
    finish(page, "Add")
    expect(page.get_by_role("row", name=email)).to_contain_text("Viewer")
    assert_accessible(page)
    project = named(owner, "projects", MARKUP)
    inside = owner.items(f"projects/{project['id']}/members")
    roles = {one["principal_id"]: one["role"] for one in inside}
    assert project["visibility"] == "MEMBERS"
    assert roles == {me.principal_id: "OWNER", member["id"]: "VIEWER"}

    go(page, "API keys")
    press(page, "New key")
    fill(page, "Name", "Nightly import")
    press(page, "Create")
    program = Client(owner.url, page.get_by_label("Token").input_value(), owner.workspace_id)
    finish(page, "Done")
    assert ok(program.get(""))["role"] == "MEMBER"
    assert named(owner, "api-keys", "Nightly import")["expires_at"]
    assert program.token not in page.content()
    assert_accessible(page)
    press(page, "Revoke")
    finish(page, "Revoke")
    assert program.get("").status_code == 401


def test_an_owner_adds_a_provider_a_preset_and_a_tool(remote, second_provider, endpoint, page):
    visit_as(page, remote, "OWNER", "admin/providers", clearance="RESTRICTED")
    press(page, "Add provider")
    fill(page, "Name", "In house")
    fill(page, "Address", second_provider.url)
    fill(page, "API key", "sk-in-house")
    choose(page, "Ceiling", "Confidential")
    fill(page, "Model name", "scripted")
    press(page, "Add and check")
    page.get_by_role("checkbox", name="scripted-large").check()
    finish(page, "Save")
    expect(page.get_by_role("region", name="In house")).to_contain_text("scripted-large")
    assert_accessible(page)
    added = named(remote, "providers", "In house")
    assert (added["max_sensitivity"], added["has_key"]) == ("CONFIDENTIAL", True)

    filters = {"sources": ["wiki"], "metadata": {"team": "legal"}}
    remote.new_preset(name="Legal", retrieval={"filters": filters}, sampling={"top_p": 0.5})
    before = named(remote, "presets", "Legal")
    go(page, "Presets")
    act(page, "Legal", "Make a copy")
    fill(page, "Instructions", "Be brief with ")
    press(page, "user.name")
    choose(page, "Model", "scripted-large (In house, up to confidential)")
    finish(page, "Create")
    act(page, "Legal", "Edit")
    fill(page, "Passages", "12")
    finish(page, "Save")
    assert_accessible(page)
    copy = named(remote, "presets", "Legal (copy)")
    assert copy["model"] == {"provider_id": added["id"], "name": "scripted-large"}
    assert copy["system_prompt"] == "Be brief with {{ user.name }}"
    assert copy["retrieval"] == before["retrieval"]
    before["retrieval"]["limit"] = 12
    assert named(remote, "presets", "Legal") == before

    go(page, "Tools")
    press(page, "Add tool")
    page.get_by_role("menuitem", name="HTTP").click()
    fill(page, "Name", "ticket")
    fill(page, "Address", endpoint.url)
    fill(page, "Input schema", '{"type": ')
    press(page, "Add header")
    fill(page, "Value", "Bearer for-tickets")
    choose(page, "Risk", "Read")
    expect(page.get_by_text("not valid JSON")).to_be_visible()
    fill(page, "Input schema", '{"type": "object", "required": ["title"]}')
    finish(page, "Add")
    act(page, "ticket", "Edit")
    fill(page, "Description", "Opens a ticket.")
    finish(page, "Save")
    assert_accessible(page)
    assert named(remote, "tools", "ticket")["description"] == "Opens a ticket."
    assert remote.ended_call(remote.call_tool())["status"] == "SUCCEEDED"
    assert endpoint.requests[0].headers["Authorization"] == "Bearer for-tickets"


def test_each_role_sees_only_its_sections(owner, page):
    sections = {
        "MEMBER": ["Back to chat"],
        "AUDITOR": ["Usage", "Audit log", "Evaluations"],
        "CURATOR": ["Back to chat", "Projects", "Presets", "Evaluations", "Workspace"],
    }
    for role, links in sections.items():
        person = visit_as(page, owner, role, "admin/members")
        expect(page.get_by_text("This is not available")).to_be_visible()
        expect(page.get_by_role("navigation").get_by_role("link")).to_have_text(links)

    go(page, "Workspace")
    expect(page.get_by_role("main").get_by_role("button")).to_have_text(["Change settings"])
    visit(page, person, "/instance")
    expect(page.get_by_text("This is not available")).to_be_visible()


def test_the_administrator_suspends_a_user_and_deletes_a_workspace(admin, page):
    doomed = admin.new_workspace("Old plans")
    person = new_person(doomed)
    link = ok(admin.post(f"/v1/instance/users/{admin.principal_id}/sign-in-links"))["url"]
    page.goto(link)
    page.wait_for_url("**/w/**")
    page.goto(f"{admin.url}/instance")
    page.get_by_label("Find by email address").fill(person.email)
    expect(page.get_by_role("row")).to_have_count(2)
    expect(page.get_by_role("row", name="Administrator")).to_have_count(0)
    assert_accessible(page)
    act(page, "Test user", "Suspend")
    finish(page, "Suspend")
    assert person.get("/v1/me").status_code == 401

    page.goto(f"{admin.url}/w/{doomed.workspace_id}/admin/workspace")
    press(page, "Delete workspace")
    fill(page, "Type its name", "Old")
    press(page, "Delete for good")
    expect(page.get_by_text("That is not its name.")).to_be_visible()
    assert_accessible(page)
    fill(page, "Type its name", "Old plans")
    press(page, "Delete for good")
    page.wait_for_url(lambda url: doomed.workspace_id not in url)
    assert doomed.get("").status_code == 404
