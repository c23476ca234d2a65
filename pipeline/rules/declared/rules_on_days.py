"""Rules on one day of a teacher or a smallest subgroup. Each text follows "Teacher T has"."""

from __future__ import annotations

from itertools import combinations, permutations
from typing import TYPE_CHECKING

from pipeline.model.rules import Rule
from pipeline.model.term import has_kind
from pipeline.model.wording import count
from pipeline.rules.days_and_weeks import Day, Week, forgive
from pipeline.rules.declaration import Family, LoadLimits, declare
from pipeline.rules.placed_classes import Breach, Breaches, limit, within

if TYPE_CHECKING:
    from pipeline.feasibility.subproblem.person_constraints import WeekVariables
    from pipeline.feasibility.subproblem.time_variables import When
    from pipeline.matrices.extract import Flags
    from pipeline.placement.sequential.diaries import DiaryWeek


@declare(
    Family.PERSON,
    "busy periods of each day over value",
    labels={"en": "Overlong days", "ru": "Перегруженные дни"},
    needs=("value",),
    always_holds=lambda value, days, periods: value >= periods,
)
def max_periods_per_day(rule: Rule, week: Week) -> Breaches:
    for day in week.days:
        if (over := len(day.busy) - limit(rule)) > 0:
            text = f"{count(len(day.busy), 'period')} on {day.name}, over the limit of {rule.value}"
            yield Breach(over, text, day.placed)


@max_periods_per_day.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    week.at_most([week.total(day) for day in week.own], limit(rule))


@max_periods_per_day.add_load_limits
def _(rule: Rule, periods: int) -> LoadLimits:
    return LoadLimits(most_periods_a_day=limit(rule), longest_class=limit(rule))


@max_periods_per_day.add_look_ahead
def _(rule: Rule, week: DiaryWeek) -> bool:
    return week.today.bit_count() <= limit(rule)


@declare(
    Family.PERSON,
    "periods short of value, on days with a class",
    labels={"en": "Too short days", "ru": "Недогруженные дни"},
    needs=("value",),
    improvement_bound=1,
    value_is_minimum=True,
    always_holds=lambda value, days, periods: value <= 1,
)
def min_periods_per_day(rule: Rule, week: Week) -> Breaches:
    for day in week.days:
        if (short := limit(rule) - len(day.busy)) > 0:
            text = f"{count(len(day.busy), 'period')} on {day.name}, under the minimum of {rule.value}"
            yield Breach(short, text, day.placed)


@min_periods_per_day.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    for day, comes in zip(week.busy, week.comes, strict=True):
        week.model.add(week.total(day) >= limit(rule) * comes)


@min_periods_per_day.add_load_limits
def _(rule: Rule, periods: int) -> LoadLimits:
    return LoadLimits(fewest_periods_a_day=limit(rule))


def runs_in(day: Day) -> list[range]:
    """The unbroken runs of busy periods."""
    starts = sorted(period for period in day.busy if period - 1 not in day.busy)
    ends = sorted(period + 1 for period in day.busy if period + 1 not in day.busy)
    return [range(start, end) for start, end in zip(starts, ends, strict=True)]


@declare(
    Family.PERSON,
    "periods over value in each unbroken run",
    labels={"en": "Too many periods in a row", "ru": "Слишком много пар подряд"},
    needs=("value",),
    always_holds=lambda value, days, periods: value >= periods,
)
def max_periods_in_a_row(rule: Rule, week: Week) -> Breaches:
    for day in week.days:
        for run in runs_in(day):
            if (over := len(run) - limit(rule)) > 0:
                text = f"{count(len(run), 'period')} in a row on {day.name}, over the limit of {rule.value}"
                yield Breach(over, text, tuple(one for one in day.placed if one.start in run))


@max_periods_in_a_row.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    most = limit(rule)
    runs = [day[first : first + most + 1] for day in week.own for first in range(len(day) - most)]
    week.at_most([week.total(run) for run in runs], most)


@max_periods_in_a_row.add_load_limits
def _(rule: Rule, periods: int) -> LoadLimits:
    pauses = periods // (limit(rule) + 1)
    return LoadLimits(most_periods_a_day=periods - pauses, longest_class=limit(rule))


@max_periods_in_a_row.add_look_ahead
def _(rule: Rule, week: DiaryWeek) -> bool:
    return week.longest_run(week.today) <= limit(rule)


@declare(
    Family.PERSON,
    "periods over value from first to last of each day; up to option days a week may be one longer",
    labels={"en": "Drawn-out days", "ru": "Растянутые дни"},
    needs=("value",),
    may_have=("option",),
    week_column="option",
    always_holds=lambda value, days, periods: value >= periods,
)
def max_span_per_day(rule: Rule, week: Week) -> Breaches:
    for over, day in forgive([(day.end - day.first - limit(rule), day) for day in week.days], rule.option):
        span = count(day.end - day.first, "period")
        text = f"{span} from first to last on {day.name}, over the limit of {rule.value}"
        yield Breach(over, text, day.placed)


@max_span_per_day.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    longer = [week.model.new_bool_var("") for _ in week.own]
    week.model.add(week.total(longer) <= rule.option)
    for day, excused in zip(week.own, longer, strict=True):
        for first in range(len(day)):
            for last in range(first + limit(rule), len(day)):
                excuses = [excused] if last == first + limit(rule) else []
                week.model.add_bool_or([~day[first], ~day[last], *excuses])


@max_span_per_day.add_load_limits
def _(rule: Rule, periods: int) -> LoadLimits:
    longest = limit(rule) + (rule.option > 0)
    return LoadLimits(most_periods_a_day=longest, longest_class=longest)


@max_span_per_day.add_look_ahead
def _(rule: Rule, week: DiaryWeek) -> bool:
    excess = week.span(week.today) - limit(rule)
    if excess == 1:
        return sum(week.span(day) > limit(rule) for day in week.days()) <= rule.option
    return excess <= 0


@declare(
    Family.PERSON,
    "idle periods among each day's times short of value",
    labels={"en": "Missed lunch breaks", "ru": "Нет перерыва на обед"},
    needs=("value", "times"),
    value_is_minimum=True,
)
def lunch_break(rule: Rule, week: Week) -> Breaches:
    """A day cannot owe more idle periods than `times` gives it."""
    for day in week.days:
        lunchtime = {period for period in range(len(week.term.periods)) if within(rule, day.index, period)}
        idle, owed = len(lunchtime - day.busy), min(limit(rule), len(lunchtime))
        if idle < owed:
            text = f"{count(idle, 'free period')} for a break on {day.name}, under the minimum of {owed}"
            in_the_way = tuple(one for one in day.placed if lunchtime.intersection(one.periods))
            yield Breach(owed - idle, text, in_the_way)


@lunch_break.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    for lunchtime in week.inside(rule):
        week.model.add(week.total(lunchtime) <= max(0, len(lunchtime) - limit(rule)))


@lunch_break.add_load_limits
def _(rule: Rule, periods: int) -> LoadLimits:
    return LoadLimits(idle_within_times=limit(rule))


@declare(
    Family.PERSON,
    "days with exactly one class, of any length",
    labels={"en": "Days with one class", "ru": "Дни с одним занятием"},
    improvement_bound=1,
)
def single_class_day(rule: Rule, week: Week) -> Breaches:
    for day in week.days:
        if len(day.placed) == 1:
            yield Breach(1, f"only one class on {day.name}", day.placed)


@single_class_day.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    for day, (own, busy) in enumerate(zip(week.own, week.busy, strict=True)):
        places = [place for choice in week.choices for place in choice.on_day.get((week.layer, day), ())]
        week.model.add(week.total(places) + week.total(busy) - week.total(own) >= 2 * week.comes[day])


@declare(
    Family.PERSON,
    "busy periods with no busy neighbour that day",
    labels={"en": "Isolated classes", "ru": "Одиночные занятия"},
    improvement_bound=2,
)
def compactness(rule: Rule, week: Week) -> Breaches:
    """Classes that clash in a lone period count one each, as in ITC-2007; but a student's count once."""
    for day in week.days:
        attended = (
            {one.periods: one for one in day.placed}.values() if rule.target == "student" else day.placed
        )
        for one in attended:
            if len(one.periods) == 1 and not day.busy & {one.start - 1, one.end}:
                yield Breach(1, f"a class with none before or after it on {day.name}", (one,))


@compactness.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    for day in week.busy:
        for period, busy in enumerate(day):
            before, after = day[max(0, period - 1) : period], day[period + 1 : period + 2]
            week.model.add_bool_or([~busy, *before, *after])


@declare(
    Family.PERSON,
    "pairs of a class of kind and a later class of then_kind that day, fewer than value periods apart",
    labels={"en": "Kinds of class too close together", "ru": "Малый перерыв между видами занятий"},
    needs=("value", "kind", "then_kind"),
    binds_students=False,
    value_is_minimum=True,
    always_holds=lambda value, days, periods: value == 0,
)
def min_gap_between_kinds(rule: Rule, week: Week) -> Breaches:
    for day in week.days:
        for one, later in combinations(day.placed, 2):
            kinds = has_kind(one.assignment, rule.kind) and has_kind(later.assignment, rule.then_kind)
            if kinds and 0 <= (apart := later.start - one.end) < limit(rule):
                text = f"{count(apart, 'period')} between {rule.kind} and {rule.then_kind} on {day.name}"
                yield Breach(1, f"{text}, under the minimum of {rule.value}", (one, later))


@min_gap_between_kinds.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    def too_close(a: When, b: When) -> Flags:
        soon_after = (a.end <= b.first) & (b.first < a.end + limit(rule))
        return a.both_in(b, week.layer) & (a.day == b.day) & soon_after

    for one, later in permutations(week.choices, 2):
        if has_kind(one.assignment, rule.kind) and has_kind(later.assignment, rule.then_kind):
            week.forbid(one, later, too_close)
