"""The tables of an exam session: read, written, and refused."""

import datetime
from dataclasses import replace

import pytest

from pipeline.formats.inputs import read_term
from pipeline.formats.tables import write_tables
from pipeline.model.errors import InputError
from pipeline.model.rules import Rule
from pipeline.model.term import Absence, DatedAbsence, Exam, Fixed, Holiday, Room, Sitting
from pipeline.validation.term_checks import problems_of
from tests.support.session_tables import save_session
from tests.support.sessions import STARTS, date, exam, random_session, session
from tests.support.stored_runs import SPRING


def quietly(path):
    return read_term(path, warn=lambda warning: None)


def test_a_session_is_read_with_the_grid_of_its_sittings(tmp_path):
    term = read_term(save_session(tmp_path), warn=pytest.fail)
    assert (term.days, term.first_day, term.weeks) == (("Mon", "Tue"), date(0), 2)
    assert term.sittings[1] == Sitting(date(0), datetime.time(14), 120, 5)
    assert [row.exam for row in term.assignments] == [Exam(120, True, date(0)), Exam(90)]
    assert [row.exam_seats for row in term.rooms] == [40, 37]
    assert term.dated_absences == (DatedAbsence("teacher", "Ben", date(0), date(0), None, 1),)
    assert term.absences == (Absence("assignment", "ART", None, 1),)
    assert term.rules[0] == Rule("ordered", "assignment", ("ALG", "ART"))


def test_russian_names_and_a_spreadsheets_spellings_give_the_same_session(tmp_path):
    russian = save_session(
        tmp_path / "ru",
        sittings=None,
        exams=None,
        сеансы="Дата;Начало;Минут;Штраф\n15.06.2027;9:00;3:00;\n"
        "07.06.2027;9.00;180 мин;\n07.06.2027;14:00;120;5\n",
        экзамены="Экзамен,Дисциплина,Группы,Экзаменатор,Длительность,Отдельно,Дата\n"
        "ALG,Algebra,g1,Ada,2:00,да,07.06.2027\nART,Art,,Ben,90,,\n",
        rooms="Аудитория,Мест,Мест на экзамене\nR1,80,40\nR2,37,\n",
        enrolments="Студент,Экзамен\nIvy,art\nJon,ART\n",
        rules=("exam:", "экзамены:"),
    )
    assert read_term(russian, warn=pytest.fail) == quietly(save_session(tmp_path / "en"))


@pytest.mark.parametrize(("seed", "name"), [*((seed, "tables") for seed in range(12)), (12, "tables.xlsx")])
def test_random_sessions_read_back_the_same(tmp_path, seed, name):
    term = random_session(seed)
    awkward = exam("=a;b", needs_room=False, size=3, at=STARTS[1], kind="oral", note="Bring\na pen")
    term = replace(
        term, assignments=(*term.assignments, awkward), absences=(Absence("all", None, 1, 2, "2", "Fair"),)
    )
    write_tables(term, tmp_path / name)
    assert quietly(tmp_path / name) == term


def test_a_session_needs_no_teachers_and_no_groups(tmp_path):
    term = session(exam("A"), exam("B"), enrolled={"A": "ab", "B": "b"})
    write_tables(term, tmp_path)
    for name in ("teachers", "groups", "unavailable", "rules"):
        (tmp_path / f"{name}.csv").unlink()
    assert read_term(tmp_path, warn=pytest.fail) == term


def test_a_terms_rooms_keep_their_exam_seats(tmp_path):
    term = replace(SPRING, rooms=(*SPRING.rooms, Room("Gym", 90, exam_capacity=30)))
    write_tables(term, tmp_path)
    assert quietly(tmp_path).room["Gym"].exam_seats == 30


def test_a_pin_made_at_the_desk_is_written_as_a_date_and_a_start(tmp_path):
    term = session(exam("A", "G"), fixed=[Fixed("A", 1, 1, "all")])
    write_tables(term, tmp_path)
    assert quietly(tmp_path) == session(exam("A", "G", on=date(1), at=STARTS[1]))
    with pytest.raises(InputError, match="names no one sitting"):
        write_tables(replace(term, fixed=(Fixed("A", 1),)), tmp_path)


@pytest.mark.parametrize("name", ["exams", "sittings", "сессия"])
def test_a_term_stays_a_term_beside_one_file_of_the_offices_own(tmp_path, name):
    write_tables(SPRING, tmp_path)
    (tmp_path / f"{name}.csv").write_text("date\n2027-06-07\n")
    warnings = []
    assert read_term(tmp_path, warn=warnings.append).assignments == SPRING.assignments
    assert [one.endswith("so it is not read") for one in warnings if one.startswith(name)] == [True]


def test_a_term_and_a_session_are_never_written_into_one_folder(tmp_path):
    with pytest.raises(InputError, match="holds the tables of an exam session"):
        write_tables(SPRING, save_session(tmp_path / "exams"))
    write_tables(SPRING, tmp_path / "term")
    with pytest.raises(InputError, match="holds the tables of a term"):
        write_tables(random_session(0), tmp_path / "term")


def rules(*rows):
    return {"rules": "\n".join(("rule,applies_to,value,weight", *rows))}


def sittings(*rows):
    return {"sittings": "\n".join(("date,start,minutes", *rows))}


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"sittings": None}, "no file sittings.csv"),
        (sittings(), "sittings.csv: there are no sittings"),
        (
            {"sittings": ("14:00", "9:00")},
            "row 3: Mon 2027-06-07 09:00 is listed twice (also in sittings.csv, row 2)",
        ),
        ({"sittings": ("120", "99999999999")}, "row 3: minutes is 99999999999, over the limit of 1,440"),
        ({"sittings": (",5", ",-5")}, "row 3: penalty is -5"),
        ({"sittings": ("14:00", "noon")}, 'row 3, start: "noon" is not a time'),
        ({"sittings": ("2027-06-15", "2029-06-15")}, "to 2029-06-15 is over the limit of 60 weeks"),
        ({"sittings": ("2027-06-15", "9999-12-31")}, "row 4: 9999-12-31 is outside the years"),
        (sittings(*(f"2027-06-07,{9 + n // 60}:{n % 60:02},1" for n in range(61))), "61 different times"),
        (
            sittings(*(f"{date(n // 4)},{9 + n % 4}:00,60" for n in range(1001))),
            "1,001 rows are over the limit",
        ),
        ({"exams": (",90", ",-9")}, "exams.csv, row 3: minutes is -9; it cannot be negative"),
        ({"exams": (",90", ",")}, "exams.csv, row 3: minutes must be filled in"),
        ({"exams": ("ART,Art", "ALG,Art")}, 'row 3: exam "ALG" is listed twice'),
        (
            {"exams": ("06-07", "06-08")},
            "row 2: date is 2027-06-08, which has no sitting; the nearest is on 2027-06-07",
        ),
        (
            {"exams": ("06-07,", "06-15,14:00")},
            "no sitting starts at 14:00 on 2027-06-15; they start at 09:00",
        ),
        ({"exams": ("Ada", "Ada|Ben")}, 'row 2: examiners: "Ada|Ben" is a pool'),
        ({"exams": ("Ada", "Adda")}, 'row 2: no teacher "Adda" (did you mean "Ada"?)'),
        ({"rooms": (",40", ",-1")}, "rooms.csv, row 2: exam_capacity is -1"),
        ({"enrolments": ("Jon,ART", "Jon,ARTS")}, 'row 3: no exam "ARTS" (did you mean "ART"?)'),
        ({"enrolments": ("Jon", "Ivy")}, 'row 3: "Ivy" is enrolled in "ART" twice'),
        ({"students": None}, "the table students lists nobody"),
        (
            {"unavailable": ("14:00", "10:00")},
            "row 2, start: no sitting starts at 10:00; they start at 09:00 and 14:00",
        ),
        ({"unavailable": ("exam,ART", "exam,")}, "row 3: name the exam"),
        (rules("free_day,students,2,1"), 'no rule "free_day" (did you mean "free_days"?)'),
        (rules("max_gaps_per_week,groups,2,1"), "max_gaps_per_week is a rule of a term's classes"),
        (rules("free_days,exams,2,1"), 'applies to students or groups or teachers, not to "exams"'),
        (rules("free_days,students,,1"), "free_days needs its value filled in"),
        (rules("clash,students,2,1"), "clash reads no value"),
        (rules("same_time,exam:ALG,,"), "same_time needs two or more exams"),
        (rules("same_time,exam:ALG;ARTS,,"), 'no exam "ARTS"'),
        (rules("mixed_durations,exam:ALG,,1"), "is for all exams alike"),
        (rules("invigilators,teachers,0,1"), "value is 0"),
        (
            rules("invigilators,teachers,9,1", "invigilators,teacher:Cy,9,1"),
            "row 3: a session has one row of",
        ),
    ],
)
def test_what_is_wrong_is_refused_by_row(tmp_path, changed, message):
    with pytest.raises(InputError) as refusal:
        quietly(save_session(tmp_path, **changed))
    assert message in refusal.value.problems[0]


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        (
            {"sittings": ("09:00,180", "09:00,400")},
            "row 2: its 400 minutes run into the sitting of Mon 2027-06-07 14:00",
        ),
        ({"exams": (",90", ",0")}, 'exams.csv, row 3: under 10 minutes for "ART"'),
        ({"enrolments": None}, 'exams.csv, row 3: nobody sits "ART"'),
        ({"unavailable": ("2027", "2026")}, "row 2: its dates are outside the session"),
        ({"holidays": "date\n2027-06-07\n"}, 'an exam session, which has no "holidays", so it is not read'),
    ],
)
def test_a_likely_slip_is_a_warning(tmp_path, changed, message):
    warnings = []
    read_term(save_session(tmp_path, **changed), warn=warnings.append)
    assert [message in warning for warning in warnings] == [True]


def test_what_belongs_to_the_other_kind_of_term_is_refused():
    term = session(exam("A", "G"))
    faults = {
        "clash is a rule of an exam session": replace(SPRING, rules=(Rule("clash", "student"),)),
        "there are no sittings": replace(term, sittings=()),
        "length is for classes": session(exam("A", "G", length=2)),
        "holidays: a session's times are its sittings": replace(term, holidays=(Holiday(date(1)),)),
        "those that its sittings make": replace(term, sittings=term.sittings[:1]),
    }
    assert [words for words, wrong in faults.items() if words not in " ".join(problems_of(wrong))] == []
