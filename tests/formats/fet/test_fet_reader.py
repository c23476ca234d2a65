import datetime
import gzip
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.formats.fet import read_fet
from pipeline.formats.fet.document import MAX_TAGS
from pipeline.formats.inputs import read_term
from pipeline.matrices.extract import extract
from pipeline.model.errors import InputError
from pipeline.model.students import students_of
from pipeline.model.term import Absence, Assignment, Fixed
from tests.support.fet_files import activity, constraint, fet_text, ids, named, slots, tags, write_file

ACTIVITIES = [
    activity(1, 2, Teacher=["Ann", "Bob"], Students=["A", "A1"], Activity_Tag=["lab", "talk"]),
    activity(2, Subject="Física", Teacher="Ann", Students="Choir", Number_Of_Students=7),
    activity(3, Active="false"),
]
CONSTRAINTS = [
    constraint("BreakTimes", **slots("Break_Time", (0, 3))),
    constraint(
        "TeacherNotAvailableTimes", Teacher="Bob", **slots("Not_Available_Time", *((2, h) for h in range(6)))
    ),
    constraint("ActivityPreferredStartingTime", Activity_Id=2, Preferred_Day="Tue", Preferred_Hour="h1"),
    constraint("MinDaysBetweenActivities", 95, Consecutive_If_Same_Day="true", **ids(1, 2, 3), MinDays=1),
    constraint("StudentsIntervalMaxDaysPerWeek", Interval_Start_Hour="h4", Max_Days_Per_Week=1),
    constraint("SubjectPreferredRoom", Subject="Maths", Room="Gym"),
    constraint("ActivityPreferredRoom", Activity_Id=1, Room="Gym", Real_Room=["R3", "R1"]),
    constraint("TeacherHomeRoom", 80, Teacher="Ann", Room="R2"),
]
TEXT = fet_text(ACTIVITIES, *CONSTRAINTS)


def read(folder, data, name="school.fet"):
    (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return read_term(folder / name)


def test_activities_become_assignments_named_by_id(tmp_path):
    term = read(tmp_path, TEXT)
    assert term.assignments == (
        Assignment("1", 1, "Maths", "lab", ("Ann", "Bob"), ("A", "A1"), 2, size=29, tags=("talk",)),
        Assignment("2", 1, "Física", "", ("Ann",), ("Choir",), rooms=("R2",), needs_room=False, size=7),
    )
    assert term.absences == (Absence("all", None, 0, 3), Absence("teacher", "Bob", 2))
    assert term.fixed == (Fixed("2", 1, 1),)
    assert (term.name, term.default_costs, term.room["R3"].capacity) == ("school", False, None)


def test_a_set_that_stands_in_two_others_is_the_same_students(tmp_path):
    students = students_of(read(tmp_path, TEXT))
    assert sorted(students.units) == ["A1", "A2", "B", "Z"]
    assert {students.units[unit] for unit in students.units_of["Choir"]} == {"A1", "B"}


@pytest.mark.parametrize(("lightest", "gap"), [(95, 1), (5, 0.25), (0, 1)])
def test_gaps_cost_less_than_any_soft_constraint(tmp_path, lightest, gap):
    soft = constraint("TeachersMaxHoursDaily", lightest, Maximum_Hours_Daily=4)
    weights = {rule.rule: rule.weight for rule in read_fet(write_file(tmp_path, ACTIVITIES, soft)).rules}
    assert weights == {"max_periods_per_day": lightest, "group_gaps": gap, "teacher_gaps": gap}


def test_version_7_spellings_mean_what_the_older_ones_do(tmp_path):
    def rules(version, suffix, stem):
        whom = {f"Teacher{suffix}": "Ann", f"Students{suffix}": "B", f"Subject{suffix}": "Física"}
        times = slots("Preferred_Time_Slot", (1, 1), stem=stem)
        constraints = [
            constraint("ActivitiesPreferredTimeSlots", **whom, **times),
            constraint("TeacherMaxDaysPerWeek", **{f"Teacher{suffix}": "Bob"}, Max_Days_Per_Week=2),
        ]
        return read_fet(write_file(tmp_path, ACTIVITIES, *constraints, version=version)).rules

    old = rules("5.41.0", "_Name", "Preferred_")
    assert [(rule.names, rule.times) for rule in old[:2]] == [(("2",), ((1, 1),)), (("Bob",), ())]
    assert rules("7.5.1", "", "") == old


def test_hours_named_as_ranges_give_the_times(tmp_path):
    def periods(*names):
        return read_fet(write_file(tmp_path, [], Hours_List=named("Hour", *names))).periods

    assert periods("8:00-8:45", "08.50 - 09.35")[1].end == datetime.time(9, 35)
    assert periods("12:00-12:45", "1:00-1:45")[1].start is None


def test_names_that_differ_only_in_spaces_stay_apart(tmp_path):
    activities = [activity(1, Teacher="Ann "), activity(2, Teacher="Ann"), activity(3, Teacher=" Bo  b")]
    term = read_fet(write_file(tmp_path, activities, Teachers_List=named("Teacher", "Ann ", "Ann", " Bo  b")))
    assert [row.teachers for row in term.assignments] == [("Ann (2)",), ("Ann",), ("Bo b",)]


RESAVED = {
    "marked UTF-8": TEXT.encode("utf-8-sig"),
    "UTF-16 with the old declaration": TEXT.encode("utf-16"),
    "a declared code page": TEXT.replace("UTF-8", "windows-1252").encode("cp1252"),
    "UTF-8 with the old declaration": TEXT.replace("UTF-8", "windows-1252").encode(),
    "Windows line ends and a blank first line": ("\n" + TEXT).replace("\n", "\r\n").encode(),
    "an old document type": TEXT.replace("<fet ", "<!DOCTYPE FET><FET ").replace("</fet>", "</FET>").encode(),
}


@pytest.mark.parametrize("form", RESAVED)
def test_a_resaved_file_reads_the_same(tmp_path, form):
    assert read(tmp_path, RESAVED[form]) == read(tmp_path, TEXT)


def test_a_guessed_code_page_gets_a_warning(tmp_path):
    (tmp_path / "old.fet").write_bytes(TEXT.replace("Física", "Физика").encode("cp1251"))
    warnings = []
    assert read_term(tmp_path / "old.fet", warn=warnings.append).assignment["2"].subject == "Физика"
    assert "read as cp1251" in warnings[0]


def test_a_gzipped_file_reads_the_same(tmp_path):
    assert read(tmp_path, gzip.compress(TEXT.encode()), "school.fet.gz") == read(tmp_path, TEXT)


FAULTS = {
    "cut short": TEXT[: len(TEXT) // 2],
    "the file is empty": "",
    "entities are not expanded": TEXT.replace("<fet ", '<!DOCTYPE fet [<!ENTITY a "Ann">]><fet '),
    "nested more than": "<fet>" + "<a>" * 1000,
    "where FET writes <fet>": "<html/>",
    'activity 1: no teacher "Anne" \\(did you mean "Ann"': TEXT.replace("<Teacher>Ann<", "<Teacher>Anne<", 1),
    "two activities have this id": TEXT.replace("<Id>2<", "<Id>1<"),
    '"Y" is already the name of a year': TEXT.replace("<Name>A2<", "<Name>Y<"),
    '<Duration> is "-2"': TEXT.replace("<Duration>2<", "<Duration>-2<"),
    "<Duration> is 7": TEXT.replace("<Duration>2<", "<Duration>7<"),
    '<Weight_Percentage> is "nan"': TEXT.replace(">95<", ">nan<"),
    "no. 1: no activity has the id 9": TEXT.replace("<Activity_Id>2<", "<Activity_Id>9<"),
    "not one from each set": TEXT.replace("R3</Real_Room><Real_Room>R1", "R2</Real_Room><Real_Room>R1"),
    "61 are listed": fet_text([], Hours_List=named("Hour", *range(61))),
}


@pytest.mark.parametrize("message", FAULTS)
def test_each_fault_has_its_message(tmp_path, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, FAULTS[message])


def test_too_many_tags_are_refused(tmp_path):
    with pytest.raises(InputError, match="XML tags, which is the limit"):
        read(tmp_path, b"<fet>" + b"<a/>" * MAX_TAGS + b"</fet>")


def test_all_faults_are_reported_at_once(tmp_path):
    with pytest.raises(InputError) as raised:
        read_fet(write_file(tmp_path, [activity(1, Teacher="Eve"), activity(2, Students="Q")]))
    assert len(raised.value.problems) == 2


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("ConstraintTeachersNoTwoConsecutiveDays", fet_text([], constraint("TeachersNoTwoConsecutiveDays"))),
        (
            "with <Only_Mornings>",
            fet_text([], constraint("TeachersMaxGapsPerDay", Max_Gaps=1, Only_Mornings=1)),
        ),
        ("Terms mode", fet_text([], Mode="Terms")),
        ("Mornings_Afternoons mode", fet_text([], version="5.44.0-morocco40", Mode="")),
    ],
    ids=range(4),
)
def test_what_we_lack_is_refused_by_name_or_recorded(tmp_path, name, text):
    with pytest.raises(InputError, match=f"{name}.*--skip-unsupported"):
        read(tmp_path, text)
    (skipped,) = read_fet(tmp_path / "school.fet", skip_unsupported=True).skipped
    assert name in skipped


def test_an_inactive_constraint_needs_no_support(tmp_path):
    unknown = constraint("TeachersNoTwoConsecutiveDays", Active="false")
    assert read_fet(write_file(tmp_path, [], unknown)).skipped == ()


PIECES = TEXT.replace("<", "\0<").replace(">", ">\0").split("\0")
VALUES = [i for i, piece in enumerate(PIECES) if piece.strip() and not piece.startswith("<")]
WRONG = ["", " ", "0", "-1", "3", "1e9", "9" * 5000, "²", "true", "Y", "A1", "Gym", "R1", tags(Name="Y")]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.dictionaries(st.sampled_from(VALUES), st.sampled_from(WRONG), min_size=1, max_size=2))
def test_wrong_values_never_end_in_a_traceback(tmp_path_factory, wrong):
    with suppress(InputError):
        term = read(tmp_path_factory.getbasetemp(), "".join(wrong.get(*piece) for piece in enumerate(PIECES)))
        assert len(extract(term).classes) == len(term.assignments)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.integers(0, len(TEXT)), st.integers(0, 300), st.binary(max_size=4))
def test_damaged_bytes_never_end_in_a_traceback(tmp_path_factory, start, length, noise):
    data = TEXT.encode()
    with suppress(InputError):
        assert read(tmp_path_factory.getbasetemp(), data[:start] + noise + data[start + length :]).days
