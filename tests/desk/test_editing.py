"""The editor, in a real browser."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from pipeline.db.drafts import load_draft
from pipeline.db.history.results import load_timetable, load_winner
from pipeline.db.history.runs import get_run, pins_of
from pipeline.scoring.score import score
from tests.editing.small_week import TERM, TIMETABLE
from tests.support.desk import open_desk, page_at, uses_desk
from tests.support.desk_grid import Grid
from tests.support.stored_runs import store_run

pytestmark = uses_desk


@pytest.fixture
def run(desk, request):
    return store_run(desk.db, replace(TERM, name=request.node.name), TIMETABLE)


@pytest.fixture
def grid(desk_page, desk, run):
    return Grid(desk_page, desk, run)


def test_a_class_is_dragged_undone_redone_and_saved_as_a_verified_run(grid, desk):
    grid.drag(grid.piece("Biology"), grid.start("Tue, period 2"))
    grid.has("Biology", "Tue, period 2")
    grid.press("Undo")
    grid.has("Biology", "Mon, period 2")
    grid.press("Redo")
    expect(grid.status).to_contain_text("Redone: Biology, lecture moved to Tue, period 2")
    cost = float(grid.page.locator("#cost").inner_text())
    grid.press("Save as a run")
    grid.page.wait_for_url("**/runs/*")
    saved = get_run(desk.db, grid.run + 1)
    timetable = load_timetable(desk.db, saved.id)
    assert (saved.origin, saved.edited_from, saved.status) == ("edit", grid.run, "complete")
    assert saved.edited_by == (load_draft(desk.db, grid.run).changed_by,)
    assert [one[:4] for one in set(timetable) - set(TIMETABLE)] == [("Biology", 0, 1, 1)]
    assert load_winner(desk.db, saved.id).score == score(TERM, timetable)
    assert saved.cost == pytest.approx(cost, abs=0.005)
    assert grid.actions == []


def test_the_keyboard_alone_makes_the_same_move(grid):
    keys = grid.page.keyboard
    grid.page.locator("#finder input").focus()
    for key in ("Tab", "Tab", "Tab", "ArrowDown"):
        keys.press(key)
    expect(grid.piece("Biology")).to_be_focused()
    keys.press("Enter")
    expect(grid.start("Mon, period 2")).to_be_focused()
    keys.press("ArrowRight")
    expect(grid.panel).to_contain_text("Free. Cost")
    keys.press("Enter")
    grid.has("Biology", "Tue, period 2")
    expect(grid.piece("Biology")).to_be_focused()
    keys.press("Control+z")
    grid.has("Biology", "Mon, period 2")
    keys.press("Enter")
    expect(grid.start("Mon, period 2")).to_be_focused()
    keys.press("Escape")
    expect(grid.page.locator(".start")).to_have_count(0)
    expect(grid.piece("Biology")).to_be_focused()


def test_a_blocked_start_says_why_without_colour_and_offers_a_swap(grid):
    grid.piece("Algebra").click()
    expect(grid.start("Wed, period 1")).to_have_text("✕ Orlova")
    expect(grid.start("Mon, period 3")).to_contain_text("✓")
    grid.start("Mon, period 2").click()
    expect(grid.panel).to_contain_text("Group is busy: A Biology, lecture (Adler, A)")
    grid.panel.locator(".swap").click()
    grid.has("Algebra", "Mon, period 2")
    grid.has("Biology", "Mon, period 1")
    assert grid.actions == ["swap"]


def test_room_is_made_by_a_chain_that_one_undo_takes_back(desk_page, desk, run):
    grid = Grid(desk_page, desk, run, group=["A", "B"])
    grid.drag(grid.piece("Algebra"), grid.start("Tue, period 2"))
    expect(grid.panel).to_contain_text("Teacher is busy: Orlova")
    expect(grid.panel.locator(".offer:focus")).to_contain_text("Geometry")
    grid.panel.locator(".chain").first.click()
    grid.has("Algebra", "Tue, period 2")
    expect(grid.piece("Geometry", week=1)).not_to_contain_text("Tue, period 2")
    expect(grid.page.locator("#standing")).to_contain_text("Hard breaches 0")
    assert grid.actions == ["make_room"]
    grid.press("Undo")
    expect(grid.piece("Geometry", week=1)).to_contain_text("Tue, period 2")
    grid.has("Algebra", "Mon, period 1")


def test_a_room_is_changed_from_the_list_or_by_a_drag_to_its_week(grid):
    grid.piece("Biology").click()
    grid.press("Change the room")
    grid.panel.locator(".room", has_text="Hall").click()
    grid.has("Biology", "Mon, period 2 · Hall")
    grid.page.locator("#finder input").fill("102")
    grid.press("Show beside")
    expect(grid.page.locator(".week")).to_have_count(2)
    grid.drag(grid.piece("Biology"), grid.start("Mon, period 2", week=1))
    expect(grid.piece("Biology", week=1)).to_be_visible()
    assert grid.page.url.endswith("group=A&room=102")


def test_a_pinned_class_has_no_starts_and_stays_pinned_in_the_saved_run(grid, desk):
    grid.piece("Algebra").focus()
    grid.page.keyboard.press("p")
    grid.has("Algebra", "Pinned")
    grid.piece("Algebra").click()
    expect(grid.panel).to_contain_text("Unpin it to move it")
    expect(grid.page.locator(".start")).to_have_count(0)
    grid.press("Save as a run")
    grid.page.wait_for_url("**/runs/*")
    assert pins_of(desk.db, grid.run + 1) == {("Algebra", 0)}


def test_a_class_goes_to_the_tray_and_comes_back_in_the_other_weeks(grid):
    tray = grid.page.locator("#tray")
    grid.drag(grid.piece("Drawing"), tray)
    expect(grid.page.locator("#standing")).to_contain_text("Not yet placed 1")
    grid.page.locator("#finder input").fill("adler")
    grid.press("Show")
    expect(grid.page.locator(".week")).to_contain_text("Adler")
    tray.locator(".piece").click()  # Adler has no part in it, so its group's week opens
    grid.start("Wed, period 2, even weeks", week=1).click()
    expect(grid.piece("Drawing", week=1)).to_contain_text("Wed, period 2, even weeks")
    expect(tray.locator(".piece")).to_have_count(0)


def test_a_class_can_be_put_at_a_blocked_start_and_the_breach_is_listed(grid):
    grid.drag(grid.piece("Algebra"), grid.start("Wed, period 1"))
    expect(grid.panel).to_contain_text("No short chain")
    grid.press("Put it here anyway")
    grid.has("Algebra", "Breach")
    expect(grid.page.locator("#faults")).to_contain_text("teacher Orlova is unavailable (conference")


def test_an_assignment_is_given_to_another_teacher_of_its_pool(desk_page, desk):
    algebra, *others = TERM.assignments
    pooled = replace(algebra, teachers=(), pools=(("Orlova", "Yun"),))
    term = replace(TERM, name="a pool in the editor", assignments=(pooled, *others))
    grid = Grid(
        desk_page, desk, store_run(desk.db, term, (TIMETABLE[0].with_people(("Orlova",), ()), *TIMETABLE[1:]))
    )
    grid.has("Algebra", "Orlova")
    grid.piece("Algebra").click()
    grid.press("Change the teacher")
    grid.panel.locator(".team", has_text="Yun").click()
    grid.has("Algebra", "Yun")
    grid.drag(grid.piece("Algebra"), grid.page.locator("#tray"))
    grid.drag(grid.page.locator("#tray .piece"), grid.start("Wed, period 1"))  # when Orlova is away
    grid.has("Algebra", "Yun")
    grid.press("Save as a run")
    grid.page.wait_for_url("**/runs/*")
    assert get_run(desk.db, grid.run + 1).status == "complete"
    assert load_timetable(desk.db, grid.run + 1)[0].teachers == ("Yun",)


def test_the_second_editor_is_told_and_sees_the_work_of_the_first(grid, desk_browser, desk):
    with page_at(desk_browser, desk) as page:
        second = Grid(page, desk, grid.run)
        second.piece("Algebra").click()
        expect(second.start("Mon, period 3")).to_be_visible()
        grid.drag(grid.piece("Biology"), grid.start("Mon, period 3"))
        grid.has("Biology", "Mon, period 3")
        second.start("Mon, period 3").click()
        expect(page.get_by_role("alert")).to_contain_text("has changed this draft")
        second.has("Biology", "Mon, period 3")
        second.drag(second.piece("Algebra"), second.start("Mon, period 2"))
        second.has("Algebra", "Mon, period 2")
    assert grid.actions == ["move", "move"]


def test_a_draft_and_what_was_undone_survive_a_restart(desk_browser, tmp_path):
    with open_desk(tmp_path) as desk, page_at(desk_browser, desk) as page:
        grid = Grid(page, desk, store_run(desk.db, TERM, TIMETABLE))
        for when in ("Tue, period 2", "Wed, period 3"):
            grid.drag(grid.piece("Biology"), grid.start(when))
            grid.has("Biology", when)
        grid.press("Undo")
        grid.has("Biology", "Tue, period 2")
        desk.process.kill()
    with open_desk(tmp_path) as desk, page_at(desk_browser, desk) as page:
        page.goto(desk.address("/edit"))
        expect(page.locator(".piece", has_text="Biology")).to_contain_text("Tue, period 2")
        page.get_by_role("button", name="Redo").click()
        expect(page.locator(".piece", has_text="Biology")).to_contain_text("Wed, period 3")


def test_markup_in_names_stays_text_in_russian_too(desk_browser, desk):
    markup = "<img src=x onerror=alert(1)>'\"&{0}"
    group, teacher, room = (f"{kind}{markup}" for kind in "GTR")
    rows = [
        replace(row, subject=row.name + markup, teachers=(teacher,), groups=(group,))
        for row in TERM.assignments
    ]
    term = replace(
        TERM,
        name="markup in the editor",
        teachers=(replace(TERM.teachers[0], name=teacher),),
        groups=(replace(TERM.groups[0], name=group),),
        rooms=(*TERM.rooms, replace(TERM.rooms[0], name=room)),
        assignments=tuple(rows),
        absences=(),
    )
    with page_at(desk_browser, desk, locale="ru") as page:
        grid = Grid(page, desk, store_run(desk.db, term, TIMETABLE), name=[group, teacher])
        grid.piece("Algebra").click()
        grid.press("Сменить аудиторию")
        grid.panel.locator(".room", has_text=room).click()
        expect(grid.status).to_contain_text(f"Algebra{markup}")
        grid.drag(grid.piece("Algebra"), grid.start("Пн, пара 2"))
        expect(grid.panel).to_contain_text(f"Преподаватель занят: {teacher}, {group}")
        expect(grid.panel.locator(".swap")).to_contain_text(f"Biology{markup}")
        expect(page.locator("img")).to_have_count(0)
        grid.press("Всё равно поставить")
        expect(page.locator("#faults")).to_contain_text(teacher)
        expect(page.locator("img")).to_have_count(0)
