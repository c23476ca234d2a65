"""Rules that read only the busy periods of one person's day, and so can be tabulated.

Each takes its row of `s.rules`, the day, and the masks of the busy and the open periods.
"""

from pipeline.placement.kernel.bits import bit_length, count_bits, lowest_bit
from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.rules.registry import Registry
from pipeline.placement.kernel.state import State

DAY_RULES = Registry()


@inlined
def gaps(busy: int, is_open: int) -> int:
    first_to_last = (1 << bit_length(busy)) - (busy & -busy)
    return count_bits(first_to_last & ~busy & is_open) if busy else 0


@inlined
def lateness(busy: int, is_open: int) -> int:
    """Open periods before the first busy one."""
    return count_bits(((busy & -busy) - 1) & is_open) if busy else 0


@inlined
def span(busy: int) -> int:
    return bit_length(busy) - lowest_bit(busy) if busy else 0


@DAY_RULES.register("group_gaps", "teacher_gaps", "student_gaps", "max_gaps_per_day")
@DAY_RULES.register("max_gaps_per_week", without="value")
def max_gaps_per_day(s: State, rule: int, day: int, busy: int, is_open: int) -> int:
    return gaps(busy, is_open) - s.rules.value[rule]


@DAY_RULES.register("max_periods_per_day", reads_open=False)
def max_periods_per_day(s: State, rule: int, day: int, busy: int, is_open: int) -> int:
    return count_bits(busy) - s.rules.value[rule]


@DAY_RULES.register("min_periods_per_day", reads_open=False)
def min_periods_per_day(s: State, rule: int, day: int, busy: int, is_open: int) -> int:
    return s.rules.value[rule] - count_bits(busy) if busy else 0


@DAY_RULES.register("max_periods_in_a_row", reads_open=False)
def max_periods_in_a_row(s: State, rule: int, day: int, busy: int, is_open: int) -> int:
    most = s.rules.value[rule]
    while busy and most:
        busy &= busy >> 1  # takes one period off every run
        most -= 1
    return count_bits(busy)


@DAY_RULES.register("max_span_per_day", without="option", reads_open=False)
def max_span_every_day(s: State, rule: int, day: int, busy: int, is_open: int) -> int:
    return span(busy) - s.rules.value[rule]


@DAY_RULES.register("lunch_break", reads_open=False)
def lunch_break(s: State, rule: int, day: int, busy: int, is_open: int) -> int:
    lunchtime = s.times[s.rules.data[rule] + day]
    return min(s.rules.value[rule], count_bits(lunchtime)) - count_bits(lunchtime & ~busy)


@DAY_RULES.register("compactness", reads_open=False)
def compactness(s: State, rule: int, day: int, busy: int, is_open: int) -> int:
    return count_bits(busy & ~(busy << 1) & ~(busy >> 1))


@DAY_RULES.register("early_start", without="value")
def early_start_every_day(s: State, rule: int, day: int, busy: int, is_open: int) -> int:
    return lateness(busy, is_open)


@DAY_RULES.register()
def single_period_day(s: State, rule: int, day: int, busy: int, is_open: int) -> int:
    """`single_class_day`, for someone whose classes all last one period."""
    return int(count_bits(busy) == 1)
