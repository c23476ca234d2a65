"""Relations that add up over pairs of classes, whichever of the two comes first.

Each takes the rule's value, and two placed classes that meet in the same week.
"""

from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.rules.registry import BuiltIn, Registry
from pipeline.placement.kernel.state import NONE, State

PAIR_RULES = Registry()


@inlined
def days_apart(s: State, a: int, b: int) -> int:
    return abs(s.grid.day_of[s.now.start[a]] - s.grid.day_of[s.now.start[b]])


@inlined
def periods_apart(s: State, a: int, b: int) -> int:
    """For two classes of one day. It is negative if they overlap."""
    first, second = s.now.start[a], s.now.start[b]
    return max(first, second) - min(first + s.classes.length[a], second + s.classes.length[b])


@PAIR_RULES.register("min_days_between")
def min_days_between(s: State, value: int, a: int, b: int) -> int:
    return value - days_apart(s, a, b)


@PAIR_RULES.register("max_days_between")
def max_days_between(s: State, value: int, a: int, b: int) -> int:
    return days_apart(s, a, b) - value


@PAIR_RULES.register("consecutive_if_same_day")
def consecutive_if_same_day(s: State, value: int, a: int, b: int) -> int:
    return int(days_apart(s, a, b) == 0 and periods_apart(s, a, b) != 0)


@PAIR_RULES.register("min_gap_between")
def min_gap_between(s: State, value: int, a: int, b: int) -> int:
    return 0 if days_apart(s, a, b) else value - max(0, periods_apart(s, a, b))


@PAIR_RULES.register("same_start", when_hard=BuiltIn.BLOCK)
def same_start(s: State, value: int, a: int, b: int) -> int:
    return int(s.now.start[a] != s.now.start[b])


@PAIR_RULES.register("same_day")
def same_day(s: State, value: int, a: int, b: int) -> int:
    return int(days_apart(s, a, b) != 0)


@PAIR_RULES.register("same_period")
def same_period(s: State, value: int, a: int, b: int) -> int:
    return int(s.grid.period_of[s.now.start[a]] != s.grid.period_of[s.now.start[b]])


@PAIR_RULES.register("not_overlapping", when_hard=BuiltIn.CALENDAR)
def not_overlapping(s: State, value: int, a: int, b: int) -> int:
    return 0 if days_apart(s, a, b) else -periods_apart(s, a, b)


@PAIR_RULES.register("same_room_if_consecutive")
def same_room_if_consecutive(s: State, value: int, a: int, b: int) -> int:
    if days_apart(s, a, b) or periods_apart(s, a, b):
        return 0
    one, other = s.venues.room[s.now.venue[a]], s.venues.room[s.now.venue[b]]
    return int(one != other and one != NONE and other != NONE)


@PAIR_RULES.register("same_teacher")
def same_teacher(s: State, value: int, a: int, b: int) -> int:
    teams, shared = s.teams, 0
    first, end = teams.teacher_from[s.now.option[a]], teams.teacher_from[s.now.option[a] + 1]
    other_first, other_end = teams.teacher_from[s.now.option[b]], teams.teacher_from[s.now.option[b] + 1]
    for i in range(first, end):
        for j in range(other_first, other_end):
            shared += teams.teacher_list[i] == teams.teacher_list[j]
    return int(shared < min(end - first, other_end - other_first))
