"""The web app in a real browser."""

from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from app import web
from tests.support.people import new_person
from tests.support.programs import require_program

MARKUP = "<img src=x onerror=alert(1)>"
NAMED_HOST = "citewell.test"
"""Leads to the loopback address, but the page takes it for another machine without TLS."""

_AXE = Path(web.__file__).parent / "node_modules/axe-core/axe.min.js"
_RUN_AXE = """async () => {
    const ending = document.getAnimations().filter((one) => one.effect.getTiming().iterations < 2);
    await Promise.allSettled(ending.map((one) => one.finished));
    return (await axe.run({ resultTypes: ["violations"] })).violations;
}"""

# Generous, because it only bounds a hang.
expect.set_options(timeout=60_000)


@contextmanager
def chromium():
    # The first starts in half the time.
    names = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
    path = require_program(*names, package="chromium-headless-shell")
    if not _AXE.exists():
        pytest.fail("axe-core is not installed. Run: python -m app.web.build tools")
    # No other name resolves, so the browser can reach nothing but the test's own servers.
    rules = f"--host-resolver-rules=MAP {NAMED_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    # A page lives too briefly to repay optimising its scripts, or an emulated graphics card.
    thrift = ["--disable-gpu", "--disable-software-rasterizer", "--js-flags=--no-opt --no-maglev"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[rules, *thrift])


def watch(page):
    """A list that gets each crash, alert, blocked load and request for another site."""
    mishaps = []

    def on_console(message):
        if "Content Security Policy" in message.text:
            mishaps.append(message.text)

    def on_request(request):
        if not request.url.startswith(("http://127.0.0.1:", f"http://{NAMED_HOST}:", "blob:")):
            mishaps.append(request.url)

    page.on("console", on_console)
    page.on("request", on_request)
    page.on("pageerror", lambda error: mishaps.append(error.stack))
    page.on("dialog", lambda dialog: (mishaps.append(dialog.type), dialog.accept()))
    return mishaps


def visit(page, person, screen=""):
    """Open a screen of the person's workspace, in their session."""
    name, _, value = person.headers["Cookie"].partition("=")
    page.context.add_cookies([{"name": name, "value": value, "url": person.url}])
    inside = f"/w/{person.workspace_id}/{screen}".rstrip("/")
    page.goto(person.url + (screen if screen.startswith("/") else inside))


def visit_as(page, inviter, role, screen="", clearance="INTERNAL"):
    person = new_person(inviter, role, clearance)
    visit(page, person, screen)
    return person


def assert_accessible(page):
    """No serious axe finding, and nothing wider than the window."""
    expect(page.locator("[aria-busy=true]")).to_have_count(0)
    if not page.evaluate("'axe' in window"):
        page.evaluate(_AXE.read_text())
    found = [
        (violation["id"], node["html"][:200], node["failureSummary"])
        for violation in page.evaluate(_RUN_AXE)
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]
    assert found == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def ask(page, question):
    box = page.get_by_label("Your question")
    box.fill(question)
    box.press("Enter")
