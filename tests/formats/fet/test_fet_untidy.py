"""Files that FET opens though they are untidy or old. Each reads as the tidy file that FET takes it for."""

import json
import subprocess
import sys

import pytest

from pipeline.formats.fet import read_activities, write_activities
from pipeline.formats.fet.fields import NO_NAME
from pipeline.formats.inputs import read_term
from pipeline.model.errors import InputError
from tests.support.fet_files import (
    HOURS,
    ROOMS,
    STUDENTS,
    activity,
    constraint,
    fet_text,
    ids,
    named,
    placed,
    slots,
    tags,
)
from tests.support.places import FET_JUDGE, SHARED, needs_fet, needs_shared

ACTIVITIES = [
    activity(1, Teacher="Ann", Students="A", Activity_Tag="lab"),
    activity(2, Teacher="Bob", Students="B"),
    activity(3, Teacher="Bob", Students="Z", Subject="Física"),
]
PAIR = {"First_Activity_Id": 1, "Second_Activity_Id": 2}
MIN_DAYS = constraint("MinDaysBetweenActivities", 95, **ids(1, 2), MinDays=1)
MONDAY_MORNING = {"Day": "Mon", "Start_Hour": "h0", "End_Hour": "h2"}


def school(*constraints, **sections):
    return fet_text(ACTIVITIES, *constraints, **sections)


def away(hour, **fields):
    return constraint(
        "TeacherNotAvailableTimes", Teacher="Ann", **slots("Not_Available_Time", (0, hour)), **fields
    )


def unweighted(name, **fields):
    return tags(**{f"Constraint{name}": tags(**fields)})


def read(folder, text):
    (folder / "school.fet").write_text(text, encoding="utf-8")
    warnings = []
    return read_term(folder / "school.fet", warn=warnings.append), warnings


def assert_read_as(folder, untidy, tidy, warning):
    term, warnings = read(folder, untidy)
    assert (term, []) == read(folder, tidy)
    assert any(warning in one for one in warnings), warnings


REPEATS = {
    'Subjects_List: subject "Maths"': {"Subjects_List": named("Subject", "Maths", "Física", "Maths")},
    'Teachers_List: teacher "Ann"': {"Teachers_List": named("Teacher", "Ann", "Ann", "Bob")},
    'activity tag "lab"': {"Activity_Tags_List": named("Activity_Tag", "lab", "lab", "talk")},
    'building "North"': {"Buildings_List": named("Building", "North", "South", "North")},
    'room "R1"': {"Rooms_List": ROOMS + tags(Room=tags(Name="R1", Capacity=1))},
    'group "B"': {
        "Students_List": "<Number_of_Students>99".join(STUDENTS.rsplit("<Number_of_Students>10", 1))
    },
}


@pytest.mark.parametrize("what", REPEATS)
def test_of_a_repeated_name_the_first_is_read(tmp_path, what):
    assert_read_as(tmp_path, school(**REPEATS[what]), school(), f"{what} is listed again")


@pytest.mark.parametrize("name", ["Bob", "Física", "A1", "Z", "R1", "talk"])
def test_an_empty_name_is_a_name(tmp_path, name):
    text = school(
        constraint("TeacherMaxDaysPerWeek", Teacher_Name="Bob", Max_Days_Per_Week=1),
        constraint("StudentsSetHomeRooms", Students="Z", Preferred_Room=["R1", "R3"]),
        constraint("SubjectPreferredRoom", 50, Subject="Física", Room="R1"),
        constraint("TeachersActivityTagMaxHoursDaily", Activity_Tag_Name="talk", Maximum_Hours_Daily=1),
        constraint("ActivitiesEndStudentsDay", Teacher_Name="", Students_Name="", Subject_Name=""),
    )
    untidy, tidy = (text.replace(f">{name}<", f">{new}<") for new in ("", NO_NAME))
    assert_read_as(tmp_path, untidy, tidy, f'with an empty name is called "{NO_NAME}"')


def test_the_room_with_an_empty_name_goes_back_to_fet_as_that(tmp_path):
    text = school(constraint("SubjectPreferredRoom", Subject="Física", Room="R1"))
    term, _ = read(tmp_path, text.replace(">R1<", "><"))
    timetable = placed((0, 0), (0, 1), (0, 2, NO_NAME))
    write_activities(term, timetable, tmp_path / "out.xml")
    assert NO_NAME not in (tmp_path / "out.xml").read_text()
    assert read_activities(term, tmp_path / "out.xml") == timetable


CONSTRAINTS = {  # by warning: the untidy constraints, and what they are read as
    'SubjectPreferredRoom no. 1: no subject "maths" (did you mean "Maths"?)': (
        constraint("SubjectPreferredRoom", Subject="maths", Room="R1"),
        "",
    ),
    'no activity tag ""': (constraint("ActivityTagPreferredRoom", Activity_Tag="", Room="R1"), ""),
    'no teacher "Eve"': (constraint("TeacherHomeRoom", Teacher="Eve", Room="R1"), ""),
    'no students set "Q"': (constraint("StudentsSetHomeRooms", Students="Q", Preferred_Room="R1"), ""),
    "no activity has the id 9": (
        constraint("ActivitiesSameStartingDay", **ids(1, 9, 2)),
        constraint("ActivitiesSameStartingDay", **ids(1, 2)),
    ),
    "no. 2: left out as a repeat of ConstraintTeacherNotAvailableTimes no. 1": (away(0) + away(1), away(0)),
    "FET counts it once": (MIN_DAYS * 2, MIN_DAYS),
    "<MinDays> is 0": (
        constraint("MinDaysBetweenActivities", **ids(1, 2, 3), MinDays=0),
        constraint("MinDaysBetweenActivities", 0, Consecutive_If_Same_Day="false", **ids(1, 2, 3), MinDays=1),
    ),
    '<Active> is "0", which FET reads as true': (away(0, Active=0), away(0)),
    '<Active> is "False", which FET reads as true': (away(0, Active="False"), away(0)),
    '<Circular> is "no", which FET reads as true': (
        constraint("TeachersMinRestingHours", Minimum_Resting_Hours=2, Circular="no"),
        constraint("TeachersMinRestingHours", Minimum_Resting_Hours=2, Circular="true"),
    ),
    "read as ConstraintTwoActivitiesGrouped": (
        constraint("2ActivitiesGrouped", **PAIR),
        constraint("TwoActivitiesGrouped", **PAIR),
    ),
    "read as ConstraintStudentsMaxGapsPerWeek": (
        constraint("StudentsNoGaps"),
        constraint("StudentsMaxGapsPerWeek", Max_Gaps=0),
    ),
    "read as ConstraintTeacherNotAvailableTimes": (
        constraint("TeacherNotAvailable", Teacher_Name="Ann", **MONDAY_MORNING)
        + constraint("TeacherNotAvailable", Teacher_Name="Ann", Day="Tue", Start_Hour="h3", End_Hour="h4"),
        constraint(
            "TeacherNotAvailableTimes", Teacher="Ann", **slots("Not_Available_Time", (0, 0), (0, 1), (1, 3))
        ),
    ),
    "read as ConstraintActivitiesPreferredStartingTimes": (
        constraint("ActivitiesPreferredTimes", Subject_Tag_Name="lab", **slots("Preferred_Time", (1, 1))),
        constraint("ActivityPreferredStartingTime", Activity_Id=1, Day="Tue", Hour="h1"),
    ),
    "is read as 95%": (
        unweighted("MinNDaysBetweenActivities", Weight=1, Compulsory="yes", **ids(1, 2), MinDays=1),
        MIN_DAYS,
    ),
    "is read as 0%": (
        unweighted("ActivitiesNotOverlapping", Weight=30, Compulsory="no", **ids(1, 2)),
        constraint("ActivitiesNotOverlapping", 0, **ids(1, 2)),
    ),
}


@pytest.mark.parametrize("warning", CONSTRAINTS)
def test_an_untidy_constraint_means_what_it_means_to_fet(tmp_path, warning):
    assert_read_as(tmp_path, *map(school, CONSTRAINTS[warning]), warning)


@pytest.mark.parametrize(
    ("text", "count", "warned"), [("yes", 1, 0), ("0", 0, 0), ("True", 0, 1), ("", 0, 1)]
)
def test_an_activity_is_active_for_three_exact_words(tmp_path, text, count, warned):
    term, warnings = read(tmp_path, fet_text([activity(1, Active=text)]))
    assert (len(term.assignments), len(warnings)) == (count, warned)


def test_an_old_list_of_hours_also_names_the_end_of_the_day(tmp_path):
    untidy = school(
        constraint("Break", Day="Mon", Start_Hour="h5", End_Hour="dusk"),
        Hours_List=tags(Number=len(HOURS), Name=[*HOURS, "dusk"]),
    )
    tidy = school(constraint("BreakTimes", **slots("Break_Time", (0, 5))))
    assert_read_as(tmp_path, untidy, tidy, '"dusk" is the end of the day')


REFUSED = {
    'no teacher "Eve"': school(constraint("TeacherMaxDaysPerWeek", Teacher="Eve", Max_Days_Per_Week=1)),
    'no subject "Art"': school(constraint("ActivitiesEndStudentsDay", Subject_Name="Art")),
    'no room "R9"': school(constraint("SubjectPreferredRooms", Subject="Maths", Preferred_Room=["R1", "R9"])),
    "no activity has the id 9": school(constraint("ActivitiesNotOverlapping", **ids(1, 9))),
    'ConstraintBreak no. 1: no day "Sun"': school(constraint("Break", **MONDAY_MORNING | {"Day": "Sun"})),
    '"h0" is listed 2 times': school(Hours_List=named("Hour", "h0", "h0")),
}


@pytest.mark.parametrize("message", REFUSED)
def test_other_faults_are_refused(tmp_path, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, REFUSED[message])


def test_hundreds_of_one_fault_are_counted_and_hide_no_other(tmp_path):
    lost = constraint("ActivitiesNotOverlapping", **ids(1, 2, *range(10, 310)))
    _, warnings = read(tmp_path, school(lost, constraint("TeacherHomeRoom", Teacher="Eve", Room="R1")))
    assert len(warnings) == 7
    assert warnings[5] == "school.fet: and 295 more ids of activities that are gone"
    assert '"Eve"' in warnings[6]


@pytest.mark.parametrize("version", ["5.44.0-max", "5.44.0-bpx", "5.44.0-x-ma", "6.1.0-ma"])
def test_a_version_that_only_looks_marked_is_official(tmp_path, version):
    assert read(tmp_path, school(version=version, Mode=""))[0].skipped == ()


@needs_shared
class TestSharedCases:
    def solve(self, cli, case, *options, status=0):
        problem = SHARED / "cases" / "fet" / case / "case.fet"
        search = ("--json", "--workers", 1, "--first", "--seconds", 10)
        return problem, cli("solve", problem, "-o", "out.xml", *search, *options, status=status)

    @needs_fet
    @pytest.mark.parametrize(
        ("case", "warning"),
        [
            ("active-spelling", '<Active> is "0"'),
            ("blank-teacher", "the teacher with an empty name"),
            ("duplicate-subject", 'subject "Maths" is listed again'),
            ("early-v5-tags", "read as ConstraintTwoActivitiesOrdered"),
            ("room-rule-unknown-tag", 'no activity tag "Gone"'),
        ],
    )
    def test_an_untidy_file_is_solved_with_a_warning_and_fet_agrees(self, cli, case, warning):
        problem, reply = self.solve(cli, case)
        assert warning in reply.err
        judged = subprocess.run([sys.executable, FET_JUDGE, problem, "out.xml"], capture_output=True)
        assert json.loads(judged.stdout)["valid"], judged.stdout

    @pytest.mark.parametrize(
        ("case", "mode"),
        [
            ("ma-version-suffix", "Mornings_Afternoons"),
            ("mode-mornings-afternoons", "Mornings_Afternoons"),
            ("mode-block-planning", "Block_Planning"),
        ],
    )
    def test_another_mode_is_refused_or_said_to_be_another_problem(self, cli, case, mode):
        assert f"{mode} mode is not supported" in self.solve(cli, case, status=2)[1].err
        finding = self.solve(cli, case, "--skip-unsupported")[1].json["findings"][0]
        assert f"{mode} mode" in finding["message"]
        assert "another problem, so FET may reject the timetable" in finding["message"]

    def test_a_proof_names_the_hour_as_the_file_does(self, cli):
        (finding,) = self.solve(cli, "period-number-in-proof", status=3)[1].json["findings"]
        assert "fixed on Mon in period 2" in finding["message"]
        assert "period 3" not in finding["message"]
