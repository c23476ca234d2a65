"""Students, sections and chosen teachers: stored, read back, and shown in the views."""

import datetime
from itertools import combinations

from pipeline.db.connection import open_database
from pipeline.db.datasets.terms import load_snapshot, load_term
from pipeline.db.history.candidate_rows import list_candidates, load_candidates, store_candidate
from pipeline.db.history.pruning import prune
from pipeline.db.history.results import finish_run, load_timetable
from pipeline.db.history.runs import get_run
from pipeline.db.semester.editing import publish
from pipeline.db.sql_reports import run_report
from pipeline.model.as_taught import as_taught
from pipeline.model.students import students_of
from tests.support.databases import query
from tests.support.electives import CHOSEN, ELECTIVES
from tests.support.random_terms import EVERY_RULE, random_term, random_timetable
from tests.support.stored_runs import COMPLETE, begin, candidate_of, store_run


def column(db, report, name, /, **parameters):
    table = run_report(db, report, parameters)
    return [row[table.header.index(name)] for row in table.rows]


def test_the_term_and_its_candidates_come_back_and_are_pruned(db):
    run = begin(db, ELECTIVES)
    store_candidate(db, run, candidate_of(ELECTIVES, CHOSEN[:-1], moved_students=2))
    assert [one.timetable for one in load_candidates(db, run)] == [CHOSEN[:-1]]
    finish_run(db, run, candidate_of(ELECTIVES, CHOSEN, 1))
    assert [one.moved_students for one in list_candidates(db, run)] == [2, None]
    prune(db, older_than_days=0)
    assert query(db, "SELECT candidate, COUNT(*) FROM chosen_students GROUP BY candidate") == [(1, 3)]
    with open_database(db.location) as other:
        assert load_term(other, "spring") == load_snapshot(other, get_run(db, run).snapshot) == ELECTIVES
        assert load_timetable(other, run) == CHOSEN


def clashes_by_trying_every_pair(term, timetable):
    term, units = as_taught(term, timetable), students_of(term)
    for student in term.students:
        courses = {row.course for row in term.enrolments if row.student == student.name}
        own = {row.name for row in term.assignments if student.name in row.students}
        of_group = {
            row.name
            for row in term.assignments
            if row.course not in courses and units.attending(row) & units.units_of.get(student.group, set())
        }
        for pair in combinations([one for one in timetable if one.assignment in own | of_group], 2):
            one, other = (
                {(row.day, row.period + n) for n in range(term.assignment[row.assignment].length)}
                for row in pair
            )
            weeks = term.mask(pair[0].weeks) & term.mask(pair[1].weeks)
            if one & other and weeks and own & {row.assignment for row in pair}:
                yield (student.name, pair[0].assignment, pair[1].assignment, len(one & other), weeks)


def test_random_terms_and_timetables_come_back_with_every_clash(db):
    clashes = "SELECT student, assignment, other_assignment, length, week_mask FROM v_student_clashes"
    for seed in range(5):
        term = random_term(seed, EVERY_RULE, students=True, pools=True)
        timetable = random_timetable(term, seed, placed=0.9)
        run = store_run(db, term, timetable)
        assert (load_term(db, term.name), load_timetable(db, run)) == (term, timetable)
        found = query(db, f"{clashes} WHERE run_id = {run}")
        assert sorted(found) == sorted(clashes_by_trying_every_pair(term, timetable))
    assert len(query(db, clashes)) > 10


def test_the_chosen_teacher_shows_wherever_a_teacher_does(db):
    publish(db, store_run(db, ELECTIVES, CHOSEN), "start", force=True)
    for view in ("v_timetable", "v_published", "v_meetings", "v_sections"):
        assert query(db, f"SELECT DISTINCT teachers FROM {view} WHERE assignment = 'chess'") == [("Юн",)]
    assert query(db, "SELECT teacher, planned, holidays FROM v_hours WHERE assignment = 'chess'") == [
        ("Юн", 4, 1)
    ]
    load = "SELECT assignments, assigned_periods, placed_periods FROM v_teacher_load WHERE teacher = :name"
    assert query(db, load, name="Юн") + query(db, load, name="Adler") == [(2, 1.5, 1.5), (1, 2, 2)]
    assert column(db, "who_is_where", "assignment", name="Юн") == ["chess", "drawing"]
    tuesday = datetime.date(2027, 2, 9).isoformat()
    assert column(db, "who_is_where", "assignment", name="Юн", date=tuesday) == ["chess", "drawing"]
    assert column(db, "payroll", "planned", teacher="Юн") == [6]
    assert column(db, "hours_owed", "teachers", teacher="Юн") == ["Юн"]


def test_a_chosen_teacher_has_gaps_and_enrolled_students_take_seats(db):
    early = tuple(one._replace(period=0) if one.assignment == "chess" else one for one in CHOSEN)
    store_run(db, ELECTIVES, early)
    assert query(db, "SELECT gaps FROM v_teacher_gaps WHERE teacher = 'Юн'") == [(0.5,)]
    assert query(db, "SELECT seats FROM winner_room_periods WHERE assignment = 'chess'") == [(3,)]


def test_an_unplaced_assignment_shows_its_pool(db):
    store_run(db, ELECTIVES, COMPLETE)
    assert column(db, "unplaced_classes", "teachers")[0] == "Adler|Юн"


def test_sections_and_clashes_are_listed_by_name(db):
    store_run(db, ELECTIVES, CHOSEN)
    sections = "SELECT assignment, course, students, places FROM v_sections WHERE student = 'Jon' ORDER BY 1"
    assert query(db, sections) == [
        ("chess", "Chess", 3, None),
        ("chess-b", "Chess", 1, 2),
        ("film", "Film", 1, None),
    ]
    clashes = (
        "SELECT student, assignment, other_assignment, day, period, weeks, periods FROM v_student_clashes"
    )
    assert sorted(query(db, clashes)) == [
        ("Ivy", "drawing", "chess-a", "Tue", 3, "1-2", 0.5),
        ("Jon", "chess-b", "film", "Mon", 2, "odd", 0.5),
    ]
    assert sorted(row[2:] for row in run_report(db, "clashing_courses", {}).rows) == [
        ("Chess", "Film", 1, 0.5),
        ("Chess", "drawing", 1, 0.5),
    ]
