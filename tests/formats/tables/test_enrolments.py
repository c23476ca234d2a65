"""Students, enrolments, sections and pools of teachers in the tables."""

from dataclasses import replace

import openpyxl
import pytest

from pipeline.formats.inputs import read_term
from pipeline.formats.tables import write_tables
from pipeline.formats.tables.template import EXAMPLE
from pipeline.model.as_taught import as_taught
from pipeline.model.errors import InputError
from pipeline.model.term import Assignment, Enrolment, Student, Teacher
from tests.support.electives import AWKWARD_ELECTIVES, CHOSEN, ELECTIVES
from tests.support.random_terms import EVERY_RULE, random_term

SECTIONS = [
    "am,Bio,lecture,A,1,,",
    "pm,Bio,lecture,A,1,,",
    "lab1,Bio,lab,A|B,1,12,am",
    "lab2,Bio,lab,B,1,12,",
]
ENROLLED = ["Ivy,Bio,", "Jon,Bio,lab1"]


def read(folder, sections=SECTIONS, enrolled=ENROLLED, **changed):
    """The term and its warnings."""
    tables = {
        "term": ["name,days", "autumn,Mon-Fri"],
        "periods": ["period", "1", "2"],
        "teachers": ["teacher", "A", "B", "C", "X|Y", '"Lee, K."'],
        "groups": ["group", "G-1"],
        "rooms": ["room", "Hall"],
        "assignments": ["assignment,course,kind,teachers,per_week,limit,with", *sections],
        "students": ["student,group", "Ivy,G-1", "Jon,"],
        "enrolments": ["student,course,assignment", *enrolled],
    }
    for name, rows in (tables | changed).items():
        (folder / f"{name}.csv").write_text("\n".join([*rows, ""]), encoding="utf-8")
    warnings = []
    return read_term(folder, warn=warnings.append), warnings


def refusal(folder, *rows, **changed):
    with pytest.raises(InputError) as refused:
        read(folder, *rows, **changed)
    return list(refused.value.problems)


def test_russian_headers_and_loose_spellings_are_read(tmp_path):
    term, warnings = read(
        tmp_path,
        assignments=["код,курс,вид,преподаватель,в неделю,мест,вместе с", *SECTIONS],
        students=["Студент;Группа", "Ivy;g-1", "Jon;"],
        enrolments=["студент,курс,секция", "ivy,BIO,", "Jon,bio ,LAB1", "Jon,Bio,am"],
    )
    assert warnings == []
    assert term.students == (Student("Ivy", "G-1"), Student("Jon"))
    assert term.enrolments == tuple(
        Enrolment(student, "Bio", fixed) for student, fixed in (("Ivy", None), ("Jon", "lab1"), ("Jon", "am"))
    )
    assert term.assignment["lab1"] == Assignment(
        "lab1", 1, kind="lab", pools=(("A", "B"),), course="Bio", limit=12, with_section="am"
    )


@pytest.mark.parametrize(
    ("cell", "sure", "pools"),
    [
        ("a | B;C", ("C",), (("A", "B"),)),
        ("A|B, C", ("C",), (("A", "B"),)),
        ("A|Lee, K.", (), (("A", "Lee, K."),)),
        ("A|B|C;A|B|C", (), (("A", "B", "C"),) * 2),
        ("X|Y;A", ("X|Y", "A"), ()),
        (r"X\|Y|A", (), (("X|Y", "A"),)),
    ],
)
def test_a_bar_makes_a_pool_unless_it_is_in_a_name(tmp_path, cell, sure, pools):
    (row,) = read(tmp_path, [f'art,,,"{cell}",1,,'], [])[0].assignments
    assert (row.teachers, row.pools) == (sure, pools)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("x,Bio,lab,A|Bb,1,,", 'no teacher "Bb"'),
        ("x,Bio,lab,A|B|A,1,,", 'teacher "A" is listed twice'),
        ("x,Bio,lab,A|B;A,1,,", "also teaches it for sure"),
        ("x,Bio,lab,A|B;A|B;A|B,1,,", "3 pools each need a teacher of their own"),
        ("x,Bio,lab,|,1,,", "lists no teacher"),
        (f"x,Bio,lab,{'A|B|C;' * 40},1,,", "over 256 ways"),
        ("x,Bio,lab,A,1,-1,", "limit is -1; it cannot be negative"),
        ("x,,lab,A,1,5,", "fill in course"),
        ("x,,lab,A,1,,am", "fill in course"),
        ("x,Bio,lab,A,1,,x", "this section itself"),
        ("x,Bio,lab,A,1,,lab2", "of the same kind"),
        ("x,Art,lab,A,1,,am", 'belongs to course "Bio"'),
        ("x,Bio,lab,A,1,,pmm", 'no assignment "pmm" (did you mean "pm"?)'),
    ],
)
def test_a_faulty_assignment_is_refused_by_row(tmp_path, row, fault):
    (problem,) = refusal(tmp_path, [*SECTIONS, row])
    assert problem.startswith("assignments.csv, row 6: ") and fault in problem


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("Ivyy,Bio,", 'no student "Ivyy" (did you mean "Ivy"?)'),
        ("Ivy,Bios,", 'no course "Bios" (did you mean "Bio"?)'),
        ("Jon,Bio,amm", 'no assignment "amm" (did you mean "am"?)'),
        ("Ivy,Bio,", "twice (also in enrolments.csv, row 2)"),
        ("Ivy,Bio,am", "twice (also in enrolments.csv, row 2)"),
        ("Jon,Bio,lab2", "twice (also in enrolments.csv, row 3)"),
        ("Jon,Bio,art", '"art" belongs to course "Art", not "Bio"'),
        ("Jon,Bio,pm", '"Jon" must be in "pm" and "lab1", which the column with'),
        ("Jon,,", "course must be filled in"),
    ],
)
def test_a_faulty_enrolment_is_refused_by_row(tmp_path, row, fault):
    (problem,) = refusal(tmp_path, [*SECTIONS, "art,Art,,A,1,,"], [*ENROLLED, row])
    assert problem.startswith("enrolments.csv, row 4: ") and fault in problem


def test_faulty_students_are_refused_by_row(tmp_path):
    assert refusal(tmp_path, students=["student,group", "Ivy,G1", "Jon,", "Jon,"]) == [
        'students.csv, row 4: student "Jon" is listed twice (also in students.csv, row 3)',
        'students.csv, row 2: no group "G1" (did you mean "G-1"?)',
    ]


def test_a_missing_table_of_students_is_one_fault(tmp_path):
    (problem,) = refusal(tmp_path, students=["student"])
    assert "the table students lists nobody" in problem


def test_a_section_of_the_students_group_counts_as_fixed(tmp_path):
    header = "assignment,course,kind,teachers,per_week,limit,with,groups"
    rows = [header, *(row + (",G-1" if row.startswith("pm") else ",") for row in SECTIONS)]
    (problem,) = refusal(tmp_path, [], ["Ivy,Bio,lab1"], assignments=rows)
    assert 'must be in their group\'s "pm" and "lab1"' in problem


def test_a_course_that_with_leaves_no_combination_is_refused(tmp_path):
    rows = ["am,Bio,lecture,A,1,,lab2", "pm,Bio,lecture,A,1,,lab1", SECTIONS[2], "lab2,Bio,lab,B,1,,pm"]
    (problem,) = refusal(tmp_path, rows)
    assert problem.startswith("assignments.csv, row 2: with leaves no way")


def test_too_many_combinations_are_refused(tmp_path):
    rows = [f"{kind}{n},Bio,{kind},A,1,,{'am' * (n == 0)}" for kind in "uvw" for n in range(48)]
    (problem,) = refusal(tmp_path, [SECTIONS[0], *rows], ENROLLED[:1])
    assert "over 100,000 ways" in problem


def test_slips_are_warned_of_and_a_shortage_of_places_is_left_to_the_proofs(tmp_path):
    rows = [*SECTIONS[:2], "lab1,Bio,lab,A,1,0,am", "art,Art,,A,1,,"]
    assert read(tmp_path, rows)[1] == [
        'assignments.csv, row 5: nobody is enrolled in course "Art"',
        'assignments.csv, row 3: no student can be in "pm", since with rules it out',
    ]
    assert read(tmp_path, [SECTIONS[0], rows[-1]], [])[1] == [
        "assignments.csv, row 2: there are 2 courses, but no enrolments"
    ]


@pytest.mark.parametrize("name", ["tables", "tables.xlsx"])
@pytest.mark.parametrize("term", [ELECTIVES, AWKWARD_ELECTIVES], ids=["plain", "awkward"])
def test_a_term_with_choices_reads_back(term, name, tmp_path):
    write_tables(term, tmp_path / name)
    assert read_term(tmp_path / name, warn=lambda warning: None) == term


@pytest.mark.parametrize("seed", range(12))
def test_a_random_term_with_every_rule_reads_back(seed, tmp_path):
    term = random_term(seed, EVERY_RULE, students=True, pools=True)
    path = tmp_path / ("tables" if seed % 6 else "tables.xlsx")
    write_tables(term, path)
    assert read_term(path, warn=lambda warning: None) == term


def test_a_rule_may_select_students(tmp_path):
    rules = [
        "rule,applies_to,value",
        "max_periods_per_day,студенты,2",
        "max_periods_per_day,student:ivy;Jon,1",
    ]
    assert [(one.target, one.names) for one in read(tmp_path, rules=rules)[0].rules] == [
        ("student", ()),
        ("student", ("Ivy", "Jon")),
    ]
    assert refusal(tmp_path, rules=[rules[0], "max_periods_per_day,student:Ivyy,1"]) == [
        'rules.csv, row 2: no student "Ivyy" (did you mean "Ivy"?)'
    ]


def test_a_pool_that_looks_like_a_name_reads_back(tmp_path):
    term = replace(
        EXAMPLE,
        teachers=tuple(map(Teacher, ("A", "B", "A|B", "A|B|"))),
        assignments=(Assignment("art", 1, teachers=("A|B",), pools=(("A", "B"), ("B",))),),
        absences=(),
        fixed=(),
        rules=(),
    )
    write_tables(term, tmp_path)
    assert read_term(tmp_path) == term


def test_a_term_as_taught_is_written_without_its_choices(tmp_path):
    write_tables(as_taught(ELECTIVES, CHOSEN), tmp_path)
    assert read_term(tmp_path) == ELECTIVES


def test_a_term_without_students_gets_their_tables_only_over_earlier_ones(tmp_path):
    write_tables(EXAMPLE, tmp_path / "tables.xlsx")
    assert "students" not in openpyxl.load_workbook(tmp_path / "tables.xlsx").sheetnames
    write_tables(EXAMPLE, tmp_path)
    assert not (tmp_path / "students.csv").exists()
    write_tables(ELECTIVES, tmp_path)
    write_tables(EXAMPLE, tmp_path)
    assert read_term(tmp_path, warn=pytest.fail) == EXAMPLE
