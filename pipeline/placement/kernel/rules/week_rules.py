"""Rules that read a person's whole week, or the classes in it.

Each takes its row of `s.rules`, and the person's calendar.
"""

from pipeline.placement.kernel.bits import bit_length, count_bits, lowest_bit
from pipeline.placement.kernel.booking import busy_on, first_class, without
from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.rules.day_rules import gaps, lateness, span
from pipeline.placement.kernel.rules.registry import Registry
from pipeline.placement.kernel.state import NONE, State
from pipeline.placement.kernel.structs import Ints

WEEK_RULES = Registry()
OF_KIND, OF_THEN_KIND = 1, 2  # an option's flags in `s.rules.marks`


@inlined
def open_on(s: State, calendar: int, day: int) -> int:
    return s.calendars.open[calendar * s.grid.days + day]


@inlined
def days_with_a_class(s: State, rule: int, calendar: int) -> int:
    """Within the rule's times."""
    days = 0
    for day in range(s.grid.days):
        days += busy_on(s, calendar, day) & s.times[s.rules.data[rule] + day] != 0
    return days


@inlined
def changes_of(s: State, place_of: Ints, calendar: int, day: int) -> int:
    """Of building or of room: `place_of` gives one for each venue."""
    busy = busy_on(s, calendar, day)
    changes, last = 0, NONE
    while busy:
        place = place_of[s.now.venue[first_class(s, calendar, day, busy)]]
        if place != NONE:
            changes += last != NONE and place != last
            last = place
        busy &= busy - 1
    return changes


@inlined
def periods_between(s: State, earlier: int, later: int) -> int:
    return s.now.start[later] - s.now.start[earlier] - s.classes.length[earlier]


@WEEK_RULES.register("max_gaps_per_week")
def max_gaps_per_week(s: State, rule: int, calendar: int) -> int:
    found = 0
    for day in range(s.grid.days):
        found += gaps(busy_on(s, calendar, day), open_on(s, calendar, day))
    return found - s.rules.value[rule]


@WEEK_RULES.register("max_days_per_week")
def max_days_per_week(s: State, rule: int, calendar: int) -> int:
    return days_with_a_class(s, rule, calendar) - s.rules.value[rule]


@WEEK_RULES.register(is_rare=True)
def periods_on_surplus_days(s: State, rule: int, calendar: int) -> int:
    """`max_days_per_week` in a relaxed term: the fewest periods that must move. So each that does helps."""
    periods, length = 0, 0
    surplus = days_with_a_class(s, rule, calendar) - s.rules.value[rule]
    while surplus > 0:
        periods += surplus
        length += 1
        for day in range(s.grid.days):
            surplus -= count_bits(busy_on(s, calendar, day) & s.times[s.rules.data[rule] + day]) == length
    return periods


@WEEK_RULES.register("min_days_per_week")
def min_days_per_week(s: State, rule: int, calendar: int) -> int:
    return s.rules.value[rule] - days_with_a_class(s, rule, calendar)


@inlined
def periods_in_week(s: State, calendar: int) -> int:
    periods = 0
    for day in range(s.grid.days):
        periods += count_bits(busy_on(s, calendar, day))
    return periods


@WEEK_RULES.register("max_periods_per_week")
def max_periods_per_week(s: State, rule: int, calendar: int) -> int:
    return periods_in_week(s, calendar) - s.rules.value[rule]


@WEEK_RULES.register("min_periods_per_week")
def min_periods_per_week(s: State, rule: int, calendar: int) -> int:
    return s.rules.value[rule] - periods_in_week(s, calendar)


@WEEK_RULES.register("early_start")
def early_start(s: State, rule: int, calendar: int) -> int:
    amount = late_days = 0
    for day in range(s.grid.days):
        late = lateness(busy_on(s, calendar, day), open_on(s, calendar, day))
        amount += late
        late_days += late > 0
    return amount - min(late_days, s.rules.value[rule])


@WEEK_RULES.register("max_span_per_day")
def max_span_per_day(s: State, rule: int, calendar: int) -> int:
    amount = long_days = 0
    for day in range(s.grid.days):
        over = span(busy_on(s, calendar, day)) - s.rules.value[rule]
        amount += max(0, over)
        long_days += over > 0
    return amount - min(long_days, s.rules.option[rule])


@WEEK_RULES.register("min_rest_between_days")
def min_rest_between_days(s: State, rule: int, calendar: int) -> int:
    days, amount = s.grid.days, 0
    for day in range(days if s.rules.option[rule] else days - 1):
        evening, morning = busy_on(s, calendar, day), busy_on(s, calendar, (day + 1) % days)
        if evening and morning:
            rest = s.grid.periods - bit_length(evening) + lowest_bit(morning)
            amount += max(0, s.rules.value[rule] - rest)
    return amount


@WEEK_RULES.register("single_class_day")
def single_class_day(s: State, rule: int, calendar: int) -> int:
    amount = 0
    for day in range(s.grid.days):
        busy = busy_on(s, calendar, day)
        if busy:
            amount += without(s, busy, first_class(s, calendar, day, busy)) == 0
    return amount


@WEEK_RULES.register("building_changes", "max_building_changes_per_day")
def max_building_changes_per_day(s: State, rule: int, calendar: int) -> int:
    amount = 0
    for day in range(s.grid.days):
        amount += max(0, changes_of(s, s.venues.building, calendar, day) - s.rules.value[rule])
    return amount


@WEEK_RULES.register("max_building_changes_per_week")
def max_building_changes_per_week(s: State, rule: int, calendar: int) -> int:
    changes = 0
    for day in range(s.grid.days):
        changes += changes_of(s, s.venues.building, calendar, day)
    return changes - s.rules.value[rule]


@inlined
def lacks_time_to_travel(s: State, rule: int, earlier: int, later: int) -> bool:
    origin = s.venues.building[s.now.venue[earlier]]
    destination = s.venues.building[s.now.venue[later]]
    if origin == NONE or destination == NONE or origin == destination:
        return False
    needed = s.buildings.travel[origin * s.buildings.count + destination]
    return periods_between(s, earlier, later) < (s.rules.value[rule] if needed == NONE else needed)


@WEEK_RULES.register("travel_time")
def travel_time(s: State, rule: int, calendar: int) -> int:
    amount = 0
    for day in range(s.grid.days):
        busy = busy_on(s, calendar, day)
        while busy:
            c = first_class(s, calendar, day, busy)
            later = busy = without(s, busy, c)
            while later:
                other = first_class(s, calendar, day, later)
                amount += lacks_time_to_travel(s, rule, c, other)
                later = without(s, later, other)
    return amount


@WEEK_RULES.register("last_in_day")
def last_in_day(s: State, rule: int, calendar: int) -> int:
    """An option's mark is the number of rows that select it."""
    amount = 0
    for day in range(s.grid.days):
        busy = busy_on(s, calendar, day)
        while busy:
            c = first_class(s, calendar, day, busy)
            busy = without(s, busy, c)
            amount += s.rules.marks[s.rules.data[rule] + s.now.option[c]] if busy else 0
    return amount


@WEEK_RULES.register("first_in_day", is_rare=True)
def first_in_day(s: State, rule: int, calendar: int) -> int:
    """Marks are as for `last_in_day`."""
    amount = 0
    for day in range(s.grid.days):
        busy = whole_day = busy_on(s, calendar, day)
        while busy:
            c = first_class(s, calendar, day, busy)
            amount += s.rules.marks[s.rules.data[rule] + s.now.option[c]] if busy != whole_day else 0
            busy = without(s, busy, c)
    return amount


@WEEK_RULES.register("min_gap_between_kinds")
def min_gap_between_kinds(s: State, rule: int, calendar: int) -> int:
    marks, first_mark = s.rules.marks, s.rules.data[rule]
    amount = 0
    for day in range(s.grid.days):
        busy = busy_on(s, calendar, day)
        while busy:
            c = first_class(s, calendar, day, busy)
            busy = without(s, busy, c)
            later = busy if marks[first_mark + s.now.option[c]] & OF_KIND else 0
            while later:
                other = first_class(s, calendar, day, later)
                if marks[first_mark + s.now.option[other]] & OF_THEN_KIND:
                    amount += periods_between(s, c, other) < s.rules.value[rule]
                later = without(s, later, other)
    return amount


@WEEK_RULES.register("max_days_in_a_row")
def max_days_in_a_row(s: State, rule: int, calendar: int) -> int:
    amount = run = 0
    for day in range(s.grid.days):
        run = run + 1 if busy_on(s, calendar, day) else 0
        amount += run > s.rules.value[rule]
    return amount


@WEEK_RULES.register("max_single_gaps", is_rare=True)
def max_single_gaps(s: State, rule: int, calendar: int) -> int:
    found = 0
    for day in range(s.grid.days):
        busy = busy_on(s, calendar, day)
        counted = open_on(s, calendar, day) & s.times[s.rules.data[rule] + day]
        found += count_bits((busy << 1) & ~busy & (busy >> 1) & counted)
    return found - s.rules.value[rule]
