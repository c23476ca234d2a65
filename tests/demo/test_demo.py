"""The bundled faculty shows every feature of the model, and can be timetabled."""

import pytest

from pipeline.demo import FOLDER
from pipeline.feasibility.check import check
from pipeline.formats.inputs import read_term
from pipeline.matrices.extract import extract
from pipeline.model.settings import Settings
from pipeline.placement.placer import Placer

FEATURES = {
    "streams": lambda row: len(row.groups) > 1,
    "co-teaching": lambda row: len(row.teachers) > 1,
    "vacancies": lambda row: not row.teachers,
    "long classes": lambda row: row.length > 1,
    "no room": lambda row: not row.needs_room,
    "a choice of rooms": lambda row: len(row.rooms) > 1,
    "equipment": lambda row: row.features,
    "priorities": lambda row: row.priority,
    "odd weeks": lambda row: row.weeks == "odd",
    "even weeks": lambda row: row.weeks == "even",
    "one and a half a week": lambda row: row.per_week == 1.5,
    "week ranges": lambda row: "-" in row.weeks,
    "teacher pools": lambda row: row.pools,
    "sections with limits": lambda row: row.limit,
    "sections that go together": lambda row: row.with_section,
}


@pytest.fixture(scope="module")
def term():
    return read_term(FOLDER, warn=pytest.fail)


@pytest.mark.parametrize("feature", FEATURES)
def test_its_assignments_use(term, feature):
    assert any(map(FEATURES[feature], term.assignments))


def test_its_groups_are_divided_in_several_ways(term):
    assert sum(not group.parent for group in term.groups) == 30
    attending = {term.group[name] for row in term.assignments for name in row.groups}
    assert {group.division for group in attending if group.parent == "CS1A"} == {"labs", "language"}


def test_its_electives_are_taken_by_students_with_and_without_a_group(term):
    assert {row.student for row in term.enrolments} == {row.name for row in term.students}
    assert {row.group is None for row in term.students} == {True, False}


def test_its_rooms_and_calendar_are_filled_in(term):
    assert len({room.building for room in term.rooms}) == 3
    assert all(room.capacity for room in term.rooms)
    assert all(period.start and period.end for period in term.periods)
    assert (term.first_day.year, term.time_zone) == (2027, "Europe/Berlin")
    assert term.holidays
    assert all(0 <= (holiday.date - term.first_day).days < 7 * term.weeks for holiday in term.holidays)


def test_it_has_absences_fixed_classes_and_rules(term):
    assert {row.kind for row in term.absences} == {"teacher", "group", "room", "assignment", "all"}
    assert {(row.period is not None, bool(row.room)) for row in term.fixed} >= {(True, False), (False, True)}
    assert {rule.weight is None for rule in term.rules} == {True, False}


def test_nothing_is_found_against_it(term):
    assert [finding for finding in check(extract(term)) if finding.severity != "warning"] == []


def test_the_search_completes_it_with_no_students_clash_and_hardly_a_group_gap(term):
    score = Placer(extract(term), Settings(moves=3_000_000, candidates=1)).place(0).score
    assert score.complete
    assert score.costs["student_clash"] == 0
    assert score.costs.get("group_gaps", 0) <= 40  # two gaps in the whole faculty
