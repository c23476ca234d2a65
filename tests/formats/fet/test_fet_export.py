from dataclasses import replace
from itertools import islice
from xml.etree import ElementTree

import pytest

from pipeline.formats.fet import read_activities, read_fet, write_activities, write_fet
from pipeline.formats.inputs import read_term
from pipeline.model.rules import Rule
from pipeline.model.students import students_of
from pipeline.model.term import Assignment, Fixed, Group, Period, Room, Teacher, Term
from pipeline.model.timetable import Placement
from pipeline.scoring.score import score
from tests.support.brute_force import solutions
from tests.support.editions import XENIA, electives
from tests.support.fet_files import activity, constraint, ids, placed, solved_by_fet, write_file
from tests.support.places import needs_fet
from tests.support.random_terms import EVERY_RULE, random_term

TERM = Term(
    "Autumn <1>",
    ("Mon", "Tue"),
    (Period(), Period(), Period()),
    teachers=(Teacher("Ann & Co"),),
    groups=(
        Group("A", 20),
        *(Group(f"A/{half}", 10, "A", "half") for half in (1, 2)),
        *(Group(f"A/{tongue}", 10, "A", "language") for tongue in ("de", "fr")),
        Group("B", 5),
        Group("Choir", includes=("A/1", "B")),
    ),
    rooms=(Room("101", 30, "Main"), Room("Lab", 12, features=("sink",))),
    assignments=(
        Assignment("physics", 1.5, "Physics", "lecture", ("Ann & Co",), ("A",)),
        Assignment("chemistry", 1, groups=("A/de",), features=("sink",), length=2),
    ),
    fixed=(Fixed("chemistry", 1, 0),),
    rules=(Rule("max_days_per_week", "teacher", value=1), Rule("max_gaps_per_week", "group", value=0)),
)
TIMETABLE = (
    Placement("physics", 0, 0, 0, "all", "101"),
    Placement("physics", 1, 0, 1, "even", "101"),
    Placement("chemistry", 0, 1, 0, "all", "Lab"),
)


def reimported(term, timetable, folder):
    notes = write_fet(term, timetable, folder / "out.fet")
    write_activities(term, timetable, folder / "out.xml")
    again = read_term(folder / "out.fet")
    return notes, again, read_activities(again, folder / "out.xml")


def test_what_fet_cannot_say_is_returned_and_stands_in_the_file(tmp_path):
    notes = write_fet(replace(TERM, skipped=("ConstraintX",)), TIMETABLE, tmp_path / "out.fet")
    assert ElementTree.parse(tmp_path / "out.fet").findtext("Comments").splitlines()[1:] == notes
    starts = ["FET has one week", "max_days_per_week for teachers", "the default costs", "ConstraintX"]
    assert [note[: len(start)] for note, start in zip(notes, starts, strict=True)] == starts


def test_alternate_weeks_become_days_of_their_own(tmp_path):
    _, again, timetable = reimported(TERM, TIMETABLE, tmp_path)
    assert again.days == ("Mon (weeks odd)", "Tue (weeks odd)", "Mon (weeks even)", "Tue (weeks even)")
    assert sorted((row.day, row.period) for row in again.fixed) == [(0, 0), (1, 0), (2, 0), (2, 1), (3, 0)]
    assert score(again, timetable).complete


def test_groups_keep_their_students(tmp_path):
    before, after = students_of(TERM), students_of(reimported(TERM, TIMETABLE, tmp_path)[1])
    for name, units in before.units_of.items():
        assert {after.units[u] for u in after.units_of[name]} == {before.units[u] for u in units}


def test_a_fet_file_keeps_its_ids_and_costs(tmp_path):
    spread = constraint(
        "MinDaysBetweenActivities", 95, Consecutive_If_Same_Day="true", **ids(1, 2), MinDays=1
    )
    term = read_fet(write_file(tmp_path, [activity(n, Teacher="Ann") for n in (1, 2)], spread))
    _, again, timetable = reimported(term, placed((0, 0), (0, 1)), tmp_path)
    assert (again.assignments, again.rules) == (term.assignments, term.rules)
    assert score(again, timetable).cost == 95


@needs_fet
@pytest.mark.parametrize("count", [3, 2], ids=["complete", "partial"])
def test_fet_gives_back_the_locked_timetable(tmp_path, count):
    write_fet(TERM, TIMETABLE[:count], tmp_path / "out.fet")
    assert read_activities(TERM, solved_by_fet(tmp_path / "out.fet")) == TIMETABLE


def cases(rule, seeds=4):
    """Tiny terms with this rule hard, each with timetables that break no other."""
    for seed in range(seeds):
        term = random_term(seed, (rule,), "tiny", hard=True)
        yield from ((term, one) for one in islice(solutions(random_term(seed, (), "tiny")), 0, 12, 4))


@pytest.mark.parametrize("rule", EVERY_RULE)
def test_a_hard_rule_keeps_its_meaning_or_is_named(tmp_path, rule):
    for term, timetable in cases(rule):
        notes, again, read_back = reimported(term, timetable, tmp_path)
        held, holds = score(term, timetable).complete, score(again, read_back).complete
        assert holds == held or (holds and any(note.startswith(rule) for note in notes))


@needs_fet
@pytest.mark.parametrize("rule", EVERY_RULE)
def test_fet_opens_every_rule(tmp_path, rule):
    term, timetable = next(case for case in cases(rule, 200) if score(*case).complete)
    write_fet(term, timetable, tmp_path / "out.fet")
    result = read_activities(term, solved_by_fet(tmp_path / "out.fet"))
    assert {row[:5] for row in result} == {row[:5] for row in timetable}


def test_chosen_teachers_are_written_and_what_is_left_out_of_electives_is_told(tmp_path):
    edition = electives()
    rules = (Rule("student_clash", "student", (XENIA,)), Rule("max_periods_per_day", "student", value=3))
    term = replace(edition.term, rules=(*rules, Rule("section_balance", "assignment")))
    notes, again, _ = reimported(term, edition.timetable, tmp_path)
    assert {row.teachers for row in again.assignments if row.subject == "Astronomy"} == {("Idle",)}
    for told in ("enrolments", "cannot choose from a pool", *(rule.rule for rule in term.rules)):
        assert any(told in note for note in notes), told
    assert XENIA not in (tmp_path / "out.fet").read_text("utf-8")
    assert any(
        'the pools of "AST-lec" are left out' in note for note in write_fet(term, (), tmp_path / "a.fet")
    )
