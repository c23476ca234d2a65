import csv
import gc
from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.formats.inputs import read_term
from pipeline.formats.timetables import read_timetable
from pipeline.matrices.extract import extract
from pipeline.model.rules import Rule
from pipeline.model.term import Group
from pipeline.rules.catalogue import CATALOGUE
from pipeline.scoring.score import hard_counts, score
from tests.support.lessons import GROUPS, MON, TUE, ann, judged, lesson
from tests.support.places import DATA, needs_shared
from tests.support.random_terms import EVERY_RULE, random_term, random_timetable

quick = settings(derandomize=True, deadline=None, max_examples=25)
seeds = st.integers(0, 10**6)
GAP = lesson("A", MON, 0, groups="G H"), lesson("B", MON, 2, groups="G H")


def test_one_breach_in_several_layers_and_subgroups_is_one_violation():
    classes = *GAP, lesson("C", TUE, 0, groups="G/1", weeks="odd")
    rule = Rule("group_gaps", "group", source="rules.csv, row 2")
    (hard,) = judged(*classes, rules=[rule]).violations
    (soft,) = judged(*classes, rules=[replace(rule, weight=2)]).violations
    assert (hard.amount, hard.cost, soft.amount, soft.cost) == (1, 0, 3, 6)
    assert hard.names == ("G", "H")
    assert hard.message == (
        "Groups G and H have 1 gap on Mon: A (Mon period 1) and B (Mon period 3) (rules.csv, row 2)."
    )


def test_one_breach_in_the_pools_of_several_subgroups_is_one_violation():
    rule = Rule("max_slots_used", "group", value=1, times=((MON, None),))
    (hard,) = judged(*GAP, rules=[rule]).violations
    (soft,) = judged(*GAP, rules=[replace(rule, weight=1)]).violations
    assert (hard.amount, soft.amount) == (1, 3)


def test_a_row_that_is_written_twice_is_paid_twice():
    rule = Rule("forbidden_times", "assignment", weight=1, times=((MON, 0),))
    assert judged(*GAP, rules=[rule, rule]).cost == 2


def test_students_where_divisions_cross_are_named_by_both_subgroups():
    groups = [*GROUPS, Group("G/en", 10, "G", "language"), Group("G/de", 10, "G", "language")]
    classes = lesson("A", MON, 0, groups="G/1"), lesson("B", MON, 2, groups="G/de")
    (found,) = judged(*classes, groups=groups, rules=[Rule("group_gaps", "group")]).violations
    assert found.names == ("G/1", "G/de")
    assert found.message.startswith("Group G/1 + G/de has 1 gap")


def test_a_violation_of_a_rule_on_classes_names_their_people():
    classes = ann("A", MON, 0, groups="H"), ann("A", MON, 1, weeks="odd")
    (found,) = judged(*classes, rules=[Rule("min_days_between", "assignment", value=1)]).violations
    assert found.message == (
        "A (Mon period 1) and A (Mon period 2) are 0 days apart, under the minimum of 1, in odd weeks; "
        "this concerns Ann and H."
    )


def test_costs_list_every_weighted_rule_in_force():
    assert judged(*GAP, default_costs=True, rules=[Rule("teacher_gaps", "teacher", weight=0)]).costs == {
        "group_gaps": 60,
        "min_days_between": 0,
        "max_periods_per_day": 0,
        "single_class_day": 0,
        "building_changes": 0,
        "empty_seats": 0,
        "late_periods": 0,
    }


def test_scoring_leaves_the_garbage_collector_running():
    judged(*GAP)
    assert gc.isenabled()


@quick
@given(seeds)
def test_neither_the_order_of_rows_nor_their_numbers_change_a_score(seed):
    term = random_term(seed, EVERY_RULE)
    timetable = random_timetable(term, seed, placed=0.8)
    result = score(term, timetable)
    shuffled = Random(seed).sample(timetable, len(timetable))
    assert score(term, tuple(shuffled)) == result
    unnumbered = score(replace(term, fixed=()), tuple(one._replace(number=0) for one in shuffled))
    numbered = score(replace(term, fixed=()), timetable)
    assert (unnumbered.hard, unnumbered.costs, unnumbered.placed) == (
        numbered.hard,
        numbered.costs,
        len(timetable),
    )


def single_week(term, timetable, week):
    """A term of one week that looks like this week of the given one."""
    held = [one._replace(weeks="all") for one in timetable if term.mask(one.weeks) >> week & 1]
    classes = Counter(one.assignment for one in held)
    return replace(
        term,
        weeks=1,
        fixed=(),
        assignments=tuple(replace(row, weeks="all", per_week=classes[row.name]) for row in term.assignments),
        absences=tuple(
            replace(row, weeks="all") for row in term.absences if term.mask(row.weeks) >> week & 1
        ),
    ), tuple(held)


@quick
@given(seeds)
def test_a_cost_is_the_mean_of_the_costs_of_single_weeks(seed):
    weekly = [
        name
        for name, kind in CATALOGUE.items()
        if name in EVERY_RULE and not (kind.across_weeks or kind.dated_prices or kind.asks_for_classes)
    ]
    term = random_term(seed, weekly, hard=False)
    timetable = random_timetable(term, seed)
    weeks = [score(*single_week(term, timetable, week)).costs for week in range(term.week_count)]
    mean = {rule: sum(costs[rule] for costs in weeks) / len(weeks) for rule in weeks[0]}
    assert score(term, timetable).costs == pytest.approx(mean)


@quick
@given(seeds)
def test_a_lone_class_is_allowed_and_priced_as_in_the_matrices(seed):
    prices = [name for name, rule in CATALOGUE.items() if rule.start_prices or rule.room_prices]
    term = random_term(seed, Random(seed).sample(prices, 3))
    term = replace(term, fixed=(), rooms=tuple(replace(room, parts=()) for room in term.rooms))
    matrices, rooms = extract(term), [*term.room, None]
    for c, one in enumerate(random_timetable(term, seed)):
        weeks, domain = term.mask(one.weeks), matrices.room_domains[matrices.domain_of[c]]
        slot, room = one.day * len(term.periods) + one.period, rooms.index(one.room)
        result = score(
            replace(term, absences=tuple(row for row in term.absences if row.kind != "room")), (one,)
        )
        allowed = matrices.starts[c, matrices.classes[c].options.index(weeks), slot] and room in domain.rooms
        assert (result.hard == 0) == allowed
        if allowed:
            starts = matrices.start_costs[matrices.assignment_of[c]]
            price = domain.costs[domain.rooms == room][0] + (0 if starts is None else starts[slot])
            paid = sum(result.costs.get(rule, 0) for rule in prices)
            assert paid == pytest.approx(price * weeks.bit_count() / term.week_count)


@needs_shared
def test_every_figure_of_the_competitions_validator():
    folder = DATA / "cbctt" / "scored"
    rows = list(csv.DictReader((folder / "expected.csv").read_text().splitlines()))
    assert rows
    for expected in rows:
        name = expected.pop("solution")
        term = read_term(next(folder.parent.glob(f"{name.split('-')[0]}.*ctt")))
        result = score(term, read_timetable(term, folder / f"{name}.sol"))
        hard = Counter(hard_counts(result))
        figures = {
            "lectures": result.unplaced + hard.pop("surplus_class", 0),
            "conflicts": hard.pop("teacher_clash", 0) + hard.pop("group_clash", 0),
            "availability": hard.pop("unavailable", 0),
            "room_occupation": hard.pop("room_clash", 0),
        }
        assert figures | hard | result.costs == {rule: int(figure) for rule, figure in expected.items()}, name
