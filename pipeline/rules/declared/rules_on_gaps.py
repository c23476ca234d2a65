"""Rules on the gaps in a person's day. Each text follows "Teacher T has"."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pipeline.model.rules import Rule
from pipeline.model.wording import count
from pipeline.rules.days_and_weeks import Day, Week, classes_on, gaps_in
from pipeline.rules.declaration import Family, declare
from pipeline.rules.placed_classes import Breach, Breaches, limit, within

if TYPE_CHECKING:
    from pipeline.feasibility.subproblem.person_constraints import WeekVariables


@declare(
    Family.PERSON,
    "open idle periods between two classes of a day",
    labels={"en": "Group gaps", "ru": "Окна у групп"},
    improvement_bound=1,
    only_for="group",
    counts_gaps=True,
)
def group_gaps(rule: Rule, week: Week) -> Breaches:
    for day in week.days:
        if found := gaps_in(week, day):
            yield Breach(found, f"{count(found, 'gap')} on {day.name}", day.placed)


@group_gaps.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    week.at_most(week.gaps, 0)


@declare(
    Family.PERSON,
    "open idle periods between two classes of a day",
    labels={"en": "Teacher gaps", "ru": "Окна у преподавателей"},
    improvement_bound=1,
    only_for="teacher",
    counts_gaps=True,
)
def teacher_gaps(rule: Rule, week: Week) -> Breaches:
    return group_gaps.reference(rule, week)


@teacher_gaps.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    week.at_most(week.gaps, 0)


@declare(
    Family.PERSON,
    "gaps of each day over value",
    labels={"en": "Too many gaps in a day", "ru": "Лишние окна за день"},
    needs=("value",),
    improvement_bound=1,
    counts_gaps=True,
    always_holds=lambda value, days, periods: value >= periods,
)
def max_gaps_per_day(rule: Rule, week: Week) -> Breaches:
    for day in week.days:
        if (found := gaps_in(week, day)) > limit(rule):
            text = f"{count(found, 'gap')} on {day.name}, over the limit of {rule.value}"
            yield Breach(found - limit(rule), text, day.placed)


@max_gaps_per_day.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    week.at_most(week.gaps, limit(rule))


def single_gaps_in(rule: Rule, week: Week, day: Day) -> int:
    """Gaps within the row's times that have a class just before and just after."""
    return sum(
        week.open_and_idle(day, range(period, period + 1))
        for period in range(day.first, day.end)
        if {period - 1, period + 1} <= day.busy and (not rule.times or within(rule, day.index, period))
    )


@declare(
    Family.PERSON,
    "gaps of one period (within times, if given) in the week, over value",
    labels={"en": "Too many gaps of one period", "ru": "Лишние окна в одну пару"},
    needs=("value",),
    may_have=("times",),
    improvement_bound=1,
)
def max_single_gaps(rule: Rule, week: Week) -> Breaches:
    found = sum(single_gaps_in(rule, week, day) for day in week.days)
    if found > limit(rule):
        when = " at the listed times" if rule.times else ""
        text = f"{count(found, 'gap')} of one period{when} in a week, over the limit of {rule.value}"
        days = [day for day in week.days if single_gaps_in(rule, week, day)]
        yield Breach(found - limit(rule), text, classes_on(days))


@max_single_gaps.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    gaps = []
    for day, (busy, opened) in enumerate(zip(week.busy, week.open_periods, strict=True)):
        for period in opened:
            if 0 < period < len(busy) - 1 and (not rule.times or within(rule, day, period)):
                gaps.append(week.model.new_bool_var(""))
                week.model.add_bool_or([~busy[period - 1], busy[period], ~busy[period + 1], gaps[-1]])
    week.model.add(week.total(gaps) <= limit(rule))
