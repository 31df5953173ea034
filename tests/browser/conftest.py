import pytest

from tests.support.browser import chromium, watch


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser):
    """A test fails if its page crashes, runs foreign markup or reaches for another site."""
    options = {"viewport": {"width": 1440, "height": 900}, "reduced_motion": "reduce"}
    with browser.new_context(**options) as context:
        context.set_default_timeout(60_000)
        opened = context.new_page()
        mishaps = watch(opened)
        yield opened
        assert mishaps == []
