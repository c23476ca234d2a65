"""Leave a class out for a while, or bring one that is out back in place of others.

In a term of `rivalry.py` that is very tight, complete timetables lie far apart, and no swap leads from one to
a better. With a few classes out at a price, the others can move. Only a timetable with none out is saved.
"""

from pipeline.placement.kernel.bits import random_below
from pipeline.placement.kernel.booking import busy_on, eject, start_price, undo
from pipeline.placement.kernel.costs import accept, first_visit, logged_change
from pipeline.placement.kernel.forcing import force_block
from pipeline.placement.kernel.jit import RIVALS, inlined, optional
from pipeline.placement.kernel.repair import TABU_COST
from pipeline.placement.kernel.rivalry import are_rivals, class_in
from pipeline.placement.kernel.rules.amounts import price_day
from pipeline.placement.kernel.state import NEVER, NONE, State

MOST_DISPLACED = 2
WAIT_SHIFT = 16  # `wait_price` is for 2**16 moves


@optional(RIVALS)
def presence_cost(s: State, c: int, start: int) -> int:
    """What a class adds at a start by its own price and the day rules, were it alone there for its people."""
    option, day, period = s.now.option[c], s.grid.day_of[start], 1 << s.grid.period_of[start]
    cost = start_price(s, option, start)
    for i in range(s.options.calendar_from[option], s.options.calendar_from[option + 1]):
        calendar = s.options.calendar_list[i]
        busy = busy_on(s, calendar, day)
        cost += price_day(s, calendar, day, busy | period) - price_day(s, calendar, day, busy & ~period)
    return cost


@inlined
def likely_rise(s: State, c: int, start: int) -> int:
    """For bringing c in at a start, and leaving out its rivals there. NEVER if they are too many."""
    rivals = rise = 0
    for room in range(s.venues.rooms):
        other = class_in(s, start, room)
        rivals += other != NONE and are_rivals(s, c, other)
    if rivals > MOST_DISPLACED:
        return NEVER
    for room in range(s.venues.rooms if rivals else 0):
        other = class_in(s, start, room)
        if other != NONE and are_rivals(s, c, other):
            rise += s.improving.absence_price - presence_cost(s, other, start)
    return rise + presence_cost(s, c, start)


@inlined
def list_absentees(s: State) -> int:
    """Write the blocks that the log has left out behind those that are out already. Gives how many."""
    absent, count = s.absent, 0
    s.seen.stamp += 1
    for at in range(s.log.count):
        c = s.log.moved[at]
        if s.now.start[c] == NONE and s.blocks.leader[c] == c and first_visit(s, c):
            absent.block[absent.count + count] = c
            absent.since[c] = s.moves
            count += 1
    return count


@optional(RIVALS)
def pass_on(s: State, c: int, allowed: int) -> None:
    """With c NONE, bring back a block that is out: the longer it has waited, the more it may cost."""
    absent, mix, at = s.absent, s.improving, NONE
    s.log.count = 0
    if c == NONE:
        at = random_below(s, absent.count)
        c = absent.block[at]
        row = s.options.start_row[s.now.option[c]]
        first = s.starts.slot_from[row]
        start = s.starts.slot_list[first + random_below(s, s.starts.slot_from[row + 1] - first)]
        allowed += mix.absence_price + ((s.moves - absent.since[c]) * mix.wait_price >> WAIT_SHIFT)
        if likely_rise(s, c, start) > allowed:
            return
        s.insertion.uses_learning = False
        s.insertion.tabu_from = NEVER
        if force_block(s, c, s.now.option[c], start, TABU_COST) >= TABU_COST:
            undo(s, 0)
            return
    elif mix.absence_price - presence_cost(s, c, s.now.start[c]) > allowed:
        return
    else:
        eject(s, c)
    s.moves += 4 * s.log.count
    left_out = list_absentees(s)
    allowed -= left_out * mix.absence_price
    change = logged_change(s, allowed)
    if change > allowed:
        undo(s, 0)
        return
    accept(s, change)
    absent.count += left_out
    if at != NONE:
        absent.count -= 1
        absent.block[at] = absent.block[absent.count]
