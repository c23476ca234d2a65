"""Reaching a complete timetable: insert a block by force, then those that it ejected, and learn."""

from pipeline.placement.kernel.bits import random_below
from pipeline.placement.kernel.booking import assign, eject, save_best
from pipeline.placement.kernel.forcing import ROOM_LOOKS, may_start, people_are_free
from pipeline.placement.kernel.insertion import add_to_ejected, gather_ejected, insert, take_from_ejected
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.repair import TABU_COST, repair_calendar, repair_relation
from pipeline.placement.kernel.room_choice import find_venue, is_free, place_in_domain, seat_price
from pipeline.placement.kernel.state import MOVED, NEVER, NONE, State
from pipeline.placement.parameters import EJECTION_UNIT, KEPT_EJECTION_COST

PATIENCE = 1000  # steps spent on the ejected before the next block has its first try regardless
RANDOM_WALK_TENURE = 30  # steps
MANY_CONFLICTS = 256  # an ejection cost at which a block takes random walks at the full rate
TOURNAMENT = 3  # the next ejected block is the most urgent of so many


@inlined
def fits(s: State, c: int, option: int, start: int, venue: int) -> bool:
    if not (0 <= start < s.grid.slots and may_start(s, option, start)):
        return False
    if not people_are_free(s, c, option, start) or place_in_domain(s, option, venue) == NONE:
        return False
    return is_free(s, c, option, start, venue)


@inlined
def restore_best(s: State) -> None:
    """Lay out the saved timetable, as far as it fits: a kept one may not."""
    now, best, conflicts = s.now, s.best, s.conflicts
    for c in range(s.classes.count):
        assign(s, c, now.option[c], NONE, now.venue[c])
        conflicts.placed_at[c] = min(conflicts.placed_at[c], conflicts.steps)
    for c in range(s.classes.count):
        if fits(s, c, best.option[c], best.start[c], best.venue[c]):
            assign(s, c, best.option[c], best.start[c], best.venue[c])
    for c in range(s.classes.count):
        s.log.count = 0
        if now.start[c] != now.start[s.blocks.next_class[c]]:
            eject(s, c)


@inlined
def rehouse(s: State, c: int) -> None:
    """Give a placed section that has outgrown its room a free one that seats it, if there is one."""
    option, start = s.now.option[c], s.now.start[c]
    if seat_price(s, c, option, s.now.venue[c]) >= s.deferred_price:
        place = find_venue(s, c, option, start, ROOM_LOOKS)
        if place != NONE and seat_price(s, c, option, s.domains.venue_list[place]) < s.deferred_price:
            assign(s, c, option, start, s.domains.venue_list[place])


@inlined
def clear_breaches(s: State) -> None:
    """Eject whatever breaks a hard rule."""
    for c in range(s.classes.count if s.domains.read_seats else 0):
        if s.now.start[c] != NONE:
            rehouse(s, c)
    s.insertion.tabu_from = NEVER
    s.log.count = 0
    for relation in range(s.relations.count):
        repair_relation(s, relation, NONE, NEVER)
    for calendar in range(s.calendars.exclusive):
        repair_calendar(s, calendar, NONE, NEVER)
    gather_ejected(s, 0)


@inlined
def urgency(s: State, c: int) -> int:
    return s.conflicts.learned_weight[c] if s.completing.heaviest_first else -s.conflicts.placed_at[c]


@inlined
def next_block(s: State) -> int:
    """An ejected one, unless there is none or they have had their turn. NONE when nothing is left."""
    unplaced, steps = s.unplaced, s.conflicts.steps
    if unplaced.count == 0 or steps - unplaced.taken_up_at > unplaced.patience:
        unplaced.patience = PATIENCE if unplaced.count == 0 else unplaced.patience * 3 // 4
        while unplaced.taken_up < s.blocks.count:
            c = s.blocks.order[unplaced.taken_up]
            unplaced.taken_up += 1
            if s.now.start[c] == NONE and s.conflicts.placed_at[c] == NONE:
                unplaced.taken_up_at = steps
                return c
    if unplaced.count == 0:
        return NONE
    at = random_below(s, unplaced.count)
    for _ in range(TOURNAMENT - 1):
        other = random_below(s, unplaced.count)
        if urgency(s, unplaced.ejected[other]) > urgency(s, unplaced.ejected[at]):
            at = other
    return take_from_ejected(s, at)


@inlined
def count_conflict(s: State, c: int) -> None:
    """A block that found no free start may eject more next time, and is itself harder to eject."""
    conflicts = s.conflicts
    conflicts.count[c] += 1
    conflicts.learned_weight[c] += 1
    if conflicts.steps >= conflicts.fade_at:
        conflicts.fade_at = conflicts.steps + s.completing.fade_interval * s.classes.count
        for other in range(s.classes.count):
            conflicts.learned_weight[other] = conflicts.learned_weight[other] * 3 // 4


@inlined
def prepare_insertion(s: State, c: int) -> None:
    """A first try goes by costs. Later ones go by what they eject, with more noise."""
    insertion = s.insertion
    is_first_try = s.conflicts.placed_at[c] == NONE
    s.log.count = 0
    insertion.uses_learning = True
    insertion.uses_costs = is_first_try
    insertion.tabu_from = max(1, s.conflicts.steps - random_below(s, s.completing.tabu_tenure + 1))
    if s.kept.exists:
        insertion.ejection_price = MOVED // (EJECTION_UNIT + KEPT_EJECTION_COST)
    else:
        insertion.ejection_price = insertion.breach_price
    if is_first_try:
        insertion.noise = insertion.breach_price // 8 + 1
    else:
        insertion.noise = insertion.ejection_price * s.completing.noise


@inlined
def step(s: State, c: int) -> None:
    """A block may spend somewhat more than its own ejection cost. With no such start it waits, and grows.

    Now and then a block with many conflicts takes any start, and holds it for a while: classes that are tied
    to each other can only move together that way.
    """
    waiting = s.unplaced.count
    prepare_insertion(s, c)
    own_cost = s.blocks.ejection_cost[c] + s.conflicts.learned_weight[c]
    limit = own_cost * s.completing.ejection_limit // 16 + 1
    walks = random_below(s, 4096 * MANY_CONFLICTS) < s.completing.random_walk * min(own_cost, MANY_CONFLICTS)
    if walks:
        limit = TABU_COST
        s.insertion.tabu_from = NEVER
        s.insertion.noise = s.insertion.ejection_price * TABU_COST // 2
    if not insert(s, c, NONE, limit):
        s.conflicts.steps += 1
        add_to_ejected(s, c)
    elif walks:
        s.conflicts.placed_at[c] += RANDOM_WALK_TENURE
    if s.unplaced.count > waiting:
        count_conflict(s, c)


@compiled
def complete(s: State, until: int) -> None:
    """Take steps until every block is placed, or `s.moves` reaches `until`."""
    while s.moves < until:
        c = next_block(s)
        if c == NONE:
            break
        s.moves += 1
        step(s, c)
        if s.now.missing < s.best.missing:
            # Saving copies every class, so it waits for some work; for less, once every block has had a try.
            pause = s.classes.count // (16 if s.unplaced.taken_up == s.blocks.count else 1)
            if s.moves - s.best.saved_at > pause:
                save_best(s)
    if s.now.missing < s.best.missing:
        save_best(s)
