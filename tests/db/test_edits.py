"""What an administrator's SQL does, typed in the real shells and through a connection with foreign keys."""

from dataclasses import replace

import pytest

from pipeline.db.connection import open_database
from pipeline.db.datasets.terms import import_term, load_snapshot, load_term, take_snapshot
from pipeline.db.schema import derived, exams, metadata, source
from pipeline.db.semester.editing import publish
from pipeline.model.errors import InputError
from pipeline.model.rules import Rule
from pipeline.model.term import Absence, Enrolment, Fixed, Student
from tests.support.databases import query, shell
from tests.support.electives import CHOSEN, ELECTIVES
from tests.support.stored_runs import SPRING, store_run

OURS = "dataset_id = (SELECT dataset_id FROM v_terms WHERE term = 'spring')"


with_students = pytest.mark.parametrize(
    "start",
    [
        replace(
            ELECTIVES,
            enrolments=(*ELECTIVES.enrolments, Enrolment("Jon", "Chess", "chess")),
            rules=tuple(Rule("max_days_per_week", "student", who, 2) for who in (("Ivy",), ("Ivy", "Jon"))),
        )
    ],
)


@pytest.fixture
def start():
    return SPRING


@pytest.fixture(params=["sqlite", "sqlite with foreign keys", "postgres"])
def edit(request, start):
    db = request.getfixturevalue(f"{request.param.split()[0]}_db")
    import_term(db, start)
    snapshot = take_snapshot(db, "spring")

    def edit(script):
        done = shell(db, ("PRAGMA foreign_keys = ON;" if "keys" in request.param else "") + script)
        assert done.returncode == 0, done.stderr
        with open_database(db.location) as other:
            assert load_snapshot(other, snapshot) == start
        return load_term(db, "spring")

    return edit


def test_updates_inserts_and_renamings_are_what_is_read_next(edit):
    term = edit(f"""
        UPDATE rooms SET capacity = 80, name = 'Aula' WHERE {OURS} AND name = 'Hall';
        UPDATE groups SET name = 'C' WHERE {OURS} AND name = 'B';
        UPDATE days SET name = 'Tuesday' WHERE {OURS} AND name = 'Tue';
        UPDATE teachers SET name = 'Yun' WHERE {OURS} AND name = 'Юн';
        UPDATE periods SET end_time = '10:05' WHERE {OURS} AND number = 1;
        INSERT INTO unavailable (dataset_id, kind, teacher, day)
        SELECT dataset_id, 'teacher', 'Yun', 'Mon' FROM v_terms WHERE term = 'spring';
    """)
    assert (term.rooms[0].name, term.rooms[0].capacity, term.fixed[0].room) == ("Aula", 80, "Aula")
    assert term.room["Labs"].parts == (("214",), ("216", "Aula"))
    assert (term.group["B/1"].parent, term.assignment["lecture"].groups) == ("C", ("C", "A"))
    assert term.rules[1].names == ("Yun", "Adler")
    assert term.periods[0].end.minute == 5
    assert term.absences == (*SPRING.absences, Absence("teacher", "Yun", 0))


def test_deleted_teachers_leave_vacancies_and_take_their_own_rules_along(edit):
    term = edit(f"DELETE FROM teachers WHERE {OURS} AND name IN ('Adler', 'Юн');")
    assert [row.teachers for row in term.assignments] == [("Orlov",), ("Orlov",), (), ()]
    assert term.absences == SPRING.absences[1:]
    assert term.rules == SPRING.rules[:1] + SPRING.rules[2:]


def test_a_deleted_group_takes_its_subgroups_and_their_own_assignments_along(edit):
    term = edit(f"DELETE FROM groups WHERE {OURS} AND name = 'B';")
    assert [(row.name, row.includes) for row in term.groups] == [("A", ()), ("Choir", ("A",))]
    assert [(row.name, row.groups) for row in term.assignments] == [("lecture", ("A",)), ("drawing", ("A",))]
    assert [row.kind for row in term.absences] == ["teacher", "room", "all"]
    assert term.rules == SPRING.rules[:2] + SPRING.rules[3:]


def test_a_deleted_room_leaves_its_fixed_classes_their_times(edit):
    term = edit(f"""
        DELETE FROM rooms WHERE {OURS} AND name = 'Labs';
        DELETE FROM rooms WHERE {OURS};
        INSERT INTO rooms (dataset_id, name) VALUES (1, 'Barn');
        DELETE FROM assignment_features WHERE {OURS};
        DELETE FROM travel WHERE {OURS};
    """)
    assert term.fixed == (Fixed("lecture", 0, 0, "all"),)
    assert [row.rooms for row in term.assignments] == [()] * 4
    assert term.rules == SPRING.rules[:3] + SPRING.rules[4:]


@with_students
def test_renamings_reach_students_pools_and_sections(edit):
    term = edit(f"""
        UPDATE students SET name = 'John' WHERE {OURS} AND name = 'Jon';
        UPDATE groups SET name = 'C' WHERE {OURS} AND name = 'A';
        UPDATE teachers SET name = 'Yun' WHERE {OURS} AND name = 'Юн';
        UPDATE assignments SET name = UPPER(name) WHERE {OURS} AND course = 'Chess';
    """)
    assert (term.students[0].group, term.enrolments[1]) == ("C", Enrolment("John", "Chess", "CHESS-B"))
    assert term.assignment["CHESS"].pools == (("Adler", "Yun"),)
    assert term.assignment["CHESS-A"].with_section == "CHESS"
    assert term.rules[1].names == ("Ivy", "John")


@with_students
def test_students_outlive_their_group_and_enrolments_their_section(edit):
    term = edit(f"""
        INSERT INTO assignment_groups (dataset_id, assignment, group_name) VALUES (1, 'chess-a', 'B/1');
        DELETE FROM groups WHERE {OURS} AND name = 'B';
        DELETE FROM students WHERE {OURS} AND name = 'Ivy';
        DELETE FROM assignments WHERE {OURS} AND name IN ('chess', 'chess-b', 'film');
    """)
    assert term.students == (Student("Jon"), Student("Kit"))
    assert set(term.enrolments) == {Enrolment("Jon", "Chess"), Enrolment("Kit", "Chess")}
    assert term.assignment["chess-a"].with_section is None
    assert [rule.names for rule in term.rules] == [("Jon",)]


@with_students
def test_a_pool_outlives_a_teacher_and_every_section_can_go_at_once(edit):
    assert edit(f"DELETE FROM teachers WHERE {OURS} AND name = 'Adler';").assignment["chess"].pools == (
        ("Юн",),
    )
    assert edit(f"DELETE FROM assignments WHERE {OURS};").enrolments == ()


def test_a_deletion_that_would_change_the_meaning_of_a_row_is_refused(db):
    import_term(db, SPRING)
    for table, condition in (("rooms", "name = '214'"), ("days", "name = 'Mon'"), ("periods", "number = 2")):
        assert "refer" in shell(db, f"DELETE FROM {table} WHERE {condition};").stderr
    assert load_term(db, "spring") == SPRING


def test_deleting_a_dataset_and_an_unpublished_run_leaves_no_row_behind(db):
    store_run(db, ELECTIVES, CHOSEN)
    assert shell(db, "DELETE FROM datasets WHERE snapshot;").returncode != 0
    assert shell(db, "DELETE FROM runs; DELETE FROM datasets;").stderr == ""
    assert [table for table in metadata.tables if query(db, f"SELECT 1 FROM {table}")] == []


def test_frozen_rows_refuse_changes(db):
    publish(db, store_run(db, ELECTIVES, CHOSEN))
    tables = [
        *(table for table in source.TABLES if table not in (exams.sittings, exams.exams)),
        derived.snapshot_assignments,
        derived.snapshot_units,
        derived.snapshot_group_units,
    ]
    statements = [f"UPDATE {table.name} SET dataset_id = dataset_id" for table in tables]
    statements += [f"DELETE FROM {table.name} WHERE dataset_id = 2" for table in tables]
    statements += [
        "INSERT INTO teachers (dataset_id, name) VALUES (2, 'Intruder')",
        "INSERT INTO students (dataset_id, name) VALUES (2, 'Intruder')",
        "UPDATE skipped SET dataset_id = 2 WHERE dataset_id = 1",
        "UPDATE datasets SET content_hash = NULL",
        *([] if db.is_sqlite else ["TRUNCATE skipped"]),
    ]
    history = ["UPDATE placements SET room = NULL", "DELETE FROM placements", "DELETE FROM candidates"]
    history += ["DELETE FROM chosen_students", "UPDATE chosen_teachers SET teacher = 'Orlov'"]
    published = ["DELETE FROM publications", "DELETE FROM runs"]
    for words, group in (("frozen snapshot", statements), ("not edited", history), ("publi", published)):
        for statement in group:
            with db.connected() as connection, pytest.raises(Exception, match=words) as refusal:
                connection.exec_driver_sql(statement)
            assert words in str(refusal.value.orig), statement


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (
            "UPDATE rooms SET capacity = 'big' WHERE name = 'Hall'",
            "rooms, id 1: capacity is 'big'; make it a whole",
        ),
        ("UPDATE assignments SET length = 1.5", "assignments, id 4: length is 1.5"),
        ("UPDATE assignments SET needs_room = 'no'", "make it true or false"),
        ("UPDATE datasets SET first_day = '8.2.2027'", "make it a date such as"),
        ("UPDATE unavailable SET day = 'Sun' WHERE id = 1", 'unavailable, id 1: day "Sun" is not in days'),
        ("UPDATE assignment_tags SET assignment = 'lba'", 'assignment "lba" is not in assignments'),
        ("UPDATE periods SET number = 6 WHERE number = 4", "the numbers are 1, 2, 3, 6"),
        (
            "DELETE FROM rule_names WHERE rule_number = 2",
            'rule 2 applies to "teacher", but has no rule_names',
        ),
        ("UPDATE rules SET applies_to = 'teachers' WHERE number = 2", "but has rule_names"),
        ("UPDATE rules SET applies_to = 'group' WHERE number = 2", "gives it something else"),
        ("UPDATE rules SET rule = 'no_mondays' WHERE number = 1", "table rules, id 1: .*no_mondays"),
        ("UPDATE groups SET parent = 'B/2/a' WHERE name = 'B'", "B/2/a"),
    ],
)
def test_what_sqlite_lets_through_is_caught_on_loading(sqlite_db, script, expected):
    import_term(sqlite_db, SPRING)
    assert shell(sqlite_db, script).stderr == ""
    with pytest.raises(InputError, match=expected):
        take_snapshot(sqlite_db, "spring")
    import_term(sqlite_db, SPRING)
    assert load_term(sqlite_db, "spring") == SPRING
