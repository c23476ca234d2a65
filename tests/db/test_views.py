import csv
import datetime
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pipeline.db.bundled import SQL
from pipeline.db.semester.editing import publish
from pipeline.formats.timetables import write_timetable
from pipeline.matrices.extract import extract
from pipeline.model.rules import Rule
from pipeline.model.weeks import week_numbers
from pipeline.scoring.score import score
from tests.support.databases import query
from tests.support.electives import CHOSEN, ELECTIVES
from tests.support.random_terms import EVERY_RULE, random_term, random_timetable
from tests.support.session_tables import JUNE, SEATED
from tests.support.stored_runs import COMPLETE, SPRING, log_a_bad_week, store_run

VIEWS = sorted(path.stem for path in (SQL / "views").glob("*.sql"))
random_cases = settings(
    derandomize=True, deadline=None, max_examples=15, suppress_health_check=list(HealthCheck)
)


def dated(value):
    """SQLite gives a date or a time as text."""
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else value


def contents(db, view):
    """Column names and rows, without the times at which this database happened to be written."""
    with db.reading() as connection:
        result = connection.exec_driver_sql(f"SELECT * FROM {view}")
        rows = [[(k, dated(v)) for k, v in row.items() if not k.endswith("_at")] for row in result.mappings()]
    return sorted(map(repr, rows))


def test_each_view_is_the_same_on_both_databases(sqlite_db, postgres_db):
    for db in (sqlite_db, postgres_db):
        publish(db, store_run(db, ELECTIVES, CHOSEN), "start", force=True)
        log_a_bad_week(db)
        for seed in range(3):
            term = random_term(seed, EVERY_RULE)
            store_run(db, term, random_timetable(term, seed, placed=0.9))
        publish(db, store_run(db, JUNE, SEATED), "start", force=True)
        for view in set(VIEWS) - {"v_terms", "v_changes", "v_hours", "v_exams"}:
            assert query(db, f"SELECT term, run_id FROM {view} WHERE run_id = 1")[0] == ("spring", 1)
    for view in set(VIEWS) - {"v_terms"}:
        assert contents(sqlite_db, view) == contents(postgres_db, view), view


def test_v_timetable_is_the_timetable_file(sqlite_db, tmp_path):
    store_run(sqlite_db)
    write_timetable(SPRING, COMPLETE, tmp_path / "timetable.csv")
    header, *rows = csv.reader((tmp_path / "timetable.csv").read_text(encoding="utf-8-sig").splitlines())
    found = query(sqlite_db, f"SELECT {', '.join(header)} FROM v_timetable")
    assert sorted([str(cell or "") for cell in row] for row in found) == sorted(rows)


@random_cases
@given(st.integers(0, 10**6))
def test_gaps_agree_with_the_reference_scorer(sqlite_db, seed):
    rules = (Rule("group_gaps", "group", weight=1), Rule("teacher_gaps", "teacher", weight=1))
    term = replace(random_term(seed), rules=rules)
    timetable = random_timetable(term, seed)
    run = store_run(sqlite_db, term, timetable)
    for rule, column in (("group_gaps", "subgroup"), ("teacher_gaps", "teacher")):
        found = dict(
            query(sqlite_db, f"SELECT {column}, gaps FROM v_{rule} WHERE run_id = {run} AND gaps > 0")
        )
        judged = score(term, timetable)
        assert sum(found.values()) == pytest.approx(judged.costs.get(rule, 0))
    expected = Counter()
    for violation in judged.violations:
        if violation.rule == "teacher_gaps":
            expected[violation.names[0]] += violation.amount
    assert found == pytest.approx(dict(expected))


def test_load_agrees_with_the_reference_scorer(sqlite_db):
    term = replace(SPRING, rules=(Rule("max_periods_per_day", "teacher", value=0, weight=1),))
    for timetable in (COMPLETE, COMPLETE[1:]):
        run, expected = store_run(sqlite_db, term, timetable), Counter()
        for violation in score(term, timetable).violations:
            if violation.rule == "max_periods_per_day":
                expected[violation.names[0]] += violation.amount
        rows = query(sqlite_db, f"SELECT teacher, placed_periods FROM v_teacher_load WHERE run_id = {run}")
        assert dict(rows) == pytest.approx(dict(expected))
    orlov = "SELECT assignments, assigned_periods, placed_periods FROM v_teacher_load WHERE teacher = 'Orlov'"
    assert query(sqlite_db, orlov + " ORDER BY run_id") == [(2, 3.5, 3.5), (2, 3.5, 2.5)]


@random_cases
@given(st.integers(0, 10**6))
def test_free_rooms_are_matrix_a_less_the_timetable(sqlite_db, seed):
    term = random_term(seed, ["room_forbidden_times"])
    timetable, matrices = random_timetable(term, seed), extract(term)
    expected = {
        (room.name, *divmod(slot, len(term.periods)), week)
        for (i, room), (layer, weeks) in product(enumerate(term.rooms), enumerate(matrices.layers))
        for slot, week in product(range(matrices.slots), week_numbers(weeks))
        if matrices.room_free[i, layer, slot] and not room.parts
    }
    for row in timetable:
        periods = range(row.period, row.period + term.assignment[row.assignment].length)
        expected -= set(
            product(row.parts or [row.room], [row.day], periods, week_numbers(term.mask(row.weeks)))
        )
    run = store_run(sqlite_db, term, timetable)
    rows = query(sqlite_db, f"SELECT room, day_number, period, weeks FROM v_free_rooms WHERE run_id = {run}")
    found = [
        (r, day - 1, period - 1, w) for r, day, period, weeks in rows for w in week_numbers(term.mask(weeks))
    ]
    assert sorted(found) == sorted(expected)


def test_room_use_counts_open_periods_and_the_parts_of_combined_rooms(sqlite_db):
    store_run(sqlite_db)
    columns = "room, open_periods, busy_periods, utilisation, seat_fill"
    assert query(sqlite_db, f"SELECT {columns} FROM v_room_utilisation ORDER BY room") == [
        ("214", 6.5, 2.0, 2 / 6.5, None),
        ("216", 7.0, 2.5, 2.5 / 7, 0.5),
        ("Hall", 7.0, 1.5, 1.5 / 7, 0.45),
    ]
