"""A real Chromium. Its headless shell is preferred, which opens a page in a fraction of the time."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser")
QUIET = "gpu quic background-networking component-update sync"


@contextmanager
def chromium():
    """A thread can hold only one at a time. Skips the test where there is none."""
    program = next(filter(None, map(shutil.which, PROGRAMS)), None)
    if not program:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        arguments = ["--no-first-run", *(f"--disable-{name}" for name in QUIET.split())]
        yield playwright.chromium.launch(executable_path=program, args=arguments)
