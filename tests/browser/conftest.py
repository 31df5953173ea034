import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import watch


@pytest.fixture(scope="module")
def browser():
    path = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not path and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        # No name resolves, so the browser can reach nothing but the test's own server.
        only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=path, args=[only_loopback])


@pytest.fixture
def page(browser):
    """A test fails if its page crashes, runs foreign markup or reaches for another site."""
    options = {"viewport": {"width": 1440, "height": 900}, "reduced_motion": "reduce"}
    with browser.new_context(**options) as context:
        opened = context.new_page()
        mishaps = watch(opened)
        yield opened
        assert mishaps == []
