"""A session's timetable as a CSV file."""

import pytest

from pipeline.formats.earlier_timetable import read_earlier_timetable
from pipeline.formats.inputs import read_term
from pipeline.formats.timetables import read_timetable, write_timetable
from pipeline.model.errors import InputError
from pipeline.scoring.score import score
from tests.support.session_tables import any_seating, save_session
from tests.support.sessions import held, random_session


@pytest.fixture
def june(tmp_path):
    return read_term(save_session(tmp_path / "june"))


@pytest.fixture
def saved(tmp_path):
    def save(*rows):
        path = tmp_path / "exams.csv"
        path.write_text(
            "\n".join(("exam,date,start,minutes,room,students,invigilators", *rows)), encoding="utf-8"
        )
        return path

    return save


@pytest.mark.parametrize("seed", range(10))
def test_any_seating_reads_back_the_same(tmp_path, seed):
    term = random_session(seed)
    timetable = any_seating(term, seed)
    write_timetable(term, timetable, tmp_path / "exams.csv", for_excel=seed % 2 == 1)
    assert read_timetable(term, tmp_path / "exams.csv", pytest.fail) == timetable


def test_each_room_of_an_exam_has_a_row(june, tmp_path):
    write_timetable(
        june, (held(june, "ALG", 0, ("R1", 40, "Ada", "Cy"), ("R2", 30)),), tmp_path / "exams.csv"
    )
    assert (tmp_path / "exams.csv").read_text(encoding="utf-8-sig").replace('"', "").splitlines() == [
        "exam,date,start,minutes,room,students,invigilators,subject,groups,examiners",
        "ALG,2027-06-07,09:00,120,R1,40,Ada;Cy,Algebra,G1,Ada",
        "ALG,2027-06-07,09:00,120,R2,30,,Algebra,G1,Ada",
    ]


def test_rooms_with_no_number_of_students_are_filled_in_order(june, saved):
    read = read_timetable(june, saved("alg,07.06.2027,9:00,,R2,,", "ALG,2027-06-07,09:00,,R1,,"))
    assert read == (held(june, "ALG", 0, ("R2", 37), ("R1", 33)),)


def test_an_exam_at_two_sittings_is_left_to_the_scorer(june, saved):
    read = read_timetable(june, saved("ART,2027-06-07,09:00,,R2,,", "ART,2027-06-15,09:00,,R2,,"))
    assert [one.rule for one in score(june, read).violations if one.hard] == ["surplus_class"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("ALGE,2027-06-07,09:00,,R1,,", 'no exam "ALGE" (did you mean "ALG"?)'),
        ("ALG,2027-06-08,09:00,,R1,,", "no sitting on 2027-06-08 at 09:00"),
        ("ALG,2027-06-07,09:00,60,R1,,", 'minutes is 60, but "ALG" lasts 120'),
        ("ALG,2027-06-07,09:00,,R9,,", 'no room "R9"'),
        ("ALG,2027-06-07,09:00,,R1,-3,", '"-3" is not a number from 0'),
        ("ALG,2027-06-07,09:00,,R1,,Zed", 'no teacher "Zed"'),
        ("ALG,2027-06-07,09:00,,,,Ada", "invigilators belong to a room"),
    ],
)
def test_a_row_that_makes_no_sense_is_refused(june, saved, row, message):
    with pytest.raises(InputError) as refusal:
        read_timetable(june, saved(row))
    assert [message in problem and "row 2" in problem for problem in refusal.value.problems] == [True]


def test_what_the_session_no_longer_has_is_left_out_of_an_earlier_timetable(june, saved):
    warnings = []
    path = saved(
        "ALG,2027-06-07,09:00,60,R1,40,Zed;Cy",
        "ALG,2027-06-07,09:00,120,R9,30,Ben",
        "ART,2027-06-08,09:00,90,R1,2,",
        "OLD,2027-06-07,09:00,90,R1,2,",
    )
    assert read_earlier_timetable(june, path, warnings.append) == (held(june, "ALG", 0, ("R1", 40, "Cy")),)
    lost = ('no teacher "Zed"', "now lasts 120", 'no room "R9"', "no sitting on 2027-06-08", 'no exam "OLD"')
    assert all(words in warning for words, warning in zip(lost, warnings, strict=True))


@pytest.mark.parametrize("name", ["exams.xml", "exams.sol"])
def test_forms_for_weekly_classes_are_refused(june, tmp_path, name):
    with pytest.raises(InputError, match="is an exam session"):
        write_timetable(june, (), tmp_path / name)
    with pytest.raises(InputError, match="is an exam session"):
        read_timetable(june, tmp_path / name)
