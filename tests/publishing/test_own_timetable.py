"""The page on which a student puts their own week together, in a real Chromium, opened from its folder."""

import re
from dataclasses import replace
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from pipeline.model.term import Assignment
from pipeline.publishing.edition import Edition
from pipeline.publishing.folder import file_of
from pipeline.publishing.owners import Owner
from pipeline.publishing.site import write_site
from tests.support.editions import AWKWARD, XENIA, awkward, electives, eventful_electives
from tests.support.site_pages import SHOWN

XENIAS = "group=ET-11/1&course=AST&course=BOT&section=BOT-lec1&section=BOT-lab1"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """With the students' pages, to compare with."""
    return write_site(eventful_electives(), tmp_path_factory.mktemp("site"), students=True).parent


def open_own(page, site, query=""):
    page.goto(f"{(site / 'my/index.html').as_uri()}?{query}")
    expect(page.locator("#offered li").first).to_be_attached()


def titles(page):
    return page.locator("#own .plan").first.locator(".card h3")


def events(calendar):
    return sorted(re.findall(rb"BEGIN:VEVENT\r\n.*?END:VEVENT\r\n", calendar, re.DOTALL))


def test_a_choice_made_by_keyboard_is_kept_in_the_address(page, site):
    page.context.set_offline(True)
    page.goto((site / "index.html").as_uri())
    page.get_by_role("link", name="My timetable").click()
    page.get_by_label("Find a course").fill("bota")
    page.keyboard.press("Enter")
    expect(page.locator("#notices")).to_have_text("Sections are still to be chosen in: BOT · Botany.")
    page.get_by_role("radio", name="BOT-lab1").focus()
    page.keyboard.press("ArrowDown")
    expect(page.get_by_role("radio", name="BOT-lec2")).to_be_checked()  # the lab is with it
    expect(page.get_by_role("radio", name="BOT-lab2")).to_be_focused()
    page.locator("#group").select_option("ET-12")
    expect(titles(page)).to_have_text(["Physics", "Botany", "Drawing", "Botany"])
    page.reload()
    expect(titles(page)).to_have_text(["Physics", "Botany", "Drawing", "Botany"])
    page.get_by_text("My group, courses and sections").click()  # a bookmark opens on its week
    page.get_by_role("radio", name="BOT-lec1").check()
    expect(page.get_by_role("radio", name="BOT-lab2")).not_to_be_checked()
    page.get_by_role("button", name="Remove").click()
    expect(titles(page)).to_have_text(["Physics", "Drawing"])
    assert page.url.endswith("?group=ET-12")


def test_a_clash_is_marked_but_two_subgroups_are_none(page, site):
    open_own(page, site, "group=ET-11&course=CHS&course=GONE&section=BOT-lab9#2026-10-19")
    expect(page.locator(".clash h3")).to_have_text(["Physics", "Chess"])
    expect(page.locator("#notices p")).to_have_text(
        ["Clash: CHS and lecture are at the same time.", "Not in this timetable: GONE, BOT-lab9."]
    )
    physics, chess = (card.bounding_box() for card in page.locator(".clash").all())
    assert physics["y"] == chess["y"]
    assert physics["x"] + physics["width"] <= chess["x"]


def test_a_section_is_not_said_to_clash_with_one_that_it_would_replace(page, tmp_path):
    edition = electives()
    crossed = {"BOT-lab1": (2, 0), "BOT-lab2": (2, 1)}  # each at the time of the other's lecture
    moved = [
        one._replace(day=at[0], period=at[1]) if (at := crossed.get(one.assignment)) else one
        for one in edition.timetable
    ]
    write_site(Edition(edition.term, tuple(moved)), tmp_path)
    open_own(page, tmp_path, "course=AST&course=BOT&section=BOT-lec1&section=BOT-lab1")
    expect(page.locator(".tick:has(em) bdi")).to_have_text(["AST-lec", "BOT-lec2", "BOT-lab1"])


def test_the_weeks_and_the_calendar_are_those_of_a_student_who_has_that_choice(page, site):
    xenia = Owner("student", XENIA)
    page.goto((site / file_of(xenia, ".html")).as_uri())
    expected = page.evaluate(SHOWN)
    assert ["2026-10-31", 1, "Astronomy"] in expected
    assert ["2026-10-29", 0, "Botany"] not in expected
    open_own(page, site, XENIAS)
    assert sorted(page.evaluate(SHOWN)) == sorted(expected)
    with page.expect_download() as download:
        page.get_by_role("link", name="Calendar").click()
    calendar = download.value.path().read_bytes()
    assert events(calendar) == events((site / "calendars" / file_of(xenia, ".ics")).read_bytes()) != []
    assert re.fullmatch(rb"BEGIN:VCALENDAR\r\n.*VTIMEZONE.*END:VCALENDAR\r\n", calendar, re.DOTALL)


def test_it_loads_only_what_is_chosen_and_fits_a_phone_and_a_sheet(page, site):
    page.set_viewport_size({"width": 360, "height": 800})
    open_own(page, site, f"{XENIAS}#2026-10-26")
    assert page.locator('script[src^="courses/"], script[src^="groups/"]').count() == 3
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert len(re.findall(rb"/MediaBox", page.pdf(prefer_css_page_size=True))) == 1


def test_a_groups_section_is_the_students_until_they_tick_another(page, tmp_path):
    edition = electives()
    rows = [
        replace(row, groups=("ET-12",)) if row.name == "BOT-lec1" else row for row in edition.term.assignments
    ]
    undated = replace(edition.term, assignments=tuple(rows), first_day=None, holidays=())
    write_site(Edition(undated, edition.timetable), tmp_path, "ru")
    open_own(page, tmp_path, "group=ET-12&course=BOT")
    expect(page.get_by_role("radio", name="BOT-lec1")).to_be_checked()
    expect(page.locator(".card", has_text="BOT-lec")).to_contain_text(["BOT-lec1"])
    page.get_by_role("radio", name="BOT-lec2").check()
    expect(page.locator(".card", has_text="BOT-lec2")).to_be_visible()
    expect(page.locator(".card", has_text="BOT-lec")).to_have_count(1)
    page.locator("#week").select_option("4")
    expect(page.locator(".card", has_text="Drawing")).to_be_hidden()


def test_awkward_names_stay_text_and_an_unplaced_section_is_shown(page, tmp_path):
    edition = awkward()
    rows = [replace(row, course=row.name) for row in edition.term.assignments]
    term = replace(edition.term, assignments=(*rows, Assignment("late", 1, course="late")))
    write_site(Edition(term, edition.timetable), tmp_path)
    open_own(page, tmp_path, urlencode([("course", name) for name in (*AWKWARD, "late")]))
    assert page.locator("#chosen h2").all_text_contents() == [*AWKWARD, "late"]
    assert sorted(titles(page).all_text_contents()) == sorted(AWKWARD)
    expect(page.locator(".unplaced h3")).to_have_text(["late"])
