"""An exam session at the desk."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from pipeline.db.datasets.terms import import_term, load_term
from pipeline.db.history.results import load_findings, load_timetable, load_winner
from pipeline.db.semester.editing import publish
from pipeline.formats.tables import write_tables
from pipeline.formats.tables.session_definitions import SESSION_LAYOUTS
from pipeline.rules.exams.demands import SessionDemands
from pipeline.scoring.score import score
from tests.support.desk import uses_desk
from tests.support.exam_editions import ALG_LATER, HELD, JUNE
from tests.support.stored_runs import SPRING, store_run

pytestmark = uses_desk
PAGE = {"Accept": "text/html"}


@pytest.fixture
def term(request):
    return replace(JUNE, name=request.node.name)


@pytest.fixture
def run(desk, term):
    return store_run(desk.db, term, HELD)


def test_exams_are_moved_by_mouse_and_keyboard_and_saved_as_a_verified_run(desk, desk_page, run):
    page = desk_page

    def piece(title, within="#board"):
        return page.locator(f"{within} .piece", has_text=title)

    page.goto(desk.address(f"/edit/{run}"))
    piece("Algebra").drag_to(page.locator('[data-sitting="3"]'))
    expect(page.locator("#status")).to_contain_text("Algebra moved to Wed 9 Jun, 13:00 · R40 (40), R37 (30)")
    page.keyboard.press("Control+z")
    expect(piece("Algebra", '[data-sitting="0"]')).to_be_visible()

    piece("Law", "#tray").press("Enter")
    expect(page.locator('[data-sitting="1"] .start')).to_be_focused()
    expect(page.locator('[data-sitting="2"] .start')).to_have_text("✕ Clashing exams: Cole")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(piece("Law", '[data-sitting="3"]')).to_be_focused()

    cost = float(page.locator("#cost").inner_text())
    page.get_by_role("button", name="Save as a run").click()
    page.wait_for_url("**/runs/*")
    verified = score(JUNE, load_timetable(desk.db, run + 1))
    assert (verified.complete, verified.cost) == (True, cost)
    assert load_winner(desk.db, run + 1).score.cost == cost


@pytest.mark.parametrize(
    ("whose", "exams"),
    [
        ({"group": "A/2"}, 1),
        ({"teacher": "Ives"}, 3),
        ({"room": "Nook"}, 1),
        ({"student": "Kerr Kim"}, 2),
        ({"name": "alg"}, 4),
        ({}, 4),
    ],
)
def test_the_board_is_narrowed_to_one_owner(desk, run, whose, exams):
    board = desk.client.get(f"/edit/{run}/exams/board", params=whose).json()["board"]
    assert board.partition("<aside")[0].count("data-id=") == exams


def test_a_blocked_sitting_is_refused_unless_forced(desk, run):
    move = {"action": "move", "version": 0, "id": 4, "sitting": 2}
    refused = desk.client.post(f"/edit/{run}/exams/change", json=move)
    assert "examiner Cole" in refused.json()["errors"][0]
    assert "Breach" in desk.client.post(f"/edit/{run}/exams/change", json=move | {"force": True}).text
    assert desk.client.post(f"/edit/{run}/exams/change", json=move | {"sitting": 3}).is_client_error  # stale


def test_an_exam_left_in_the_tray_is_named_as_an_exam_in_the_saved_run(desk, run):
    move = {"action": "move", "version": 0, "id": 0, "sitting": 3}
    assert desk.client.post(f"/edit/{run}/exams/change", json=move).is_success
    assert desk.client.post(f"/edit/{run}/save", data={"version": 1}).is_success
    [finding] = load_findings(desk.db, run + 1)
    assert finding.message == 'Exam "LAW" is not in the timetable.'


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_every_page_works_or_says_that_it_is_not_for_a_session(desk, term, run, lang):
    def get(path, **query):
        return desk.client.get(
            path, params={"term": term.name, **query}, headers=PAGE | {"Accept-Language": lang}
        )

    publish(desk.db, run, "start", force=True)
    away = {"kind": "teacher", "name": "Ives", "first": "2027-06-07"}
    assert desk.client.post("/today/absence", params={"term": term.name}, data=away).is_success
    paths = [
        "/",
        "/data",
        "/runs",
        "/runs/check",
        f"/runs/{run}",
        f"/edit/{run}/exams",
        "/today",
        "/today/log",
        f"/site/{run}/",
    ]
    paths += [f"/data/tables/{table}{form}" for table in SESSION_LAYOUTS for form in ("", "/row")]
    paths += [f"/runs/{run}/export/{form}" for form in ("xlsx", "ics", "csv")]
    assert [path for path in paths if not get(path).is_success] == []
    assert get("/data/times/teacher", name="Ives").is_success
    assert "name=Ives" in get(f"/edit/{run}", name="Ives").headers["location"]
    assert "R37" in get("/runs/compare", old=run, new=store_run(desk.db, term, ALG_LATER)).text
    assert "09:00–11:00" in get("/today", date="2027-06-07").text
    for path in ("/today/plan", "/today/booking", "/today/meeting"):
        assert {"en": "is an exam session", "ru": "экзаменационная сессия"}[lang] in get(
            path, id="ALG/1/w1"
        ).text


@pytest.mark.parametrize(
    ("lang", "exams", "classes"), [("en", "exams", "class"), ("ru", "экзамен", "заняти")]
)
def test_a_runs_pages_speak_of_exams(desk, term, run, lang, exams, classes):
    later = store_run(desk.db, term, ALG_LATER)
    for path in (f"/runs/{run}", f"/runs/compare?old={run}&new={later}"):
        page = desk.client.get(path, headers={"Accept-Language": lang}).text
        said = re.sub(r"<[^>]*>", " ", page.partition('<p class="lead">')[2]).lower()
        assert exams in said
        assert classes not in said


def test_a_sessions_tables_are_uploaded_and_edited(desk, term, tmp_path):
    write_tables(term, tmp_path)
    files = [("files", (path.name, path.read_bytes())) for path in tmp_path.glob("*.csv")]
    review = desk.client.post("/uploads", files=files).json()["go"]
    assert desk.client.get(review, headers=PAGE).is_success
    desk.client.post(f"{review.partition('?')[0]}/import", data={"step": 1, "replaced": 0})
    sitting = {"date": "2027-06-15", "start": "09:00", "minutes": "120"}
    assert desk.client.post("/data/tables/sittings/row", params={"term": term.name}, data=sitting).is_success
    assert len(load_term(desk.db, term.name).sittings) == len(JUNE.sittings) + 1


def test_a_session_is_drafted_from_a_term(desk):
    import_term(desk.db, replace(SPRING, name="Lent"))
    assert "Draft its exam session" in desk.client.get("/data", params={"term": "Lent"}).text
    review = desk.client.post("/uploads/exams", params={"term": "Lent"}).json()["go"]
    assert "To check in the tables" in desk.client.get(review).text
    desk.client.post(f"{review.partition('?')[0]}/import", data={"step": 1, "replaced": 0})
    assert load_term(desk.db, "Lent exams").is_session
    assert not load_term(desk.db, "Lent").is_session


def test_the_grid_of_times_closes_sittings_by_weekday_and_start(desk, term):
    import_term(desk.db, term)
    address = desk.address("/data/times/teacher", term=term.name, name="Ives")
    was = re.search(r'name="was" value="(\w+)"', desk.client.get(address).text)[1]
    assert desk.client.post(address, data={"was": was, "away": ["0.1"]}).is_success
    assert set(SessionDemands(load_term(desk.db, term.name)).absences.of("teacher", "Ives")) == {1, 5}
