"""The search chooses teachers from pools, and sections for students."""

from dataclasses import replace
from itertools import product
from random import Random

import pytest

from benchmarks.synthetic_university import university
from pipeline import api
from pipeline.matrices.extract import extract
from pipeline.model.classes import classes_of
from pipeline.model.courses import Courses
from pipeline.model.rules import Rule
from pipeline.model.students import students_of
from pipeline.model.teams import teams_of
from pipeline.model.term import Absence, Enrolment, Fixed, Group, Room, Student, Teacher
from pipeline.model.timetable import Placement
from pipeline.placement.pacing import COMPLETING, Budget, paced
from pipeline.placement.search import Engine, Search
from pipeline.scoring.moved_students import transfers
from pipeline.scoring.score import Scorer
from pipeline.scoring.student_clashes import clashing_courses
from pipeline.validation.term_checks import validate
from tests.support.places import SHARED, needs_shared
from tests.support.small_terms import lesson, small_term

QUICK = api.Settings(moves=60_000, candidates=1)
POOL = (("Ann", "Bob"),)


def term_of(*assignments, enrolled=None, in_group=None, **tables):
    """`enrolled` has each course's students, and `in_group` each group's."""
    rows = [Enrolment(name, course) for course, names in (enrolled or {}).items() for name in names]
    group_of = {name: group for group, names in (in_group or {}).items() for name in names}
    students = [Student(name, group_of.get(name)) for name in sorted({row.student for row in rows})]
    groups = [Group(name) for name in in_group or ()]
    term = small_term(*assignments, students=students, enrolments=rows, groups=groups, **tables)
    teachers = dict.fromkeys(name for row in assignments for name in row.possible_teachers)
    term = replace(term, teachers=tuple(map(Teacher, teachers)))
    validate(term)
    return term


def section(name, **columns):
    return lesson(name, course=name[0], **columns)


def members(timetable):
    return {one.assignment: "".join(one.students) for one in timetable}


def tiny_term(seed):
    """Four classes in three periods, each in a room of its own, with random choices and rules."""
    rng = Random(seed)
    pools = [rng.choice((POOL, POOL, ())) for _ in range(2)]
    is_lab = rng.random() < 0.4
    rows = [
        section("A1", pools=pools[0], limit=rng.choice((None, 1, 2))),
        section("A2", pools=pools[1], limit=rng.choice((None, 2))),
        section("A3", kind="lab", with_section="A1") if is_lab else section("B1", teachers="Ann"),
        section("A4", kind="lab") if is_lab else lesson("G", "Bob", "G"),
    ]
    rules = [
        Rule("student_clash", "student"),
        Rule("student_gaps", "student", weight=9),
        Rule("max_periods_in_a_row", "student", value=1, weight=rng.choice((None, 3))),
        Rule("section_balance", "assignment"),
        Rule("pool_order", "assignment", weight=4),
        Rule("same_teacher", "assignment", ("A1", "A2"), weight=rng.choice((None, 7))),
        Rule("min_periods_per_week", "teacher", ("Bob",), 2, rng.choice((None, 6))),
        Rule("max_periods_per_week", "teacher", value=rng.choice((1, 2))),
        Rule("forbidden_times", "teacher", ("Ann",), weight=rng.choice((None, 2)), times=((0, 1),)),
        Rule("same_start", "assignment", ("A1", "A2")),
    ]
    enrolled = {"A": "ab" if is_lab else "abc"} | ({} if is_lab else {"B": rng.choice(("a", "bc"))})
    term = term_of(
        *(replace(row, rooms=(f"R{i}",)) for i, row in enumerate(rows)),
        lesson("-", "Ann Bob"),
        enrolled=enrolled,
        in_group={"G": "ab"},
        periods=3,
        rooms=[Room(f"R{i}", rng.choice((1, 2, 2, 3, 3, 9))) for i in range(4)],
        rules=rng.sample(rules, 3),
        absences=[Absence("teacher", rng.choice(POOL[0]), 0, rng.randrange(3))],
    )
    return replace(term, assignments=term.assignments[:4])


def least_cost(term):
    """Over every team, section and period, by the reference alone. None if no timetable is complete."""
    scorer, courses, costs = Scorer(term), Courses(term, students_of(term)), []
    teams = product(*(teams_of(row.pools) for row in term.assignments))
    for team, chosen in product(teams, product(*(request.combinations for request in courses.requests))):
        held = list(zip(courses.requests, chosen, strict=True))
        options = []
        for i, one in enumerate(classes_of(term)):
            students = tuple(term.students[request.student].name for request, own in held if i in own)
            at = (Placement(one.assignment.name, 0, 0, period, "all", f"R{i}") for period in range(3))
            options.append([placement.with_people(team[i], students) for placement in at])
        sound = (timetable for timetable in product(*options) if not any(scorer.hard_violations(timetable)))
        costs += [scorer.score(timetable).cost for timetable in sound]
    return min(costs, default=None)


@pytest.mark.parametrize("seed", range(16))
def test_a_tiny_term_reaches_the_optimum_and_is_called_impossible_only_if_it_is(seed):
    term = tiny_term(seed)
    least, result = least_cost(term), api.solve(term, QUICK)
    assert (result.status == "complete") == (least is not None)
    assert least is None or result.winner.score.cost == pytest.approx(least)


def test_three_electives_in_two_periods_have_one_clash():
    enrolled = {"A": ("Ivy", "Jon", "Kit"), "B": ("Ivy", "Jon", "Lea", "Max"), "C": ("Kit", "Lea", "Max")}
    term = term_of(*map(section, "ABC"), enrolled=enrolled, periods=2)
    result = api.solve(term, QUICK)
    assert result.status == "complete"
    assert clashing_courses(term, result.winner.score.violations) == [(("A", "C"), ("Kit",))]
    strict = api.solve(replace(term, rules=(Rule("student_clash", "student"),)), QUICK)
    assert strict.status == "infeasible"
    assert 'student_clash for "' in strict.findings[0].message


@needs_shared
def test_the_shared_case_of_either_teacher():
    result = api.solve(api.read(SHARED / "cases/semester/teacher-choice/term"), QUICK)
    assert sorted(one.teachers for one in result.timetable) == [("Ada Birch",), ("Ben Cole",)]


def test_sections_are_even_and_keep_groups_together():
    groups = {"G": "aceg", "H": "bdfh", "K": "ijkl"}
    term = term_of(*map(section, ("A1", "A2", "A3")), enrolled={"A": "abcdefghijkl"}, in_group=groups)
    assert sorted(members(api.solve(term, QUICK).timetable).values()) == sorted(groups.values())


def test_first_waits_until_no_student_has_a_hard_clash():
    """Each lecture rules out one section, and the first sections that are tried ignore that."""
    names = ("A1", "A2", "B", "C")
    term = term_of(
        *map(section, names),
        enrolled={"A": "abcdef", "B": "ace", "C": "bdf"},
        fixed=[Fixed(name, 0, at % 2) for at, name in enumerate(names)],
        rules=[Rule("student_clash", "student")],
    )
    result = api.solve(term, api.Settings(first=True, candidates=1))
    assert result.status == "complete"
    assert members(result.timetable) == {"A1": "bdf", "A2": "ace", "B": "ace", "C": "bdf"}


def test_parallel_classes_each_get_a_teacher_of_one_pool():
    pool, names = (tuple("PQRSTUVW"),), tuple("abcdefgh")
    rule = Rule("same_start", "assignment", names)
    result = api.solve(term_of(*(lesson(name, pools=pool) for name in names), rules=[rule]), QUICK)
    assert sorted(one.teachers[0] for one in result.timetable) == list(pool[0])


def test_every_teacher_of_a_pool_gets_their_least_load():
    rules = [Rule("min_periods_per_week", "teacher", value=4), Rule("pool_order", "assignment", weight=9)]
    rows = (lesson(name, per_week=2, pools=(("P", "Q", "R"),)) for name in "abcdef")
    result = api.solve(term_of(*rows, days=5, rules=rules), QUICK)
    assert result.status == "complete"
    assert sorted(one.teachers[0] for one in result.timetable) == sorted("PQR" * 4)


def published():
    """Two full periods of lectures, and a course whose sections meet beside one each."""
    names = ("A1", "A2", "B", "C")
    term = term_of(
        *(section(name, limit=6 if name[1:] else None) for name in names),
        enrolled={"A": "abcdefghij", "B": "acegi", "C": "bdfh"},
        periods=2,
    )
    lists = {"A1": "bdfhj", "A2": "acegi", "B": "acegi", "C": "bdfh"}
    return term, tuple(
        Placement(name, 0, 0, at % 2, "all", f"R{at}").with_people((), tuple(lists[name]))
        for at, name in enumerate(names)
    )


def mended(term, kept):
    winner = api.solve(term, QUICK, keep=kept).winner
    assert winner.score.complete and not winner.score.costs["student_clash"]
    return winner


def test_keeping_moves_nobody_for_a_drop_or_for_an_add_that_fits():
    term, kept = published()
    enrolments = (*term.enrolments[1:], Enrolment("j", "C"), Enrolment("z", "A"), Enrolment("z", "B"))
    winner = mended(replace(term, students=(*term.students, Student("z")), enrolments=enrolments), kept)
    assert (winner.moved_students, winner.moved) == (0, 0)
    assert members(winner.timetable)["A2"] == "cegiz"


def test_keeping_moves_one_student_for_a_late_add_that_clashes():
    term, kept = published()
    later = replace(term, enrolments=(*term.enrolments, Enrolment("j", "B")))
    winner = mended(later, kept)
    assert (winner.moved_students, winner.moved) == (1, 0)
    (transfer,) = transfers(term, kept, later, winner.timetable)
    assert transfer.message == "j moves from section A1 to A2."


def test_keeping_changes_a_room_before_it_moves_a_student():
    term, kept = published()
    winner = mended(replace(term, rooms=(Room("R0", 4), *term.rooms[1:])), kept)
    assert (winner.moved_students, winner.moved, winner.retimed) == (0, 1, 0)


def test_keeping_holds_on_to_the_chosen_teachers():
    term = term_of(*(lesson(name, pools=POOL) for name in "abcd"), days=2)
    kept = api.solve(term, QUICK).timetable
    preferring = replace(term, rules=(Rule("pool_order", "assignment", weight=50),))
    assert api.solve(preferring, replace(QUICK, seed=5), keep=kept).timetable == kept


def test_the_papers_method_refuses_a_choice():
    with pytest.raises(api.InputError, match="teacher pools or enrolments"):
        api.solve(term_of(lesson("a", pools=POOL)), api.Settings(strategy="sequential"))


def proof(term):
    (found,) = (one for one in api.check(term) if one.severity == "infeasible")
    return found.code, found.message


def test_a_shortage_of_places_is_proved():
    rows, enrolled = [section("A1", limit=2), section("A2", limit=2)], {"A": "abcde"}
    code, message = proof(term_of(*rows, enrolled=enrolled))
    assert code == "too_few_places" and "5 students" in message and "only 4" in message
    assert not api.check(term_of(*rows, enrolled={"A": "abcd"}))
    assert "only 4" in proof(term_of(section("A1"), rows[1], enrolled=enrolled, rooms=[Room("R", 2)]))[1]


def test_a_shortage_through_with_or_fixed_sections_is_proved():
    labs = (
        section("A3", kind="lab", limit=9, with_section="A1"),
        section("A4", kind="lab", limit=1, with_section="A2"),
    )
    assert "only 3" in proof(term_of(section("A1", limit=2), section("A2"), *labs, enrolled={"A": "abcd"}))[1]
    term = term_of(section("A1", limit=1), section("A2"), enrolled={"A": "ab"})
    fixed = tuple(replace(row, assignment="A1") for row in term.enrolments)
    assert proof(replace(term, enrolments=fixed))[0] == "too_few_places"


def test_a_pool_without_time_is_proved():
    rows = [lesson(name, pools=POOL) for name in "abc"]
    limit = Rule("max_periods_per_week", "teacher", value=1)
    assert proof(term_of(*rows, rules=[limit]))[0] == "pool_overloaded"
    assert not api.check(term_of(*rows[:2], rules=[limit]))
    away = [Absence("teacher", name) for name in POOL[0]]
    assert proof(term_of(rows[0], absences=away))[0] == "no_teacher"


def test_a_small_university_is_sketched_and_ends_at_the_cost_that_the_reference_gives():
    term, planted = university(faculties=1)
    scorer, search = Scorer(term), Search(Engine(extract(term), (), print), 0)
    assert not scorer.score(planted).costs["student_clash"]
    budget = Budget(3_000_000, lambda: search.moves)
    for step in paced(search, budget, search.temperatures, first=False):
        search.run_chunk(step)
    result = scorer.score(search.timetable())
    assert search.temperatures[0] < COMPLETING and result.complete
    assert search.standing == (0, pytest.approx(result.cost))
    assert result.costs["student_clash"] <= 100 * len(term.students) * 0.03
