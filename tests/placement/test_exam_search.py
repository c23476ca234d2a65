"""The search for a session, its proofs, and its invigilators."""

from collections import Counter
from dataclasses import replace
from itertools import product
from random import Random

import pytest

from pipeline import api
from pipeline.matrices.session import extract_session
from pipeline.model.rules import Rule
from pipeline.model.sessions import SittingGrid, on_grid_of, with_grid
from pipeline.model.term import DatedAbsence, Group, Room
from pipeline.placement.exams.kernel import jobs
from pipeline.placement.exams.search import ExamEngine, ExamSearch
from pipeline.placement.pacing import COMPLETING
from pipeline.placement.placer import Placer
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE
from pipeline.scoring.score import SessionScorer
from tests.support.sessions import date, exam, held, random_session, session, sittings

QUICK = api.Settings(moves=40_000, candidates=1)
ON_DUTIES = {"invigilators"}  # given out after the search


def test_every_moves_price_is_the_references():
    seen = Counter()
    for seed in range(40):
        term = random_session(seed)
        engine, scorer = ExamEngine(extract_session(term), (), print), SessionScorer(term)
        search = ExamSearch(engine, seed)
        search.run_chunk(COMPLETING)
        search.run_chunk(10**5)
        state, last = search.state, None
        state.floor = -1
        for _ in range(100):
            engine.work(state, jobs.ANNEAL, 1)
            if (timetable := engine.problem.timetable(state.now)) != last:
                last, result = timetable, scorer.score(timetable)
                costs = {rule: cost for rule, cost in result.costs.items() if rule not in ON_DUTIES}
                assert result.hard == 0, seed
                assert state.cost / engine.problem.unit == pytest.approx(sum(costs.values())), seed
                seen.update(rule for rule, cost in costs.items() if cost)
    assert seen.keys() == EXAM_CATALOGUE.keys() - ON_DUTIES


def is_solvable(term):
    """Tries every sitting, and for each sitting's exams every way to divide them between the two rooms."""
    scorer = SessionScorer(term)
    seats, (one, other) = scorer.demands.examinees.seats, term.room

    def ways(i, sitting):
        name, whole = term.assignments[i].name, seats[i]
        parts = [[(one, whole)], [(other, whole)], *([(one, n), (other, whole - n)] for n in range(1, whole))]
        return [held(term, name, sitting, *seating) for seating in parts]

    def extend(timetable):
        if len(timetable) == len(seats):
            return True
        options = (way for sitting in range(len(term.sittings)) for way in ways(len(timetable), sitting))
        longer = ((*timetable, way) for way in options)
        return any(extend(own) for own in longer if not any(scorer.hard_violations(own)))

    return extend(())


def small_groups(term):
    """Few enough students for brute force."""
    groups = tuple(replace(row, size=row.size and row.size // 4) for row in term.groups)
    rooms = tuple(replace(row, capacity=row.exam_seats // 3, exam_capacity=None) for row in term.rooms)
    return replace(term, groups=groups, rooms=rooms)


def test_no_session_that_brute_force_solves_is_called_impossible_or_left_incomplete():
    outcomes = Counter()
    for seed in range(60):
        term = small_groups(random_session(seed, True, Random(seed).sample(sorted(EXAM_CATALOGUE), 4)))
        rules = tuple(
            replace(rule, weight=None) if at == 0 and rule.rule not in ON_DUTIES else rule
            for at, rule in enumerate(term.rules)
        )
        term = replace(term, rules=rules)
        solvable, status = is_solvable(term), api.solve(term, replace(QUICK, moves=20_000)).status
        assert (status == "complete") == solvable, seed
        outcomes[status] += 1
    assert outcomes["complete"] > 10 and outcomes["infeasible"] > 10


def rooms_of(timetable):
    return {one.assignment: [(part.room, part.students) for part in one.seating] for one in timetable}


def test_a_large_exam_takes_as_few_rooms_as_will_do_in_one_building():
    rooms = [Room("A", 40, "North"), Room("B", 37, "South"), Room("C", 35, "South"), Room("D", 20, "North")]
    term = session(exam("a", "G"), groups=[Group("G", 70)], rooms=rooms)
    assert rooms_of(api.solve(term, QUICK).timetable) == {"a": [("B", 37), ("C", 33)]}


def test_small_exams_share_a_room_unless_one_needs_it_alone():
    exams = exam("a", "G"), exam("b", "H"), exam("c", "K", alone=True)
    a, b, c = api.solve(session(*exams, sittings=sittings((0,))), QUICK).timetable
    assert a.period == b.period != c.period


def duties(timetable):
    posts = {
        (one[2:5], part.room, name) for one in timetable for part in one.seating for name in part.invigilators
    }
    return Counter(name for *_, name in posts)


def test_duties_are_even_within_absences():
    exams = [exam(name, "G H K") for name in "abcdef"]
    away = [DatedAbsence("teacher", "P", date(0), date(4))]
    term = session(*exams, teachers="P Q R S", sittings=sittings(range(6), 1), dated_absences=away)
    result = api.solve(term, QUICK)
    assert result.status == "complete" and result.winner.score.costs["invigilators"] == 0
    assert sorted(duties(result.timetable).values()) == [1, 3, 4, 4]


def planned():
    exams = [exam(name, group, f"T{group}") for name, group in zip("abcdef", "GGHHKK", strict=True)]
    term = session(
        *exams, sittings=sittings((1, 2, 5, 6)), rooms=[Room("A", 20), Room("B", 20)], teachers="U V"
    )
    return term, api.solve(term, QUICK).timetable


def test_keeping_moves_only_the_exam_that_is_hit():
    term, kept = planned()
    assert api.solve(term, replace(QUICK, seed=9), keep=kept).timetable == kept
    on = term.sittings[SittingGrid(term).sitting_of(kept[0])].date
    ill = replace(term, dated_absences=(DatedAbsence("assignment", "a", on, on),))
    earlier = with_grid(replace(ill, sittings=(*sittings((0,), 3), *term.sittings)))
    winner = api.solve(earlier, QUICK, keep=on_grid_of(earlier, term, kept)).winner
    assert winner.score.complete and (winner.moved, winner.retimed) == (1, 1)


def test_a_run_replays_from_its_trace():
    placer = Placer(extract_session(random_session(3)), api.Settings(seconds=0.1, candidates=1))
    first = placer.place(0)
    assert placer.place(0, first.trace).timetable == first.timetable


def proof(term):
    found = api.check(term)
    assert {one.severity for one in found} == {"infeasible"}
    return found[0].code, found[0].message, found[0].names


def test_more_mutually_clashing_exams_than_sittings_are_named():
    pairs = {
        name: [
            f"{one}{other}" for one, other in product("abc", repeat=2) if one < other and name in (one, other)
        ]
        for name in "abc"
    }
    code, _, names = proof(session(*map(exam, "abcd"), enrolled=pairs, sittings=sittings((0,))))
    assert (code, names) == ("too_few_sittings", ("a", "b", "c"))


def test_too_few_days_for_a_groups_exams_are_named():
    term = session(*(exam(name, "G") for name in "abc"), sittings=sittings(range(6)))
    assert not api.check(replace(term, rules=(Rule("free_days", "group", value=1),)))
    _, message, _ = proof(replace(term, rules=(Rule("free_days", "group", value=2),)))
    assert 'Group "G" has 3 exams' in message and "only 2" in message


def test_too_few_seats_are_named():
    rooms = [Room("A", 15), Room("B", 15)]
    assert "40 students" in proof(session(exam("a", "G H"), rooms=rooms))[1]
    code, message, _ = proof(session(*map(exam, "abcd", "GHKL"), rooms=rooms, sittings=sittings((0,))))
    assert code == "too_few_seats" and "80 seats" in message and "only 60" in message


def test_rules_that_contradict_each_other_are_named():
    together = Rule("same_time", "assignment", ("a", "b"))
    assert "clash and same_time" in proof(session(exam("a", "G"), exam("b", "G"), rules=[together]))[1]
    circle = [Rule("ordered", "assignment", names) for names in (("a", "b", "c"), ("c", "a"))]
    code, _, names = proof(session(*map(exam, "abcd"), rules=circle))
    assert (code, sorted(names)) == ("rules_conflict", ["a", "b", "c"])


def test_an_exam_that_is_left_out_says_what_is_in_its_way():
    """Five exams in a ring cannot take two sittings, though no three of them all clash."""
    ring = {name: [f"s{at}", f"s{(at + 1) % 5}"] for at, name in enumerate("abcde")}
    result = api.solve(session(*map(exam, "abcde"), enrolled=ring, sittings=sittings((0,))), QUICK)
    (finding,) = result.findings
    assert result.status == "incomplete" and "At 2 of them it would break a hard rule with" in finding.message
