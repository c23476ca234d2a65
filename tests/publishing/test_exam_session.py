"""The site, the workbook and the calendars of an exam session."""

import datetime
import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from icalendar import Calendar
from openpyxl import load_workbook
from playwright.sync_api import expect

from pipeline.model.errors import InputError
from pipeline.model.examinees import Examinees
from pipeline.publishing.calendars import write_calendars
from pipeline.publishing.change_sheets import write_day_sheet
from pipeline.publishing.edition import LANGUAGES, CandidateResult, Edition
from pipeline.publishing.exams.seat_plan import SeatPlan
from pipeline.publishing.folder import file_of
from pipeline.publishing.owners import Owner
from pipeline.publishing.site import write_site
from pipeline.publishing.workbook import write_workbook
from pipeline.semester import decisions
from tests.support.editions import decide, winter
from tests.support.exam_editions import ALG_LATER, ENROLLED, HELD, IN_A, JUNE, published_session
from tests.support.sessions import date, random_session

EDITION = Edition(JUNE, HELD, 1, candidates=(CandidateResult(0, 1, 0, 40, {"split_rooms": 40}, winner=True),))


def text_of(path):
    return " ".join(re.sub(r"<[^>]*>", " ", path.read_text("utf-8").partition("<main")[2]).split())


def page_of(site, kind, name):
    return text_of(site / file_of(Owner(kind, name), ".html"))


def events_of(folder, kind, name):
    return Calendar.from_ical((folder / file_of(Owner(kind, name), ".ics")).read_bytes()).walk("VEVENT")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return write_site(EDITION, tmp_path_factory.mktemp("site"), report=True).parent


def test_whole_groups_stay_together_where_they_fit():
    def seated(*rooms):
        plan = SeatPlan(JUNE).seated(JUNE.assignment["ALG"], rooms)
        return [[(party.group, party.size) for party in room] for room in plan]

    assert seated(40, 30) == [[("A", 20), ("C", 20)], [("B", 30)]]
    assert seated(37, 33) == [[("A", 20), ("C", 17)], [("B", 30), ("C", 3)]]


@settings(max_examples=30, deadline=None)
@given(st.integers(0, 10**6), st.randoms(use_true_random=False))
def test_everyone_has_one_seat_and_no_room_is_overfull(seed, rng):
    term = random_session(seed)
    plan = SeatPlan(term)
    for row, seats in zip(term.assignments, Examinees(term).seats, strict=True):
        cut = rng.randint(0, seats)
        seated = plan.seated(row, [cut, seats - cut])
        assert [sum(party.size for party in room) for room in seated] == [cut, seats - cut]
        names = [name for room in seated for party in room for name in party.names]
        assert sorted(names) == sorted(plan.sitters[row.name])


def test_a_group_has_its_exams_by_date_with_their_own_times_and_every_room(site):
    text = page_of(site, "group", "A")
    assert re.search("Mon 7 Jun 09:00–11:00 Algebra .* Wed 9 Jun 09:00–10:30 Biology", text)
    assert "R40 North · 40 students A, C R37 North · 30 students B" in text
    assert "Bring a &lt;pen&gt;" in text
    assert "Biology" not in page_of(site, "group", "A/2")
    assert "Not yet placed Law" in page_of(site, "group", "C")


def test_a_duty_is_listed_once_and_lasts_until_the_longest_exam_ends(site):
    text = page_of(site, "teacher", "Ives")
    assert text.count("Invigilation") == 2
    assert "09:00–11:30 Invigilation BIO · Biology CHE · Chemistry R40 North · 40 students" in text


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_link_leads_to_a_file(tmp_path, lang):
    write_site(EDITION, tmp_path, lang, report=True, students=True)
    pages = list(tmp_path.rglob("*.html"))
    links = {
        one.parent / to
        for one in pages
        for to in re.findall('(?:href|src)="([^"#?:]+)["#?]', one.read_text())
    }
    assert len(links) > 50
    assert all(link.exists() for link in links)


def test_students_are_named_only_when_asked_for(tmp_path):
    def named():
        texts = [path.read_text("utf-8") for path in tmp_path.rglob("*.*")]
        return {name for name in (*IN_A, *ENROLLED) if any(name.split()[0] in text for text in texts)}

    write_site(EDITION, tmp_path, students=True)
    assert "Enrolled students (names Kr–Y) 2 students Krause Kit Young Yan" in text_of(
        tmp_path / "doors/2027-06-14-1300.html"
    )
    assert "Nook" in page_of(tmp_path, "student", "Young Yan")
    assert "R37" not in page_of(tmp_path, "student", "Young Yan")
    assert [str(one["LOCATION"]) for one in events_of(tmp_path / "calendars", "student", "Kerr Kim")] == [
        "R40, North"
    ] * 2
    write_site(EDITION, tmp_path, report=True)
    assert not named()
    assert "BIO · Biology 09:00–10:30 10 students" in text_of(tmp_path / "doors/2027-06-09-0900.html")


def test_a_terms_site_takes_the_place_of_a_sessions(tmp_path):
    write_site(EDITION, tmp_path / "reused")
    files = [
        {path.relative_to(folder) for path in write_site(winter(), folder).parent.rglob("*.*")}
        for folder in (tmp_path / "reused", tmp_path / "new")
    ]
    assert files[0] == files[1]


def test_the_report_has_the_sessions_rules_and_no_gaps(site):
    text = text_of(site / "report.html")
    assert "Exams placed 4" in text
    assert "Exams in several rooms 40" in text
    assert "Wed 9 Jun, 09:00 2 40 1 1" in text
    assert "gaps" not in text.lower()


def test_an_exam_keeps_its_uid_when_it_moves(tmp_path):
    found = []
    for edition in (EDITION, published_session((None, HELD), (None, ALG_LATER))):
        write_calendars(edition, tmp_path)
        found += events_of(tmp_path, "exam", "ALG")
    assert found[0]["UID"] == found[1]["UID"]
    assert [f"{one['DTEND'].dt:%d %H:%M%z}" for one in found] == ["07 11:00+0200", "14 11:00+0200"]
    assert found[0]["LOCATION"] == "R40, North; R37, North"


def test_an_exam_that_is_held_again_is_a_second_event(tmp_path):
    write_calendars(published_session((None, HELD), (date(1), ALG_LATER)), tmp_path)
    assert len({one["UID"] for one in events_of(tmp_path, "exam", "ALG")}) == 2


def test_without_a_time_zone_there_are_pages_but_no_calendars(tmp_path):
    edition = Edition(replace(JUNE, time_zone=""), HELD)
    assert "There are no calendars" in write_site(edition, tmp_path).read_text()
    with pytest.raises(InputError, match="time_zone"):
        write_calendars(edition, tmp_path / "calendars")


def test_a_moved_exam_and_one_in_doubt_are_marked(tmp_path):
    edition = published_session((None, HELD), (None, ALG_LATER))
    decide(edition.semester, decisions.absent, "teacher", "Cole", date(2), date(2), "flu")
    decide(edition.semester, decisions.absent, "teacher", "Ives", date(2), date(2))
    write_site(edition, tmp_path)
    assert re.search("Moved Algebra .* Was: Mon 7 Jun, 09:00 · R40 · R37", page_of(tmp_path, "exam", "ALG"))
    assert "To be confirmed" in page_of(tmp_path, "exam", "BIO")
    assert "To be confirmed" not in page_of(tmp_path, "exam", "CHE")  # only its invigilator is away
    assert "flu" not in page_of(tmp_path, "exam", "BIO")
    write_site(edition, tmp_path, reasons=True)
    assert "flu" in page_of(tmp_path, "exam", "BIO")
    write_day_sheet(edition, tmp_path / "sheet.html", date(2))
    assert "09:00–10:30" in text_of(tmp_path / "sheet.html")


def test_the_workbook_says_the_same(tmp_path):
    write_workbook(EDITION, tmp_path / "public.xlsx")
    assert load_workbook(tmp_path / "public.xlsx").sheetnames == [
        "Exams",
        "Groups",
        "Teachers",
        "Rooms",
        "Not yet placed",
    ]
    write_workbook(EDITION, tmp_path / "office.xlsx", students=True)
    book = load_workbook(tmp_path / "office.xlsx")
    first = list(book["Exams"].values)[1]
    assert first[:5] == (datetime.datetime(2027, 6, 7), "Mon", "09:00", "11:00", "ALG")
    assert first[-2:] == (70, "R40, North: A, C\nR37, North: B")
    assert [row[4] for row in book["Door lists"].values if row[2] == "Nook"] == ["Krause Kit", "Young Yan"]


def test_a_student_ticks_an_exam_and_gets_a_list_and_a_calendar(page, site):
    page.goto(f"{(site / 'my/index.html').as_uri()}?group=A/1")
    page.get_by_label("Find an exam").fill("chem")
    page.keyboard.press("Enter")
    expect(page.locator("#notices")).to_contain_text("Clash: BIO · Biology and CHE · Chemistry")
    page.reload()
    expect(page.locator("#own h3 a")).to_have_text(["Algebra", "Biology", "Chemistry"])
    with page.expect_download() as download:
        page.locator("#download").click()
    events = Calendar.from_ical(download.value.path().read_bytes()).walk("VEVENT")
    assert [one["SUMMARY"] for one in events] == ["Exam: Algebra", "Exam: Biology", "Exam: Chemistry"]


def test_a_link_to_a_door_list_shows_that_room_alone(page, site):
    page.goto((site / file_of(Owner("exam", "ALG"), ".html")).as_uri())
    page.get_by_role("link", name="30 students").click()
    expect(page.locator(".door:visible h2")).to_have_text(["R37 North"])
    page.get_by_role("link", name="All rooms").click()
    expect(page.locator(".door:visible")).to_have_count(2)
