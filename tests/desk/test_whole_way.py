"""From an empty database to the public pages, in a real browser and with real runs."""

import datetime

import pytest
from playwright.sync_api import expect

from flows.run.records import timetable_of
from pipeline.db.datasets.terms import import_term
from pipeline.db.history.runs import fail_run, list_runs, start_run
from pipeline.model.settings import Settings
from pipeline.scoring.score import score
from tests.support.command import eventually
from tests.support.desk import open_desk, page_at, runs_at_desk
from tests.support.desk_grid import Grid
from tests.support.desk_terms import MONDAY, press, send, text_at
from tests.support.exam_editions import JUNE
from tests.support.load_sheets import HEADER

pytestmark = runs_at_desk
# Orlova teaches only A-2, so she is free to cover its lecture wherever the search puts it.
SHEET = (
    HEADER
    + """Optics;A-2;20;16;Пр;32;Orlova P.S.;;
Algebra;A-1;20;16;Лек;32;Noether E.;;
Optics;A-2;20;16;Лек;32;Fresnel A.;;
Drawing;A-2;20;16;Пр;32;Noether E.;;
Mechanics;A-2;20;16;Пр;32;Orlava P.S.;;
"""
)


@pytest.fixture
def empty_desk(tmp_path):
    with open_desk(tmp_path) as desk:
        yield desk


def bring_in_a_load_sheet(page):
    page.get_by_label("Load sheet").set_input_files(
        {"name": "load.csv", "mimeType": "text/csv", "buffer": SHEET.encode()}
    )
    page.get_by_label("Name of the term").first.fill("Autumn")
    press(page, "Read the sheet")
    expect(page.locator("#totals")).to_contain_text("Teachers 4")
    press(page, "They are one person")
    expect(page.locator("#totals")).to_contain_text("Teachers 3")
    press(page, "Import")

    press(page, "Give the dates", "link")
    page.get_by_label("First day").fill(str(MONDAY))
    press(page, "Save")
    press(page, "Add rooms", "link")
    for room in ("Hall", "Studio"):
        page.locator("[name=room]").fill(room)
        press(page, "Save, and add another")


def make_a_timetable(page):
    press(page, "Runs", "link")
    page.get_by_label("Seconds to search").fill("1")
    press(page, "Make a timetable")
    expect(page.locator("h1")).to_have_text("Run 1")
    expect(page.locator(".lead")).to_contain_text("Every class is placed")


def edit_on_the_grid(page, desk):
    """Drag Algebra to the last period of a day, which is returned. Then make room elsewhere, and undo."""
    term, timetable = timetable_of(desk.db, 1)
    starts = {one.assignment: f"{term.days[one.day]}, period {one.period + 1}" for one in timetable}
    free = next(start for day in term.days if (start := f"{day}, period 7") not in starts.values())
    blocked = starts["Drawing practical A-2"]

    grid = Grid(page, desk, 1, group=["A-1", "A-2"])
    grid.drag(grid.piece("Algebra"), grid.start(free))
    grid.has("Algebra", free)
    grid.drag(grid.piece("Algebra"), grid.start(blocked))
    expect(grid.panel).to_contain_text("Teacher is busy: Noether E.")
    grid.panel.locator(".chain").first.click()
    grid.has("Algebra", blocked)
    expect(grid.piece("Drawing", week=1)).not_to_contain_text(blocked)
    grid.press("Undo")
    grid.has("Algebra", free)
    expect(grid.piece("Drawing", week=1)).to_contain_text(blocked)
    press(page, "Save as a run")
    expect(page.locator(".lead")).to_contain_text("edited from run 1")
    return free.partition(",")[0]


def cover_an_illness(page):
    press(page, "Today", "link")
    page.get_by_label("Name").fill("Fresnel A.")
    page.get_by_label("Last day").fill(str(MONDAY + datetime.timedelta(5)))
    press(page, "Record the absence")
    expect(page.locator("#hit h2")).to_have_text("Meetings that need a decision: 1")
    press(page, "Cover: Orl")
    expect(page.locator("#hit h2")).to_have_text("No meeting needs a decision")


def public_page_of(page, group):
    """In the term's first week."""
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Published pages").click()
    site = opened.value
    site.clock.set_fixed_time(f"{MONDAY}T12:00:00")
    press(site, group, "link")
    return site


def start_and_resume_an_exam_session(page, desk):
    import_term(desk.db, JUNE)
    page.goto(desk.address("/runs", term=JUNE.name))
    page.get_by_label("Seconds to search").fill("1")
    press(page, "Make a timetable")
    expect(page.locator(".lead")).to_contain_text("Every exam is placed")

    run = start_run(desk.db, list_runs(desk.db)[-1].snapshot, Settings(candidates=1, workers=1, moves=1000))
    fail_run(desk.db, run, "the disk was full")
    page.goto(desk.address(f"/runs/{run}"))
    press(page, "Finish this run")
    expect(page.locator(".lead")).to_contain_text("Every exam is placed")
    assert score(JUNE, timetable_of(desk.db, run)[1]).complete

    page.goto(desk.url + send(desk, f"/runs/{run}/resume", JUNE.name)["go"])
    refusal = page.locator(".panel.bad li")
    expect(refusal).to_contain_text(f"run {run} has finished")
    expect(refusal).to_have_css("border-top-width", "0px")


def test_from_a_load_sheet_to_a_cover_on_the_public_page_and_on_to_exams(empty_desk, desk_browser):
    with page_at(desk_browser, empty_desk) as page:
        bring_in_a_load_sheet(page)
        make_a_timetable(page)
        day = edit_on_the_grid(page, empty_desk)
        press(page, "Publish")
        assert f"Algebra lecture A-1,{day},7," in empty_desk.client.get("/runs/2/export/csv").text
        expect(
            public_page_of(page, "A-2").locator(".card:visible", has_text="Optics lecture")
        ).to_contain_text("Fresnel")
        cover_an_illness(page)
        optics = public_page_of(page, "A-2").locator(".card:visible", has_text="Optics lecture")
        expect(optics.locator(".mark")).to_have_text("Cover")
        expect(optics.locator(".who")).to_contain_text("Orl")
        start_and_resume_an_exam_session(page, empty_desk)


def test_a_run_outlives_its_tab_and_stops_when_told_or_when_the_desk_does(empty_desk, desk_browser):
    desk = empty_desk
    with page_at(desk_browser, desk) as page:
        press(page, "Try the demo")
        press(page, "Stop, and keep the best so far")
        expect(page.locator(".lead")).to_contain_text("stopped early")
        press(page, "Runs", "link")
        page.get_by_label("Seconds to search").fill("3000")
        press(page, "Make a timetable")
        expect(page.locator("#progress polyline").first).to_be_attached()

    assert "is under way" in send(desk, "/runs", None, 400)["errors"][0]
    eventually(lambda: "Cost" in text_at(desk, "/runs/2"))
    desk.process.terminate()
    assert desk.process.wait() == 0
    first, second = list_runs(desk.db)
    assert (first.stopped, second.stopped, second.unplaced) == (True, True, 0)
    assert second.prefect_run
