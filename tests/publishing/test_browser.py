"""The site in a real Chromium, opened from its folder."""

import re
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from pipeline.model.term import Period
from pipeline.model.timetable import Placement
from pipeline.publishing.folder import file_of
from pipeline.publishing.owners import Owner
from pipeline.publishing.site import write_site
from tests.support.editions import AWKWARD, awkward, eventful, random_semester, winter
from tests.support.site_pages import SHOWN

GROUP = file_of(Owner("group", "ET-11"), ".html")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return write_site(winter(), tmp_path_factory.mktemp("site"), report=True).parent


@pytest.fixture(scope="module")
def lived(tmp_path_factory):
    return write_site(eventful(), tmp_path_factory.mktemp("lived")).parent


def card(page, subject):
    return page.locator(".card", has_text=subject)


def test_search_a_group_then_follow_a_link_to_its_teacher(page, site):
    page.context.set_offline(True)
    page.goto((site / "index.html").as_uri())
    page.get_by_role("searchbox").fill("et11")
    expect(page.locator(".results a")).to_have_text(["ET-11", "ET-11/1", "ET-11/2"])
    page.locator(".results a").first.click()
    expect(page.locator("h1")).to_have_text("ET-11")
    expect(page.locator(".card h3")).to_have_text(["Physics", "Optics", "Computing", "Algebra", "Mechanics"])
    card(page, "Algebra").get_by_role("link", name="Noether").click()
    expect(page.locator("h1")).to_have_text("Noether")
    expect(page.locator(".day", has_text="Tuesday")).to_contain_text("Computing lab 10:15–14:00 L2 ET-11/2")
    expect(page.locator(".day", has_text="Friday")).to_contain_text("Algebra practical odd weeks Hall ET-11")
    expect(page.locator(".card")).to_have_count(2)


def test_the_keyboard_alone_is_enough(page, site):
    page.goto((site / GROUP).as_uri())
    page.keyboard.type("/nobody")
    expect(page.get_by_role("status")).to_have_text("Nothing found")
    page.keyboard.press("Escape")
    page.keyboard.type("et 11")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("h1")).to_have_text("ET-11/1")
    page.wait_for_load_state()
    for key in ("Tab", "Enter", "Tab"):
        page.keyboard.press(key)
    expect(page.locator(":focus")).to_have_text("ET-11")


@pytest.mark.parametrize("width", [1280, 360])
def test_the_grid_reads_as_a_board_on_a_desk_and_on_a_phone(page, site, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto((site / GROUP).as_uri())
    subjects = ("Physics", "Optics", "Computing", "Algebra", "Mechanics")
    lecture, left, right, odd, even = (card(page, subject).bounding_box() for subject in subjects)
    assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]
    assert odd["x"] == even["x"] and odd["y"] + odd["height"] <= even["y"]
    assert (lecture["x"] == odd["x"]) == (width == 360)
    for name in (GROUP, "index.html", "report.html"):
        page.goto((site / name).as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_page_opens_on_this_week_and_all_weeks_can_be_chosen(page, site):
    page.clock.set_fixed_time("2026-10-22T22:30:00Z")  # already Friday in Berlin
    page.goto((site / GROUP).as_uri())
    expect(page.locator(".dates")).to_have_text("Week 2 · 19 Oct – 25 Oct 2026")
    expect(page.locator(".today h2")).to_have_text("Friday 23 Oct, today")
    expect(page.locator(".today .card h3")).to_have_text(["Mechanics"])
    page.get_by_role("button", name="Next week").click()
    card(page, "Algebra").get_by_role("link", name="Noether").click()
    expect(page.locator(".dates")).to_contain_text("Week 3")
    page.get_by_label("Week", exact=True).select_option(label="All weeks")
    expect(card(page, "Algebra")).to_be_visible()
    expect(page.locator(".today")).to_have_count(0)


def test_a_term_without_dates_offers_its_weeks_by_number(page, tmp_path):
    write_site(replace(winter(), term=replace(winter().term, first_day=None)), tmp_path)
    page.goto((tmp_path / GROUP).as_uri())
    page.get_by_label("Week").select_option(label="Week 2")
    expect(card(page, "Algebra")).to_be_hidden()
    expect(card(page, "Mechanics")).to_be_visible()


def day_texts(page):
    return [" ".join(text.split()) for text in page.locator(".day").all_text_contents()]


def test_breaks_moved_days_and_bells_show_under_the_publication_that_rules(page, lived):
    page.goto((lived / GROUP).as_uri() + "#2026-11-04")
    expect(page.locator(".dates")).to_contain_text("Break")
    assert day_texts(page)[0] == "Monday 2 Nov Reading weekNo classes"
    page.get_by_role("button", name="Next week").click()
    monday, *_, friday, saturday = day_texts(page)
    assert "Founders' Day · classes are on Sat 14 Nov" in monday
    assert "Mechanics practical even weeks 08:00–09:30 Curie Hall" in friday
    assert "14 Nov Classes of Mon 9 Nov 1 08:30 10:00 Physics" in saturday
    page.get_by_label("Week", exact=True).select_option("2026-11-23")
    assert "1 09:00 10:00 Physics lecture Curie Aula" in day_texts(page)[3]


def test_changes_are_told_in_words_to_those_who_gain_and_lose_a_class(page, lived):
    page.goto((lived / GROUP).as_uri())
    page.locator(".recent").get_by_role("link", name="Mon 26 Oct").click()
    expect(card(page, "Physics")).to_contain_text("Cover Physics lecture Idle Hall ET-11, ET-12 Was: Curie")
    expect(card(page, "Optics")).to_contain_text("To be confirmed")
    expect(page.locator(".gone")).to_contain_text("Now: Sat 31 Oct, period 2 · L1")
    expect(card(page, "Open <b>day</b>")).to_contain_text("Extra")
    page.goto((lived / file_of(Owner("teacher", "Curie"), ".html")).as_uri() + "#2026-10-26")
    expect(page.locator(".gone")).to_contain_text("Now: Idle")


@pytest.mark.parametrize("seed", range(2))
def test_the_weeks_of_a_random_semester_show_exactly_its_meetings(page, tmp_path, seed):
    edition = random_semester(seed)
    titles = {row.name: row.subject for row in edition.term.assignments}
    write_site(edition, tmp_path)
    for owner in (
        Owner("group", "ET-11"),
        Owner("teacher", "Curie"),
        Owner("room", "L1"),
        Owner("room", "Hall"),
    ):
        page.goto((tmp_path / file_of(owner, ".html")).as_uri())
        held = (one for one in edition.semester.meetings(of=owner) if one.takes_place)
        expected = [[str(one.date), one.period, titles.get(one.assignment, one.assignment)] for one in held]
        assert sorted(page.evaluate(SHOWN)) == sorted(expected)


@pytest.mark.parametrize("name", [f"{GROUP}#2026-10-26", "changes/2026-10-26.html", "changes/index.html"])
def test_changes_fit_a_phone_and_one_a4_page(page, lived, name):
    page.set_viewport_size({"width": 360, "height": 800})
    page.goto(f"{lived.as_uri()}/{name}")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    (box,) = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", page.pdf(prefer_css_page_size=True))
    assert sorted(map(float, box)) == pytest.approx([595, 842], abs=1)


@pytest.mark.parametrize(("days", "periods"), [(6, 6), (8, 6)])
def test_a_full_week_prints_on_one_a4_page(page, tmp_path, days, periods):
    edition = winter()
    term = replace(edition.term, days=tuple(f"Day {i}" for i in range(days)), periods=(Period(),) * periods)
    slots = [(day, period) for day in range(days) for period in range(periods)]
    timetable = tuple(Placement(half, 0, *slot, half, "Hall") for slot in slots for half in ("odd", "even"))
    write_site(replace(edition, term=term, timetable=timetable), tmp_path)
    page.set_viewport_size({"width": 400, "height": 800})
    page.goto((tmp_path / GROUP).as_uri())
    pdf = page.pdf(prefer_css_page_size=True)
    (box,) = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert sorted(map(float, box)) == pytest.approx([595, 842], abs=1)


def test_awkward_names_stay_text_and_stay_apart(page, tmp_path):
    page.goto(write_site(awkward(), tmp_path).as_uri())
    for name in AWKWARD:
        page.get_by_role("searchbox").fill(name)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        assert page.locator("h1, .card h3, .card a").all_text_contents() == [name] * 4


def test_pages_read_without_scripts(browser, site, lived):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((site / "index.html").as_uri())
        page.get_by_role("link", name="Curie").click()
        expect(page.locator(".card h3")).to_have_text(["Physics", "Optics", "Mechanics"])
        page.goto((lived / GROUP).as_uri())
        expect(page.locator(".dates")).to_have_text(["23 Nov – 11 Dec 2026", "14 Oct – 20 Nov 2026"])
        expect(page.locator(".recent")).to_contain_text("Cover Idle · Hall")


def test_a_web_server_offers_the_calendar_for_subscription(page, site):
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site.parent)
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            root = f"127.0.0.1:{server.server_port}/{site.name}"
            page.goto(f"http://{root}/{GROUP}")
            calendar = f"{root}/calendars/{GROUP.replace('.html', '.ics')}"
            expect(page.get_by_role("link", name="Subscribe")).to_have_attribute(
                "href", f"webcal://{calendar}"
            )
            with page.expect_download() as download:
                page.get_by_role("link", name="Calendar").click()
            assert b"X-WR-CALNAME:ET-11\r\n" in download.value.path().read_bytes()
        finally:
            server.shutdown()
