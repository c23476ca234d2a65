"""The slow move, an ejection chain, for timetables too tight for swaps.

It changes a class's option, shifts a long class, and returns classes to the kept timetable.
"""

from pipeline.placement.kernel.attendance import credited, follow_log, settle_attendees
from pipeline.placement.kernel.bits import random_below, random_bits, rarely
from pipeline.placement.kernel.booking import busy_on, eject, is_frozen, is_perturbed, undo
from pipeline.placement.kernel.costs import accept, logged_change
from pipeline.placement.kernel.insertion import add_to_ejected, gather_ejected, insert, take_from_ejected
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.state import NEVER, NONE, State


@inlined
def eject_neighbours(s: State, count: int) -> None:
    """Eject up to `count` classes that share people with one already off; when mending, perturbed ones."""
    grid, calendars = s.grid, s.calendars
    for _ in range(count * (grid.slots if s.kept.exists else 2)):
        near = s.log.moved[random_below(s, s.log.count)]
        first, end = calendars.of_class_from[near], calendars.of_class_from[near + 1]
        if first == end or count == 0:
            return
        calendar = calendars.of_class_list[first + random_below(s, end - first)]
        slot = random_below(s, grid.slots)
        if busy_on(s, calendar, grid.day_of[slot]) >> grid.period_of[slot] & 1:
            other = s.now.owner[calendar * grid.slots + slot]
            if not is_frozen(s, other) and (not s.kept.exists or is_perturbed(s, other)):
                eject(s, other)
                count -= 1


@inlined
def begin_chain(s: State) -> None:
    insertion = s.insertion
    s.log.count = s.unplaced.count = 0
    insertion.uses_learning = False
    insertion.uses_costs = True
    insertion.tabu_from = s.conflicts.steps + 1  # so a block moves at most once in a chain
    insertion.ejection_price = s.improving.chain_ejection_price
    insertion.noise = s.improving.chain_noise << random_below(s, 3)


@compiled
def close_chain(s: State, c: int, avoided: int, allowed: int) -> None:
    """Force the ejected back in, c's block not at `avoided`. A chain that does not close soon is dropped."""
    unplaced = s.unplaced
    steps = unplaced.count + s.improving.chain_steps
    while 0 < unplaced.count <= steps and s.log.count < s.log.size // 2:
        block = take_from_ejected(s, random_below(s, unplaced.count))
        steps -= 1
        limit = s.improving.chain_ejection_limit if steps > unplaced.count else 1
        if not insert(s, block, avoided if block == s.blocks.leader[c] else NONE, limit):
            add_to_ejected(s, block)
            break
    moved, for_students, change = s.log.count, 0, NEVER
    if unplaced.count == 0:
        for_students = follow_log(s, moved) if rarely(s.students.count) else 0
        change = credited(for_students) + logged_change(s, allowed - credited(for_students))
    if change <= allowed:
        accept(s, change)
    else:
        undo(s, 0)
        unplaced.count = 0
    if rarely(s.students.count):
        settle_attendees(s, moved, for_students)


@inlined
def eject_and_reinsert(s: State, c: int, allowed: int) -> None:
    """Take c and perhaps some neighbours off, and force them back in."""
    origin = s.now.option[s.blocks.leader[c]] * s.grid.slots + s.now.start[c]
    begin_chain(s)
    eject(s, c)
    eject_neighbours(s, random_below(s, s.improving.chain_neighbours + 1))
    gather_ejected(s, 0)
    close_chain(s, c, origin if s.unplaced.count == 1 or random_bits(s) & 1 else NONE, allowed)
