"""Rules that steer the choice of a teacher from a pool: loads, preferences, and one teacher for several."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING

from pipeline.model.rules import Rule
from pipeline.model.teams import team_among
from pipeline.model.term import Assignment
from pipeline.model.wording import count, listing
from pipeline.rules.days_and_weeks import Week
from pipeline.rules.declaration import Family, LoadLimits, declare
from pipeline.rules.placed_classes import Breach, Breaches, PlacedClass, limit

if TYPE_CHECKING:
    from pipeline.matrices.prices import Amounts, StartGrid
    from pipeline.scoring.class_sets import ClassSet


@declare(
    Family.PERSON,
    "busy periods of the week over value",
    labels={"en": "Too many periods in a week", "ru": "Слишком много пар в неделю"},
    needs=("value",),
)
def max_periods_per_week(rule: Rule, week: Week) -> Breaches:
    if (load := week.load) > limit(rule):
        text = f"{count(load, 'period')} a week, over the limit of {rule.value}"
        yield Breach(load - limit(rule), text, week.placed)


@max_periods_per_week.add_load_limits
def _(rule: Rule, periods: int) -> LoadLimits:
    return LoadLimits(most_periods=limit(rule))


@declare(
    Family.PERSON,
    "busy periods of the week short of value, in weeks with a class on offer",
    labels={"en": "Too few periods in a week", "ru": "Слишком мало пар в неделю"},
    needs=("value",),
    improvement_bound=1,
    value_is_minimum=True,
    asks_for_classes=True,
)
def min_periods_per_week(rule: Rule, week: Week) -> Breaches:
    if week.on_offer and (load := week.load) < limit(rule):
        text = f"{count(load, 'period')} a week, under the minimum of {rule.value}"
        yield Breach(limit(rule) - load, text, week.placed)


@declare(
    Family.PRICE,
    "classes that the teacher has",
    labels={"en": "Unwanted classes", "ru": "Нежелательные занятия"},
    only_for="teacher",
)
def unwanted_classes(rule: Rule, one: PlacedClass) -> Breaches:
    yield Breach(1, "has a teacher who would rather not teach it", (one,))


@unwanted_classes.add_start_prices
def _(rule: Rule, starts: StartGrid) -> Amounts:
    return starts.period_numbers > 0


@declare(
    Family.PRICE,
    "for each class, the teachers of its pools who are listed before the one chosen",
    labels={"en": "Teachers other than the first choice", "ru": "Выбран не первый преподаватель"},
)
def pool_order(rule: Rule, one: PlacedClass) -> Breaches:
    if passed := _passed_over(one.assignment):
        yield Breach(len(passed), f"passes over {listing(passed)}", (one,))


@pool_order.add_team_prices
def _(rule: Rule, row: Assignment) -> int:
    return len(_passed_over(row))


def _passed_over(row: Assignment) -> list[str]:
    team = team_among(row, row.teachers) or ()
    before = (pool[: pool.index(chosen)] for pool, chosen in zip(row.pools, team, strict=False))
    return [name for names in before for name in names if name not in team]


@declare(
    Family.RELATION,
    "pairs of which each has a teacher that the other lacks",
    labels={
        "en": "Related classes with different teachers",
        "ru": "Разные преподаватели у связанных занятий",
    },
    across_weeks=True,
    ties_teachers=True,
)
def same_teacher(rule: Rule, classes: ClassSet) -> Breaches:
    for one, other in combinations(classes.placed, 2):
        ours, theirs = set(one.assignment.teachers), set(other.assignment.teachers)
        if ours - theirs and theirs - ours:
            yield Breach(1, "have different teachers", (one, other))
