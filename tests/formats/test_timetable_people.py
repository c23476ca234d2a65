"""Chosen teachers and sections in a timetable's CSV, and the list of sections."""

from dataclasses import replace

import pytest

from pipeline.formats.earlier_timetable import read_earlier_timetable
from pipeline.formats.timetable_people import write_sections
from pipeline.formats.timetables import read_timetable, write_timetable
from pipeline.model.as_taught import as_taught
from pipeline.model.errors import InputError
from pipeline.model.term import Enrolment, Student
from pipeline.model.timetable import Placement
from tests.support.electives import AWKWARD, AWKWARD_ELECTIVES, CHOSEN, ELECTIVES
from tests.support.random_terms import random_term, random_timetable


@pytest.fixture
def path(tmp_path):
    return tmp_path / "t.csv"


def typed(path, *rows):
    path.write_text("\n".join(["assignment,day,period,teachers,students", *rows, ""]), encoding="utf-8")
    return path


def people(timetable):
    return [(one.teachers, one.students) for one in timetable]


@pytest.mark.parametrize("term", [ELECTIVES, as_taught(ELECTIVES, CHOSEN)], ids=["source", "as taught"])
def test_the_choices_are_shown_and_read_back(path, term):
    write_timetable(term, CHOSEN, path)
    lines = path.read_text(encoding="utf-8").splitlines()
    assert lines[0].endswith(",teachers,groups,students")
    assert lines[6:8] == [
        "chess,Tue,2,1,all,216,Chess,lecture,Юн,,",
        "chess-a,Tue,3,1,all,,Chess,lab,,,Ivy;Kit",
    ]
    assert read_timetable(term, path) == CHOSEN


@pytest.mark.parametrize("seed", range(12))
def test_a_random_timetable_reads_back(path, seed):
    term = random_term(seed, students=True, pools=True)
    write_timetable(term, timetable := random_timetable(term, seed), path)
    assert read_timetable(term, path) == read_earlier_timetable(term, path, pytest.fail) == timetable


def test_there_is_no_column_of_students_without_rival_sections(path):
    term = replace(
        ELECTIVES, assignments=tuple(row for row in ELECTIVES.assignments if row.name != "chess-a")
    )
    write_timetable(term, (), path)
    assert path.read_text(encoding="utf-8").endswith(",groups\n")


def test_awkward_names_read_back(path):
    timetable = tuple(Placement(name, 0, 0, 0, "all", None).with_people((name,), AWKWARD) for name in AWKWARD)
    write_timetable(AWKWARD_ELECTIVES, timetable, path)
    assert read_timetable(AWKWARD_ELECTIVES, path) == timetable
    assert read_earlier_timetable(AWKWARD_ELECTIVES, path, pytest.fail) == timetable


def test_a_huge_section_reads_back_but_is_not_written_for_excel(path):
    names = tuple(f"Student number {number}" for number in range(8000))
    enrolments = tuple(Enrolment(name, "Chess") for name in names)
    term = replace(ELECTIVES, students=tuple(map(Student, names)), enrolments=enrolments)
    timetable = (Placement("chess-a", 0, 0, 0, "all", None).with_people((), names),)
    write_timetable(term, timetable, path)
    assert read_timetable(term, path) == timetable
    with pytest.raises(InputError, match="more than a cell of Excel holds"):
        write_timetable(term, timetable, path, for_excel=True)


def test_an_assignments_rows_share_their_people(path):
    typed(path, "chess,Mon,1,,", "chess,Mon,2,adler,", "chess-a,Mon,1,,Kit", "chess-a,Mon,2,,ivy")
    assert people(read_timetable(ELECTIVES, path)) == [(("Adler",), ())] * 2 + [((), ("Kit", "Ivy"))] * 2


def test_a_wrong_choice_is_left_to_the_scorer(path):
    typed(path, "chess,Mon,1,Orlov,", "film,Mon,2,Orlov,Ivy")
    assert people(read_timetable(ELECTIVES, path)) == [(("Orlov",), ()), ((), ("Ivy",))]


def test_unknown_people_are_refused_by_row(path):
    typed(path, "chess,Mon,1,Adlerr,", "chess,Mon,2,Adler|Юн,", "chess-a,Mon,1,,Kit;Ivyy")
    with pytest.raises(InputError) as refused:
        read_timetable(ELECTIVES, path)
    assert list(refused.value.problems) == [
        't.csv, row 2, teachers: no teacher "Adlerr" (did you mean "Adler"?)',
        't.csv, row 3, teachers: "Adler|Юн" is a pool; name the one who is chosen',
        't.csv, row 4, students: no student "Ivyy" (did you mean "Ivy"?)',
    ]


def test_a_column_of_students_is_not_read_in_a_term_without_enrolments(path):
    warnings = []
    timetable = read_timetable(
        replace(ELECTIVES, enrolments=()), typed(path, "walk,Mon,1,,25"), warnings.append
    )
    assert people(timetable) == [((), ())]
    assert warnings == ['t.csv: the column "students" is not read, since the term has no enrolments']


def test_a_kept_file_loses_those_who_have_gone_with_a_warning(path):
    typed(path, "chess,Mon,1,Orlov,", "chess-a,Mon,2,,Kit;Lea;Ivy")
    warnings, term = [], replace(ELECTIVES, enrolments=ELECTIVES.enrolments[1:])
    assert people(read_earlier_timetable(term, path, warnings.append)) == [((), ()), ((), ("Kit",))]
    assert warnings == [
        't.csv, row 2: the choice of "Orlov" is left out, since "chess" is now taught by Adler|Юн',
        't.csv, row 3: no longer enrolled, and so left out of the section: "Lea" and "Ivy"',
    ]


def test_a_kept_section_outlives_the_row_that_lists_its_students(path):
    typed(path, "chess-a,Sat,1,,Kit", "chess-a,Mon,2,,Ivy")
    assert people(read_earlier_timetable(ELECTIVES, path, lambda warning: None)) == [((), ("Kit", "Ivy"))]


def test_the_list_of_sections_has_the_implied_ones_too(path):
    write_sections(ELECTIVES, CHOSEN, path)
    assert path.read_text(encoding="utf-8").split() == [
        "student,assignment",
        *("Ivy,chess", "Ivy,chess-a"),
        *("Jon,chess", "Jon,chess-b", "Jon,film"),
        *("Kit,chess", "Kit,chess-a"),
    ]
