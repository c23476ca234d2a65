"""Rules on people as the kernel's rows, and the checks that completion makes of the hard ones."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from pipeline.model.rules import Rule
from pipeline.placement.arrays.packing import Times
from pipeline.placement.kernel.rules import day_rules, week_rules
from pipeline.placement.kernel.rules.amounts import DAY_RULES, WEEK_RULES
from pipeline.placement.kernel.rules.joint_bound import NO_LIMIT, Limits, periods_still_needed
from pipeline.placement.kernel.rules.registry import RuleFunction
from pipeline.rules.catalogue import CATALOGUE


class Row(NamedTuple):
    """A rule as `PersonRules` has it, and what else is known of it. Sorted, day rules come first."""

    is_weekly: bool
    kind: int
    value: int
    option: int
    data: int
    improvement_bound: int
    is_hard: bool
    reads_open: bool = True
    reads_rooms: bool = False

    @property
    def function(self) -> Callable[..., int]:
        return (WEEK_RULES if self.is_weekly else DAY_RULES).functions[self.kind]


KERNEL_COLUMNS = Row._fields[: Row._fields.index("is_hard")]


def row_of(rule: Rule, function: RuleFunction, data: int) -> Row:
    declared = CATALOGUE[rule.rule]
    return Row(
        is_weekly=function.registry is WEEK_RULES,
        kind=function.kind,
        value=rule.value or 0,
        option=rule.option,
        data=data,
        improvement_bound=declared.improvement_bound,
        is_hard=rule.weight is None,
        reads_open=function.reads_open,
        reads_rooms=declared.reads_rooms,
    )


def for_single_periods(row: Row) -> Row:
    """The row, or a quicker one that counts the same where every class lasts one period."""
    if row.function is not week_rules.single_class_day:
        return row
    return row._replace(
        is_weekly=False, kind=DAY_RULES.kind_of(day_rules.single_period_day), reads_open=False
    )


def checks_of(hard: list[Row], times: Times) -> list[Row]:
    """A calendar's hard rows, led by the joint bound in place of those that it implies."""
    values: dict[Callable[..., int], list[int]] = defaultdict(list)
    for row in hard:
        values[row.function].append(row.value)
    day_gaps = min(values[day_rules.max_gaps_per_day], default=NO_LIMIT)
    week_gaps = min([*values[week_rules.max_gaps_per_week], NO_LIMIT, day_gaps * times.days])
    late_days = values[day_rules.early_start_every_day] + values[week_rules.early_start]
    least_periods = values[day_rules.min_periods_per_day]
    if not least_periods and not (late_days and week_gaps < NO_LIMIT):
        return hard
    limits = Limits(
        week_gaps=week_gaps,
        day_gaps=day_gaps,
        starts_early=bool(late_days),
        late_days=min(late_days, default=0),
        least_periods=max([1, *least_periods]),
        least_days=max(values[week_rules.min_days_per_week], default=0),
    )
    implied: set[Callable[..., int]] = {day_rules.min_periods_per_day}
    if not limits.late_days:
        implied |= {day_rules.max_gaps_per_day, week_rules.max_gaps_per_week}
        if week_gaps == 0:
            implied.add(day_rules.early_start_every_day)
    kind, data = WEEK_RULES.kind_of(periods_still_needed), times.add(limits)
    joint = Row(is_weekly=True, kind=kind, value=0, option=0, data=data, improvement_bound=1, is_hard=True)
    return [joint, *(row for row in hard if row.function not in implied)]
