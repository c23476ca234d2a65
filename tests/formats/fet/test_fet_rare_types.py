"""The constraint types that FET's own examples never use, held to FET itself where it is installed."""

from collections import Counter
from random import Random
from xml.etree import ElementTree

import pytest

from benchmarks import synthetic_fet
from benchmarks.fet_types import AGREEMENTS, Referee, comparisons
from pipeline.formats.fet import read_fet, write_fet
from pipeline.formats.inputs import read_term
from pipeline.model.errors import InputError
from pipeline.scoring.score import hard_counts, score
from tests.support.fet_files import activity, constraint, ids, placed, slots, tags, write_file
from tests.support.places import FET_JUDGE, SHARED, needs_fet, needs_shared
from tests.support.random_terms import random_timetable

LABS = [activity(id_, Teacher="Ann", Students="B", Activity_Tag="lab") for id_ in (1, 2, 3)]
ANY_ROOM = constraint(
    "SubjectPreferredRooms",
    Subject="Maths",
    Number_of_Preferred_Rooms=4,
    Preferred_Room=["R1", "R2", "R3", "Gym"],
)


def two_sets(first, second, weight=100):
    sets = {
        "First_Activities_Ids_Set": tags(**ids(*first)),
        "Second_Activities_Ids_Set": tags(**ids(*second)),
    }
    return constraint("TwoSetsOfActivitiesOrdered", weight, **sets)


def closed_room(room, weight=100):
    times = slots("Not_Available_Time", (0, 0), (0, 1))
    return constraint("TeacherRoomNotAvailableTimes", weight, Teacher="Ann", Room=room, **times)


def in_rooms(*rooms):
    return placed(*((day, 0, room) for day, room in enumerate(rooms)))


@needs_fet
@needs_shared
@pytest.mark.parametrize("name", synthetic_fet.TYPES)
def test_fet_and_we_accept_the_same_timetables_and_both_find_one(tmp_path, name):
    outcomes = Counter()
    for one_file in comparisons(Referee(FET_JUDGE, tmp_path, patience=0.1), name, each=1):
        outcomes += one_file
        if outcomes["refused"] or outcomes["files"] == 5:
            break
    assert set(outcomes) == set(AGREEMENTS)


@needs_shared
@pytest.mark.parametrize(
    ("case", "is_right"),
    [
        ("min-simultaneous", lambda times, rooms: times == ["Tue H3", "Tue H3"]),
        ("occupy-min-slots", lambda times, rooms: sorted(times) == ["Tue H3", "Tue H4"]),
        ("room-changes", lambda times, rooms: rooms in (["R1", "R1"], ["R2", "R2"])),
        ("room-max-activities-per-teacher", lambda times, rooms: sorted(rooms) == ["R1", "R2"]),
        ("same-start-soft-room", lambda times, rooms: times[0] == times[1] and rooms == ["", "R1"]),
        ("single-gaps", lambda times, rooms: times == ["Mon H1", "Mon H4"]),
    ],
)
def test_a_file_is_solved_as_fet_7_solves_it(cli, case, is_right):
    problem = SHARED / "cases" / "fet" / case / "case.fet"
    cli("solve", problem, "-o", "out.xml", "--json", "--workers", 1, "--first", "--seconds", 10)
    rows = ElementTree.parse("out.xml").findall("Activity")
    times = [f"{row.findtext('Day')} {row.findtext('Hour')}" for row in rows]
    assert is_right(times, [row.findtext("Room") for row in rows])


@pytest.mark.parametrize(
    "limit",
    [
        constraint("RoomMaxActivitiesPerTeacher", Room="R1", Max_Activities_Per_Teacher=2),
        constraint("RoomsMaxActivitiesPerTeacher", Max_Activities_Per_Teacher=2),
        constraint("RoomMaxTeachersRepetitions", Room="R1", Max_Teachers_Repetitions=1),
        constraint("RoomsMaxTeachersRepetitions", Max_Teachers_Repetitions=1),
    ],
    ids=range(4),
)
def test_one_repetition_in_a_room_is_two_activities(tmp_path, limit):
    term = read_term(write_file(tmp_path, LABS, ANY_ROOM, limit))
    assert score(term, in_rooms("R1", "R1", "R2")).complete
    assert score(term, in_rooms("R1", "R1", "R1")).hard
    assert score(term, in_rooms("R2", "R2", "R2")).complete == ("<Room>" in limit)


def test_a_teacher_may_be_kept_to_one_room_of_a_building(tmp_path):
    fields = {"Max_Activities_Per_Teacher": 3, "Keep_Same_Room_In_A_Building": "true"}
    term = read_term(
        write_file(tmp_path, LABS, ANY_ROOM, constraint("RoomsMaxActivitiesPerTeacher", **fields))
    )
    assert score(term, in_rooms("R1", "R1", "R3")).complete
    assert score(term, in_rooms("R1", "R2", "R3")).hard


def test_fet_7_gives_a_tag_its_least_days(tmp_path):
    fields = {"Activity_Tag": "lab", "Minimum_Hours_Daily": 1, "Minimum_Days_With_Tag": 2}
    term = read_term(write_file(tmp_path, LABS, constraint("StudentsActivityTagMinHoursDaily", **fields)))
    assert score(term, placed((0, 0), (0, 1), (1, 0))).complete
    assert score(term, placed((0, 0), (0, 1), (0, 2))).hard


def test_a_closed_virtual_room_is_closed_with_its_real_rooms_locked_too(tmp_path):
    lock = constraint("ActivityPreferredRoom", Activity_Id=1, Room="Gym", Real_Room=["R3", "R1"])
    term = read_term(write_file(tmp_path, LABS[:1], lock, closed_room("Gym")))
    assert score(term, placed((0, 2, "Gym [R3 + R1]", "R3", "R1"))).complete
    assert score(term, placed((0, 1, "Gym [R3 + R1]", "R3", "R1"))).hard


@pytest.mark.parametrize(
    ("soft", "rule", "fets_total"),
    [
        (closed_room("R1", 50), "max_classes_per_room", 1),
        (two_sets([1], [2, 3], 50), "ordered", 1),
        (
            constraint(
                "ActivityTagsNotOverlapping", 50, Number_of_Activity_Tags=2, Activity_Tag=["lab", "talk"]
            ),
            "kinds_not_overlapping",
            2,
        ),
    ],
    ids=range(3),
)
def test_a_soft_one_costs_a_hundred_times_fets_total(tmp_path, soft, rule, fets_total):
    talks = [activity(id_, 2, Activity_Tag="talk") for id_ in (2, 3)]
    room = constraint("ActivityPreferredRoom", Activity_Id=1, Room="R1")
    activities = [activity(1, 2, Teacher="Ann", Activity_Tag="lab"), *talks]
    term = read_term(write_file(tmp_path, activities, room, soft))
    assert score(term, placed((0, 0, "R1"), (0, 0), (0, 0))).costs[rule] == 100 * fets_total


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (two_sets([1, 2], [2, 3]), "activity 2 is in both sets"),
        (constraint("TwoSetsOfActivitiesOrdered"), "<First_Activities_Ids_Set> is missing"),
        (constraint("RoomMaxActivitiesPerTeacher", Max_Activities_Per_Teacher=1), "<Room> is missing"),
        (
            constraint(
                "ActivitiesOccupyMinTimeSlotsFromSelection", **ids(1), Min_Number_of_Occupied_Time_Slots=1
            ),
            "selects no time slot",
        ),
    ],
    ids=range(4),
)
def test_a_constraint_without_a_meaning_is_refused(tmp_path, wrong, message):
    with pytest.raises(InputError, match=message):
        read_fet(write_file(tmp_path, LABS, wrong))


def test_two_sets_with_too_many_pairs_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("pipeline.formats.fet.constraints.MAX_ROWS", 1)
    with pytest.raises(InputError, match="its 2 pairs"):
        read_fet(write_file(tmp_path, LABS, two_sets([1], [2, 3])))


@pytest.mark.parametrize("name", synthetic_fet.TYPES)
def test_an_exported_file_keeps_the_constraint(tmp_path, name):
    problem, exported = tmp_path / "random.fet", tmp_path / "out.fet"
    synthetic_fet.write_random_file(problem, name, Random(name))
    term = read_fet(problem)
    notes = write_fet(term, (), exported)
    assert [note for note in notes if "_gaps for" not in note] == []
    again = read_fet(exported)
    for seed in range(3):
        timetable = random_timetable(term, seed)
        assert hard_counts(score(again, timetable)).keys() == hard_counts(score(term, timetable)).keys()
