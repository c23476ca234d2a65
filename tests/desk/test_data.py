"""Getting tables in and out at the desk, and the forms for single rows."""

import io
import json
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from flows.desk.data.rows import tables_of, term_from
from flows.desk.data.times import with_times
from pipeline.db.datasets.terms import import_term, load_term, term_names
from pipeline.db.history.pruning import prune
from pipeline.db.source_edits import list_kept_tables
from pipeline.formats.inputs import read_term
from pipeline.formats.tables import write_tables
from pipeline.formats.tables.definitions import LAYOUTS
from pipeline.model.rules import Rule
from pipeline.model.term import Absence, Room
from tests.support import fet_files
from tests.support.databases import execute
from tests.support.desk import uses_desk
from tests.support.desk_terms import physics, press, review_of, send, text_at
from tests.support.editions import awkward
from tests.support.load_sheets import HEADER
from tests.support.stored_runs import SPRING_WITH_BELLS

pytestmark = uses_desk
TWINS = HEADER + "".join(
    f"{subject};А-1;20;16;Лек;32;{teacher};;\n"
    for subject, teacher in (
        ("Логика", "Орлов П.С."),
        ("Оптика", "Арлов П.С."),
        ("Химия", "Белова Н.И."),
        ("Графика", "Белава Н.И."),
    )
)


@pytest.fixture
def term(desk, request):
    """The name of a small stored term."""
    import_term(desk.db, physics(request.node.name)[0])
    return request.node.name


def import_files(desk, files, replaced=0, **fields):
    return send(desk, f"{review_of(desk, files, **fields)}/import", None, step=1, replaced=replaced)


@pytest.mark.parametrize("whole", [SPRING_WITH_BELLS, awkward().term], ids=["every table", "awkward names"])
def test_a_form_changes_nothing_but_its_row(whole):
    assert term_from(tables_of(whole)) == whole


def test_the_tables_come_back_as_they_were_downloaded(desk):
    whole = replace(SPRING_WITH_BELLS, name="Downloaded")
    import_term(desk.db, whole)
    workbook, packed = (desk.client.get(f"/data/download/{form}?term=Downloaded") for form in ("xlsx", "csv"))
    assert "Downloaded-tables.xlsx" in workbook.headers["content-disposition"]
    with ZipFile(io.BytesIO(packed.content)) as archive:
        import_files(desk, {name: archive.read(name) for name in archive.namelist()}, name="From CSV")
    import_files(desk, {"tables.xlsx": workbook.content}, name="From a workbook")
    for name in ("From CSV", "From a workbook"):
        assert load_term(desk.db, name) == replace(load_term(desk.db, "Downloaded"), name=name)


def test_every_table_has_its_page_and_its_form(desk):
    import_term(desk.db, replace(SPRING_WITH_BELLS, name="Every table"))
    for table, layout in LAYOUTS.items():
        assert text_at(desk, f"/data/tables/{table}", "Every table")
        form = desk.client.get(f"/data/tables/{table}/row?term=Every table").text
        assert all(f'name="{column.name}"' in form for column in layout.columns)


def test_a_fet_file_goes_on_without_what_is_unsupported_only_if_asked(desk):
    files = {"school.fet": fet_files.fet_text([fet_files.activity(1)], fet_files.constraint("Unheard"))}
    assert "tick “Go on without FET constraints" in text_at(desk, review_of(desk, files, name="School"))
    import_files(desk, files, name="School", skip_unsupported=True)
    assert load_term(desk.db, "School").skipped


def test_errors_are_shown_by_row_and_nothing_is_stored(desk, term):
    before = load_term(desk.db, term)
    review = review_of(desk, {"rooms.csv": "room,capacity\nR1,30\nR2,many\n"}, name=term)
    assert 'rooms.csv, row 3, capacity: "many" is not a number' in text_at(desk, review)
    send(desk, f"{review}/import", term, status=400, step=1, replaced=0)
    assert load_term(desk.db, term) == before


def test_a_whole_set_of_tables_leaves_none_of_the_old_ones(desk, term, tmp_path):
    before = load_term(desk.db, term)
    write_tables(before, tmp_path)
    send(desk, "/data/tables/unavailable/row", term, kind="teacher", name="Ada", day="Mon")
    files = {
        f"{name}.csv": (tmp_path / f"{name}.csv").read_bytes() for name in LAYOUTS if LAYOUTS[name].required
    }
    import_files(desk, files, replaced=1, name=term)
    assert load_term(desk.db, term) == before


def test_a_load_sheet_sent_as_tables_is_pointed_to_its_own_form(desk):
    page = text_at(desk, review_of(desk, {"load.csv": TWINS}))
    assert "load.csv: none of the tables" in page
    assert "If this is a teaching-load sheet, upload it as one" in page


def test_an_import_names_the_edits_that_it_replaces_and_they_can_be_restored(desk, term):
    send(desk, "/data/tables/rooms/row", term, room="Attic", capacity=12)
    send(desk, "/data/tables/teachers/row", term, teacher="Cy")
    edited = load_term(desk.db, term)
    review = review_of(desk, {"rooms.csv": "room\nR1\n"}, name=term)
    page = text_at(desk, review)
    assert "Edits that this import would replace: 1" in page
    assert "Added room: Attic, capacity: 12" in page
    send(desk, f"{review}/import", term, status=409, step=1, replaced=0)
    send(desk, f"{review}/import", term, step=1, replaced=1)
    assert load_term(desk.db, term) == replace(edited, rooms=(Room("R1"),))

    prune(desk.db, older_than_days=0)
    [kept] = list_kept_tables(desk.db, term)
    send(desk, f"/data/kept/{kept.number}/restore", term)
    assert load_term(desk.db, term) == edited
    assert len(list_kept_tables(desk.db, term)) == 2


def test_the_commands_import_warns_of_edits_and_keeps_them_too(desk, term, cli):
    write_tables(load_term(desk.db, term), "tables")
    database = desk.folder / "timetable.db"
    assert cli("import", "tables", "--db", database).err == ""
    assert list_kept_tables(desk.db, term) == []
    send(desk, "/data/tables/rooms/row", term, room="Attic")
    assert "who added to rooms: room: Attic" in cli("import", "tables", "--db", database).err
    [kept] = list_kept_tables(desk.db, term)

    Path("kept.xlsx").write_bytes(
        desk.client.get("/data/download/xlsx", params={"term": term, "kept": kept.number}).content
    )
    assert "Attic" in read_term("kept.xlsx").room


def test_tables_with_errors_are_replaced_with_a_warning_and_can_be_restored(desk, term, tmp_path):
    write_tables(load_term(desk.db, term), tables := tmp_path / "tables.xlsx")
    execute(desk.db, "UPDATE datasets SET time_zone = 'Nowhere' WHERE term = :term", term=term)
    review = review_of(desk, {tables.name: tables.read_bytes()})
    assert "The stored tables have errors" in text_at(desk, review)
    send(desk, f"{review}/import", term, step=1, replaced=0)
    assert "they can be restored but not downloaded" in text_at(desk, "/data", term)
    [kept] = list_kept_tables(desk.db, term)
    download = desk.client.get("/data/download/xlsx", params={"term": term, "kept": kept.number})
    assert download.status_code == 400
    send(desk, f"/data/kept/{kept.number}/restore", term)
    assert "Nowhere" in text_at(desk, "/data", term)


def test_a_new_load_sheet_leaves_the_terms_dates_and_rooms(desk, term):
    send(desk, "/data/tables/rooms/row", term, room="Attic")
    before = load_term(desk.db, term)
    import_files(desk, {"load.csv": TWINS.replace(";16;Лек;32", ";4;Лек;8")}, name=term, load_sheet=True)
    after = load_term(desk.db, term)
    assert (after.first_day, after.rooms, len(after.assignments)) == (before.first_day, before.rooms, 4)


def test_questions_are_answered_case_by_case_and_taken_back(desk, desk_page):
    page, review = desk_page, review_of(desk, {"load.csv": TWINS}, name="Twins", load_sheet=True)
    page.goto(desk.address(review))
    expect(page.locator(".question")).to_contain_text("Логика")
    page.get_by_text("Decide case by case").click()
    page.get_by_label("Арлов").select_option(label="They are one person")
    press(page, "Give these answers")
    expect(page.locator("#totals")).to_contain_text("Teachers 3")
    expect(page.locator(".question")).to_have_count(0)
    send(desk, f"{review}/answer", None, status=409, step=1, code="similar_names", choice=1)
    press(page, "Take back the last answer")
    expect(page.locator("#totals")).to_contain_text("Teachers 4")
    assert "Twins" not in term_names(desk.db)


def test_a_mapping_corrects_the_reading_unless_it_is_unreadable(desk):
    review = review_of(desk, {"load.csv": TWINS}, name="Mapped", load_sheet=True)
    assert (
        "mapping.toml" in send(desk, f"{review}/mapping", None, 400, step=1, mapping="weeks =")["errors"][0]
    )
    send(desk, f"{review}/mapping", None, step=1, mapping='[teachers]\r\n"Орлов П.С." = ""')
    assert "With no teacher 1" in text_at(desk, review)
    assert "Assignments: 4 (1 with no teacher)" in desk.client.get(f"{review}/report").text


def test_a_row_is_changed_and_deleted_but_not_over_anothers_change(desk, term):
    was = json.dumps({"room": "R2"})
    send(desk, "/data/tables/rooms/row", term, was=was, room="R2", capacity=30)
    assert (
        "Someone has changed"
        in send(desk, "/data/tables/rooms/row", term, 409, was=was, room="R3")["errors"][0]
    )
    assert load_term(desk.db, term).rooms == (Room("R1"), Room("R2", 30))
    send(desk, "/data/tables/rooms/row", term, was=json.dumps({"room": "R2", "capacity": "30"}), delete="yes")
    assert load_term(desk.db, term).rooms == (Room("R1"),)


def test_a_row_may_be_called_like_the_foot_of_a_sheet(desk, term):
    send(desk, "/data/tables/rooms/row", term, room="Total")
    assert "Total" in load_term(desk.db, term).room


def test_a_row_that_others_need_is_not_deleted(desk, term):
    reply = send(
        desk, "/data/tables/groups/row", term, 400, was='{"group": "G1", "size": "20"}', delete="yes"
    )
    assert reply["errors"] == ['assignments.csv, row 2: no group "G1"']


def test_a_refused_form_stays_filled_and_a_rule_is_said_in_words(desk, desk_page, term):
    page = desk_page
    page.goto(desk.address("/data/tables/rules/row", term=term))
    page.locator("[name=rule]").select_option(label="Days with classes in a week: at most N")
    expect(page.locator("[name=rooms]")).to_be_hidden()
    page.get_by_label("Applies to").fill("teacher:Ada")
    page.get_by_label("Weight").fill("5")
    page.get_by_label("Value").fill("three")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text('Value (N): "three" is not a number')
    page.get_by_label("Value").fill("3")
    expect(page.locator("#plain")).to_contain_text("at most 3. This is a wish: each breach costs 5.")
    press(page, "Save")
    expect(page.locator(".rows")).to_contain_text("Days with classes in a week: at most 3")
    assert load_term(desk.db, term).rules == (Rule("max_days_per_week", "teacher", ("Ada",), 3, 5),)


def test_a_teachers_times_are_set_from_the_keyboard(desk, desk_page, term):
    page = desk_page
    page.goto(desk.address("/data/tables/teachers", term=term))
    press(page, "Times : Ada", "link")
    stale = page.locator("[name=was]").input_value()
    page.get_by_role("button", name="Friday").press("Enter")
    page.get_by_label("Monday, period 1").focus()
    for key in ("ArrowRight", "ArrowDown", "Space"):
        page.keyboard.press(key)
    press(page, "Save")
    assert load_term(desk.db, term).absences == (
        Absence("teacher", "Ada", 1, 1),
        Absence("teacher", "Ada", 4),
    )
    assert (
        desk.client.post(
            "/data/times/teacher", params={"term": term, "name": "Ada"}, data={"was": stale}
        ).status_code
        == 409
    )


def test_the_grid_keeps_reasons_and_the_absences_that_it_does_not_show():
    others = (Absence("teacher", "Ada", 1, 0, "odd"), Absence("teacher", "Ben", 0))
    before = replace(physics("Times")[0], absences=(Absence("teacher", "Ada", 0, reason="clinic"), *others))
    after = with_times(before, "teacher", "Ada", {(0, 2), (3, 0)})
    assert after.absences == (
        Absence("teacher", "Ada", 0, 2, reason="clinic"),
        *others,
        Absence("teacher", "Ada", 3, 0),
    )
