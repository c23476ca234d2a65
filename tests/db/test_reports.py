import csv
from dataclasses import replace

import pytest

from pipeline.db.history.results import finish_run
from pipeline.db.semester.editing import publish
from pipeline.db.sql_reports import list_reports, run_report
from pipeline.model.errors import InputError
from tests.support.databases import shell
from tests.support.electives import CHOSEN, ELECTIVES
from tests.support.stored_runs import PARTIAL, SPRING, begin, store_run


def columns(db, report, *names, **parameters):
    header, rows = run_report(db, report, parameters)
    picked = [tuple(row[header.index(name)] for name in names) for row in rows]
    return picked if len(names) > 1 else [cell for (cell,) in picked]


def as_printed(cell):
    try:
        return float(cell)
    except (TypeError, ValueError):
        return cell or ""


def test_each_report_runs_unchanged_in_both_shells_and_gives_what_the_function_gives(sqlite_db, postgres_db):
    for db in (sqlite_db, postgres_db):
        publish(db, store_run(db, ELECTIVES, CHOSEN[: len(PARTIAL)] + CHOSEN[-4:]), force=True)
        store_run(db)
    for name, report in list_reports().items():
        table = run_report(sqlite_db, name, {})
        expected = sorted(repr(list(map(as_printed, row))) for row in table.rows)  # collations differ
        assert expected, name
        on_postgres = run_report(postgres_db, name, {})
        assert (on_postgres.header, set(on_postgres.rows)) == (table.header, set(table.rows)), name
        for db in (sqlite_db, postgres_db):
            printed = shell(db, report.sql)
            rows = csv.reader(printed.stdout.splitlines())
            assert sorted(repr(list(map(as_printed, row))) for row in rows) == expected, (
                name,
                printed.stderr,
            )


def test_reports_answer_their_parameters(db):
    store_run(db, timetable=PARTIAL)
    store_run(db)

    def where(**parameters):
        return columns(db, "who_is_where", "assignment", **parameters)

    assert where(day="Mon", period="4") == ["lab"]
    assert where(day="Tue", week=2) == ["drawing"]
    assert where(name="B/2") == ["lecture", "walk", "lecture"]
    assert where(name="Adler") == where(name="214") == where(name="Labs") == ["lab"]
    assert where(name="216") == ["lab", "drawing"]
    free = columns(db, "free_rooms", "room", "weeks", day="Tue", period=1, size=20)
    assert free == [("216", "all"), ("Hall", "2"), ("Hall", "4")]
    assert columns(db, "free_rooms", "room", day="Tue", period=1, week=3, building="Annex") == ["216"]
    assert columns(db, "worst_gaps", "name", "gaps", top=1) == [("B/1", 1.0), ("Orlov", 1.0)]
    assert columns(db, "teaching_load", "teacher", "difference", run=1, department="Art") == [("Юн", -0.5)]
    assert columns(db, "department_load", "department", "placed_periods") == [("Art", 0.5), ("Physics", 5.5)]
    assert columns(db, "unplaced_classes", "assignment", run=1) == ["drawing", "walk"]
    assert columns(db, "candidates", "candidate", "winner") == [(1, 1), (0, 0)]
    assert columns(db, "room_use_by_building", "building", "busy_percent") == [
        ("Annex", 33.3),
        ("Main", 21.4),
    ]
    assert columns(db, "room_use_by_seats", "up_to_seats", "rooms", band=50) == [(50, 2), (100, 1)]
    assert columns(db, "room_use_by_period", "busy_rooms", building="Main") == [1, 0, 0, 0, 0.5, 0, 0, 0]

    publish(db, 1, force=True)
    store_run(db, replace(SPRING, name="autumn"))
    assert columns(db, "compare_runs", "run_id", "unplaced", term="spring") == [(1, 2), (2, 0)]
    assert columns(db, "compare_terms", "term", "run_id") == [("autumn", 3), ("spring", 1)]
    assert set(columns(db, "teaching_load", "run_id", term="spring")) == {1}


@pytest.mark.parametrize(
    ("report", "parameters", "expected"),
    [
        ("free_room", {}, 'did you mean "free_rooms"'),
        ("free_rooms", {"dai": "Mon"}, 'did you mean "day"'),
        ("free_rooms", {"day": "Sunday", "period": 9}, 'no day "Sunday" .*Mon, Tue.*\n.*no period "9"'),
        ("free_rooms", {"week": 5}, "no week 5"),
        ("free_rooms", {"size": "a few"}, "give a whole number"),
        ("room_use_by_seats", {"band": 0}, "from 1 to"),
        ("who_is_where", {"name": "Orlow"}, 'did you mean "Orlov"'),
        ("worst_gaps", {"run": 2}, "run 2 has no timetable"),
        ("worst_gaps", {"run": 3}, "no run 3"),
        ("compare_runs", {"term": "winter"}, 'no term "winter"'),
    ],
)
def test_a_slip_gets_a_message_and_not_an_empty_table(sqlite_db, report, parameters, expected):
    store_run(sqlite_db)
    finish_run(sqlite_db, begin(sqlite_db), None)
    with pytest.raises(InputError, match=expected):
        run_report(sqlite_db, report, parameters)
