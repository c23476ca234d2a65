"""Chosen teachers and sections through the command: files, the database and back."""

from dataclasses import replace
from pathlib import Path

import pytest

from flows.run.early_warnings import warnings_at_start
from flows.run.records import outcome_of
from pipeline.db.history.results import finish_run
from pipeline.db.history.runs import get_run
from pipeline.formats.tables import write_tables
from pipeline.formats.timetables import write_timetable
from pipeline.model.placed_people import with_people
from tests.support.electives import CHOSEN, ELECTIVES
from tests.support.stored_runs import SPRING, begin, candidate_of, store_run

on_sqlite = pytest.mark.parametrize("db", ["sqlite"], indirect=True)


def test_an_imported_timetable_keeps_its_people_and_gives_the_sections(cli):
    write_tables(ELECTIVES, "tables")
    write_timetable(ELECTIVES, CHOSEN, "made.csv")
    cli("import", "tables", "--timetable", "made.csv")
    cli("export", "-o", "stored.csv")
    assert Path("stored.csv").read_bytes() == Path("made.csv").read_bytes()
    cli("export", "--format", "sections", "-o", "sections.csv", "--for-excel")
    rows = Path("sections.csv").read_text(encoding="utf-8-sig").replace(";", ",").split()
    assert rows[:3] == ["student,assignment", "Ivy,chess", "Ivy,chess-a"]


def test_clashes_are_told_by_name_and_a_diff_lists_the_transfers(cli):
    write_tables(ELECTIVES, "tables")
    write_timetable(ELECTIVES, CHOSEN, "first.csv")
    transferred = with_people(CHOSEN, {"chess": ("Юн",)}, {"chess-a": ("Kit",), "chess-b": ("Ivy", "Jon")})
    write_timetable(ELECTIVES, transferred, "second.csv")
    told = cli("import", "tables", "--timetable", "first.csv").out
    assert "2 students have a clash: Ivy and Jon.\n  Chess and Film: Jon\n" in told
    clashes = cli("score", "tables", "first.csv", "--json").json["student_clashes"]
    assert clashes["pairs"][1] == {"courses": ["Chess", "drawing"], "students": ["Ivy"]}
    assert cli("show", 1, "--json").json["student_clashes"] == clashes
    cli("import", "tables", "--timetable", "second.csv")
    assert "Ivy moves from section chess-a to chess-b." in cli("diff", 1, 2).out
    assert cli("diff", 1, 2, "--json").json["transfers"] == [
        {"old": "chess-a", "new": "chess-b", "students": ["Ivy"]}
    ]


@on_sqlite
def test_moved_students_are_told(db):
    run = begin(db, ELECTIVES)
    finish_run(db, run, candidate_of(ELECTIVES, CHOSEN, moved=0, moved_students=2))
    outcome = outcome_of(db, get_run(db, run))
    assert "0 moved, 2 students moved" in outcome.headline
    assert outcome.as_json()["moved_students"] == 2


@on_sqlite
def test_a_chosen_teacher_who_has_gone_is_warned_of(db):
    chess = tuple(one for one in CHOSEN if one.assignment == "chess")
    (warning,) = warnings_at_start(
        db, replace(ELECTIVES, teachers=SPRING.teachers[:2]), store_run(db, ELECTIVES, chess), ()
    )
    assert warning.endswith('teacher "Юн".')
