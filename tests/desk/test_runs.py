"""Stored runs at the desk: findings, comparison, publication and exports."""

import datetime
import io
from dataclasses import replace
from zipfile import ZipFile

from playwright.sync_api import expect

from pipeline.db.datasets.terms import import_term
from pipeline.db.history.publications import publications
from pipeline.db.history.runs import list_runs
from pipeline.model.term import Absence, Enrolment, Student
from tests.support.desk import uses_desk
from tests.support.desk_terms import MONDAY, physics, press, publish_physics, send, text_at
from tests.support.semesters import at, dated_term
from tests.support.small_terms import lesson
from tests.support.stored_runs import store_run

pytestmark = uses_desk


def test_a_proof_links_to_the_rows_of_whom_it_names(desk, desk_page):
    import_term(desk.db, replace(physics("Impossible")[0], absences=(Absence("teacher", "Ada"),)))
    desk_page.goto(desk.address("/runs", term="Impossible"))
    press(desk_page, "Check first", "link")
    expect(desk_page.locator(".lead")).to_contain_text("It is proved that no timetable exists")
    press(desk_page, "Ada", "link")
    expect(desk_page.locator("main h2")).to_have_text(["Teachers", "Assignments", "Absences"])
    assert list_runs(desk.db, "Impossible") == []


def test_a_runs_findings_link_to_the_weeks_of_whom_they_name(desk):
    run = store_run(desk.db, *physics("Linked"))
    assert f'href="/edit/{run}?term=Linked&amp;name=Adler"' in desk.client.get(f"/runs/{run}").text


def test_two_runs_are_compared(desk):
    term, (first, second) = physics("Compared")
    old = store_run(desk.db, term, (first, second))
    new = store_run(desk.db, term, (first,))
    page = text_at(desk, "/runs/compare", "Compared", old=old, new=new)
    assert f"Run {new} is worse than run {old}. Classes that differ: 1." in page
    assert "Optics G1 Ada Wed, period 1 · R1 Not yet placed" in page


def test_a_term_with_sections_shows_who_changes_section_and_exports_them(desk):
    sections = [lesson(name, name, course="German") for name in ("North", "South")]
    people = {"students": [Student("Ivy")], "enrolments": [Enrolment("Ivy", "German")]}
    term = replace(dated_term(*sections, **people), name="Sections")
    north, south = at("North", 0, 0), at("South", 0, 1)
    old = store_run(desk.db, term, (north.with_people((), ("Ivy",)), south))
    new = store_run(desk.db, term, (north, south.with_people((), ("Ivy",))))
    assert "North South Ivy" in text_at(desk, "/runs/compare", "Sections", old=old, new=new)
    assert "Students' sections" in text_at(desk, f"/runs/{new}")
    assert "Ivy,South" in desk.client.get(f"/runs/{new}/export/sections").text


def test_a_run_names_the_students_with_a_clash(desk):
    courses = ("Greek", "Latin")
    people = {"students": [Student("Ivy")], "enrolments": [Enrolment("Ivy", name) for name in courses]}
    term = replace(dated_term(*(lesson(name, name, course=name) for name in courses), **people), name="Clash")
    run = store_run(desk.db, term, (at("Greek", 0, 0), at("Latin", 0, 0, "R2")))
    assert "Students with a clash Greek + Latin Ivy" in text_at(desk, f"/runs/{run}")


def test_an_incomplete_run_is_published_only_if_that_is_meant(desk):
    term, timetable = physics("Incomplete")
    run = store_run(desk.db, term, timetable[:1])
    send(desk, f"/runs/{run}/publish", "Incomplete", 400)
    send(desk, f"/runs/{run}/publish", "Incomplete", force="true", date="")
    assert [(one.run, one.forced) for one in publications(desk.db, "Incomplete")] == [(run, True)]


def test_publishing_within_a_week_says_what_meets_twice(desk):
    publish_physics(desk.db, "Midweek")
    term, (first, second) = physics("Midweek")
    run = store_run(desk.db, term, (first._replace(day=4), second))
    notices = send(desk, f"/runs/{run}/publish", "Midweek", date=MONDAY + datetime.timedelta(1))["notices"]
    assert "these meet a second time: Optics." in notices[1]


def test_bad_settings_start_no_run(desk):
    import_term(desk.db, physics("Unstarted")[0])
    budgets = ({"seconds": -1}, {"seconds": "nan"}, {"explain_seconds": -1})
    for fields in (*budgets, {"keep": 10**30}, {"beside": "Nowhere"}):
        assert send(desk, "/runs", "Unstarted", 400, **fields)["errors"]
    assert "is being made" not in text_at(desk, "/runs", "Unstarted")


def test_the_exports_are_the_commands(desk, cli, tmp_path):
    run = publish_physics(desk.db, "Exported/..")
    cli("export", "--run", run, "-o", "own.csv", "--db", desk.folder / "timetable.db")
    replies = {
        form: desk.client.get(f"/runs/{run}/export/{form}?date={MONDAY}")
        for form in ("csv", "html", "xlsx", "fet", "changes")
    }
    assert [reply.text for reply in replies.values() if reply.is_error] == []
    assert replies["csv"].content == (tmp_path / "own.csv").read_bytes()
    with ZipFile(io.BytesIO(replies["html"].content)) as site:
        assert "index.html" in site.namelist()
        assert "report.html" not in site.namelist()
    send(desk, f"/runs/{run}/site", "Exported/..")
    assert [index.name for index in desk.folder.glob("timetable-site/Exported*/index.html")] == ["index.html"]
