"""The day's work at the desk: absences, remedies, bookings and the log."""

import datetime
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from pipeline.db.semester.editing import publish
from pipeline.db.semester.stored_semester import load_semester
from tests.support.desk import uses_desk
from tests.support.desk_terms import MONDAY, physics, press, publish_physics, send, text_at
from tests.support.stored_runs import store_run

pytestmark = uses_desk
FRIDAY = MONDAY + datetime.timedelta(4)


@pytest.fixture
def term(desk, request):
    """The name of a published term, whose one teacher is away for its first week."""
    name = request.node.name
    publish_physics(desk.db, name)
    send(desk, "/today/absence", name, kind="teacher", name="ada", first=MONDAY, last=FRIDAY, reason="flu")
    return name


def first_week(desk, term):
    return [(one.status, *one.teachers) for one in load_semester(desk.db, term).meetings(MONDAY, FRIDAY)]


def test_a_remedy_is_one_click_and_so_is_its_undoing(desk, desk_page, term):
    page = desk_page
    page.goto(desk.address("/today", term=term))
    expect(page.locator("#hit h2")).to_have_text("Meetings that need a decision: 2")
    press(page, "Cover: Ben")
    press(page, "Cancel the meeting")
    assert first_week(desk, term) == [("changed", "Ben"), ("cancelled", "Ada")]
    press(page, "Undo")
    expect(page.locator("#log .undone")).to_contain_text("Cancelled: Optics")
    press(page, "Make-up")
    expect(page.locator("#hit h2")).to_have_text("No meeting needs a decision")


def test_the_second_to_decide_on_a_meeting_is_told(desk, term):
    send(desk, "/today/change", term, meeting="Optics/1/w1", seen=0, date=MONDAY, period=1, teacher="Ben")
    [problem] = send(desk, "/today/cancel", term, 409, meeting="Optics/1/w1", seen=0)["errors"]
    assert "Ben" in problem
    assert first_week(desk, term)[0] == ("changed", "Ben")


def test_the_plan_is_applied_only_as_it_was_shown(desk, term):
    assert text_at(desk, "/today/plan", term).count("Cover: Ben") == 2
    send(desk, "/today/plan", term, 409, version=1)
    assert first_week(desk, term) == [("hit", "Ada")] * 2
    send(desk, "/today/plan", term, version=2)
    assert first_week(desk, term) == [("changed", "Ben")] * 2


def test_a_booking_is_logged_and_a_clash_is_refused_by_name(desk, term):
    talk = {"title": "Talk", "date": MONDAY, "room": "R2", "teacher": ["Ben", ""], "group": ["G1"]}
    assert (
        'group "G1" has Optics/1/w1' in send(desk, "/today/booking", term, 409, period=1, **talk)["errors"][0]
    )
    send(desk, "/today/booking", term, period=2, **talk)
    assert "Booked: Talk (G1)" in text_at(desk, "/today/log", term)
    assert "This day's meetings: 1" in text_at(desk, "/today", term, q="ben")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"name": "Adam"}, 'did you mean "Ada"'),
        ({"first": "soon"}, "“first” is empty or cannot be read"),
        ({"first": "1999-01-01"}, "outside the term"),
    ],
)
def test_a_bad_absence_is_refused_in_words(desk, term, fields, words):
    given = {"kind": "teacher", "name": "Ada", "first": MONDAY} | fields
    assert words in send(desk, "/today/absence", term, 400, **given)["errors"][0]


def test_it_says_what_a_term_lacks_for_the_days_work(desk):
    term, timetable = physics("Undated")
    run = store_run(desk.db, replace(term, first_day=None), timetable)
    assert "Open a run, and publish it" in text_at(desk, "/today", "Undated")
    publish(desk.db, run)
    assert "Give the first day" in text_at(desk, "/today", "Undated")
