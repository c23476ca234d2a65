"""A real `timetable web`, in a process of its own, and a real Chromium to use it with."""

import os
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

import httpx
import pytest
from playwright.sync_api import expect

from pipeline.db.connection import Database, open_database
from tests.support.browser import chromium
from tests.support.command import COMMAND
from tests.support.places import ROOT

PATIENCE = 120  # seconds; it only keeps a broken test from hanging

uses_desk = pytest.mark.xdist_group("desk")
# Apart from the command's tests that use Prefect, which would otherwise be the last to finish.
runs_at_desk = [pytest.mark.usefixtures("prefect_server"), pytest.mark.xdist_group("runs-at-desk")]


@dataclass
class Desk:
    process: subprocess.Popen
    printed: str  # the address that the command gave
    url: str
    folder: Path
    db: Database
    client: httpx.Client  # admitted, if the token is enough

    def address(self, path, **query):
        return f"{self.url}{path}?{urlencode(query, doseq=True)}".rstrip("?")


@contextmanager
def open_desk(folder, **variables):
    """On the default database of that folder. It is given the tests' Prefect server, if that is up."""
    environment = os.environ | {"PYTHONPATH": str(ROOT), "TIMETABLE_DB": ""}
    environment.setdefault("PREFECT_HOME", str(folder / "prefect"))
    command = [*COMMAND, "web", "--port", "0", "--no-browser"]
    with subprocess.Popen(
        command, cwd=folder, env=environment | variables, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            printed = process.stdout.readline().split()[-1]
            url = printed.rpartition("/")[0]
            options = {"headers": {"Origin": url}, "timeout": PATIENCE, "trust_env": False}
            with (
                open_database(folder / "timetable.db") as db,
                httpx.Client(base_url=url, **options) as client,
            ):
                if url.startswith("http://127.0.0.1:"):
                    client.get(printed)
                yield Desk(process, printed, url, folder, db, client)
        finally:
            process.terminate()


@pytest.fixture(scope="session")
def desk(tmp_path_factory):
    """One for all tests: each gives its term a name of its own."""
    with open_desk(tmp_path_factory.mktemp("desk")) as opened:
        yield opened


@pytest.fixture(scope="module")
def desk_browser():
    """For one module at a time, since a thread can hold only one Playwright."""
    expect.set_options(timeout=PATIENCE * 1000)
    with chromium() as browser:
        yield browser


@contextmanager
def page_at(browser, desk, **options):
    """On the front page. A script's error, a breach of the policy or a request elsewhere is a fault."""
    with browser.new_context(**{"viewport": {"width": 1400, "height": 900}} | options) as context:
        faults = []
        context.set_default_timeout(PATIENCE * 1000)
        context.on("weberror", lambda error: faults.append(error.error))
        context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        context.on(
            "console", lambda line: "Content Security Policy" in line.text and faults.append(line.text)
        )
        context.on("request", lambda request: request.url.startswith(desk.url) or faults.append(request.url))
        page = context.new_page()
        page.goto(desk.printed)
        yield page
        assert not faults


@pytest.fixture
def desk_page(desk_browser, desk):
    with page_at(desk_browser, desk) as page:
        yield page
