"""A real Chromium, for the tests that ask for one."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import chromium

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.clock.set_fixed_time("2026-09-01T12:00:00Z")  # before the term, when pages show all weeks
        yield page
        assert not faults
