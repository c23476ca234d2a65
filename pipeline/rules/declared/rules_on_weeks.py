"""Rules on the week of a teacher or a smallest subgroup. Each text follows "Teacher T has"."""

from __future__ import annotations

from itertools import groupby, pairwise, product
from typing import TYPE_CHECKING

from pipeline.model.rules import Rule
from pipeline.model.wording import count
from pipeline.rules.days_and_weeks import Week, classes_on, forgive, gaps_in
from pipeline.rules.declaration import UNBOUNDED, Family, LoadLimits, declare
from pipeline.rules.placed_classes import Breach, Breaches, limit, within

if TYPE_CHECKING:
    from pipeline.feasibility.subproblem.person_constraints import WeekVariables
    from pipeline.placement.sequential.diaries import DiaryWeek


@declare(
    Family.PERSON,
    "gaps of the week over value",
    labels={"en": "Too many gaps in a week", "ru": "Лишние окна за неделю"},
    needs=("value",),
    improvement_bound=1,
    counts_gaps=True,
    replaces_defaults=("group_gaps", "teacher_gaps", "student_gaps"),
    week_column="value",
    always_holds=lambda value, days, periods: value >= days * periods,
)
def max_gaps_per_week(rule: Rule, week: Week) -> Breaches:
    found = sum(gaps_in(week, day) for day in week.days)
    if found > limit(rule):
        text = f"{count(found, 'gap')} a week, over the limit of {rule.value}"
        yield Breach(found - limit(rule), text, classes_on([day for day in week.days if gaps_in(week, day)]))


@max_gaps_per_week.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    week.model.add(sum(week.gaps) <= limit(rule))


@declare(
    Family.PERSON,
    "days with a class (within times, if given) over value",
    labels={"en": "Too many days in a week", "ru": "Лишние дни в неделе"},
    needs=("value",),
    may_have=("times",),
    week_column="value",
    always_holds=lambda value, days, periods: value >= days,
)
def max_days_per_week(rule: Rule, week: Week) -> Breaches:
    seen = tuple(
        one for one in week.placed if not rule.times or any(within(rule, one.day, p) for p in one.periods)
    )
    days = len({one.day for one in seen})
    if days > limit(rule):
        when = " at the listed times" if rule.times else ""
        text = f"classes{when} on {count(days, 'day')} a week, over the limit of {rule.value}"
        yield Breach(days - limit(rule), text, seen)


@max_days_per_week.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    days = week.inside(rule) if rule.times else week.own
    week.model.add(week.total(map(week.any_of, days)) <= limit(rule))


@max_days_per_week.add_load_limits
def _(rule: Rule, periods: int) -> LoadLimits:
    return LoadLimits(most_days=None if rule.times else limit(rule))


@max_days_per_week.add_look_ahead
def _(rule: Rule, week: DiaryWeek) -> bool:
    days = week.inside(rule) if rule.times else week.days()
    return sum(day > 0 for day in days) <= limit(rule)


@declare(
    Family.PERSON,
    "days with a class short of value, in weeks with a class on offer",
    labels={"en": "Too few days in a week", "ru": "Мало дней в неделе"},
    needs=("value",),
    improvement_bound=1,
    value_is_minimum=True,
    asks_for_classes=True,
    week_column="value",
    always_holds=lambda value, days, periods: value == 0,
)
def min_days_per_week(rule: Rule, week: Week) -> Breaches:
    if week.on_offer and (short := limit(rule) - len(week.days)) > 0:
        text = f"classes on {count(len(week.days), 'day')} a week, under the minimum of {rule.value}"
        yield Breach(short, text, week.placed)


@min_days_per_week.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    if any(week.survey.may_meet[week.layer, choice.c] for choice in week.choices):
        week.model.add(week.total(week.comes) >= limit(rule))


@min_days_per_week.add_load_limits
def _(rule: Rule, periods: int) -> LoadLimits:
    return LoadLimits(fewest_days=limit(rule))


@declare(
    Family.PERSON,
    "open periods before each day's first class, less one on up to value days",
    labels={"en": "Late starts", "ru": "Позднее начало дня"},
    may_have=("value",),
    improvement_bound=UNBOUNDED,
    week_column="value",
)
def early_start(rule: Rule, week: Week) -> Breaches:
    waits = [(week.open_and_idle(day, range(day.first)), day) for day in week.days]
    for late, day in forgive(waits, limit(rule)):
        text = f"a first class that is {count(late, 'period')} too late on {day.name}"
        yield Breach(late, text, day.placed[:1])


@early_start.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    late = [week.model.new_bool_var("") for _ in week.busy]
    week.model.add(week.total(late) <= limit(rule))
    for day, opened, comes, excused in zip(week.busy, week.open_periods, week.comes, late, strict=True):
        for waited, period in enumerate(opened[:2]):
            excuses = [] if waited else [excused]
            week.model.add_bool_or([~comes, *day[: period + 1], *excuses])


@declare(
    Family.PERSON,
    "for two busy days in a row, idle periods ending one and starting the next short of value; option 1 "
    "also joins the last day to the first",
    labels={"en": "Too little rest between days", "ru": "Мало отдыха между днями"},
    needs=("value",),
    may_have=("option",),
    value_is_minimum=True,
    week_column="value",
    always_holds=lambda value, days, periods: value == 0,
)
def min_rest_between_days(rule: Rule, week: Week) -> Breaches:
    busy = {day.index: day for day in week.days}
    for day in week.days:
        wraps = rule.option == 1 and day.index == len(week.term.days) - 1
        following = busy.get(0 if wraps else day.index + 1)
        if following and (rest := len(week.term.periods) - day.end + following.first) < limit(rule):
            text = f"{count(rest, 'period')} of rest between {day.name} and {following.name}"
            ends = (day.placed[-1], following.placed[0])
            yield Breach(limit(rule) - rest, f"{text}, under the minimum of {rule.value}", ends)


@min_rest_between_days.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    days = [*week.own, week.own[0]] if rule.option == 1 else week.own
    for day, following in pairwise(days):
        for (before, evening), (after, morning) in product(enumerate(day[::-1]), enumerate(following)):
            if before + after < limit(rule):
                week.model.add_bool_or([~evening, ~morning])


@declare(
    Family.PERSON,
    "days over value in each unbroken run of days with a class",
    labels={"en": "Too many days in a row", "ru": "Много дней подряд"},
    needs=("value",),
)
def max_days_in_a_row(rule: Rule, week: Week) -> Breaches:
    # Within a run, a day's number stays the same distance ahead of its rank among the busy days.
    for _, ranked in groupby(enumerate(week.days), lambda pair: pair[1].index - pair[0]):
        run = [day for _, day in ranked]
        if (over := len(run) - limit(rule)) > 0:
            days = f"{count(len(run), 'day')} in a row from {run[0].name}"
            yield Breach(over, f"classes on {days}, over the limit of {rule.value}", classes_on(run))
