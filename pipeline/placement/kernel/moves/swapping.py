"""What the two swaps share: listing their classes, and seating and pricing them once they are listed.

A swap is priced in stages, cheapest first, and dropped as soon as what is left to price cannot bring it under
`allowed`. The *bound* of a stage is the most that it can still improve the cost.
"""

from pipeline.placement.kernel.bits import rarely
from pipeline.placement.kernel.booking import book_people, book_venue, free_people, free_venue, note_in_log
from pipeline.placement.kernel.costs import (
    accept,
    begin_touching,
    enlist,
    relations_change,
    weeks_change,
)
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.rivalry import reseat
from pipeline.placement.kernel.room_choice import find_venue, is_free, place_in_domain, venue_price
from pipeline.placement.kernel.state import NEVER, NONE, State

ROOM_LOOKS = 3


@inlined
def begin_swap(s: State, c: int) -> None:
    begin_touching(s)
    s.log.count = 0
    enlist(s, c)


@inlined
def room_bound(s: State, c: int) -> int:
    """The most that another venue could save a class."""
    relations = s.relations
    bound = s.costs.venue[c] - s.floors.venue[c]
    for i in range(relations.on_rooms_from[c], relations.of_class_from[c + 1]):
        bound += s.costs.relation[relations.of_class_list[i]]
    return bound


@inlined
def note_origins(s: State) -> None:
    """Fill in the log for the enlisted classes. Most swaps are dropped before they need it."""
    count, s.log.count = s.log.count, 0
    for at in range(count):
        note_in_log(s, s.log.moved[at])


@inlined
def restore_origins(s: State) -> None:
    log = s.log
    for at in range(log.count):
        s.now.start[log.moved[at]] = log.start[at]
        s.now.venue[log.moved[at]] = log.venue[at]


@inlined
def seat(s: State, c: int, place: int) -> int:
    """Book the venue at `place` in the class's domain. Gives the change in its price."""
    now = s.now
    now.venue[c] = s.domains.venue_list[place]
    book_venue(s, c, now.option[c], now.start[c], now.venue[c])
    return venue_price(s, c, now.option[c], now.start[c], place) - s.costs.venue[c]


@inlined
def seat_all(s: State) -> int:
    """Give each logged class the venue it wants, or else another. The change in their prices, or NEVER.

    A class that is left with no venue has NONE in `new_venue`.
    """
    log, now = s.log, s.now
    change = unseated = 0
    for at in range(log.count):
        c, venue = log.moved[at], log.new_venue[at]
        place = place_in_domain(s, now.option[c], venue)
        if place != NONE and is_free(s, c, now.option[c], now.start[c], venue):
            change += seat(s, c, place)
        else:
            log.new_venue[at] = NONE
            unseated += 1
    for at in range(log.count if unseated else 0):
        c = log.moved[at]
        if log.new_venue[at] == NONE:
            place = find_venue(s, c, now.option[c], now.start[c], ROOM_LOOKS)
            if place == NONE and not rarely(s.rivals.words):
                return NEVER
            price = reseat(s, c) if place == NONE else seat(s, c, place)
            if price == NEVER:
                return NEVER
            change += price
            log.new_venue[at] = now.venue[c]
    return change


@inlined
def restore_venues(s: State) -> None:
    log, now = s.log, s.now
    for at in range(log.count):
        c = log.moved[at]
        if log.new_venue[at] != NONE:
            free_venue(s, c, now.option[c], now.start[c], now.venue[c])
    restore_origins(s)
    for at in range(log.count):
        book_venue(s, log.moved[at], log.option[at], log.start[at], log.venue[at])


@inlined
def rebook_people(s: State, forward: bool) -> None:
    log, now = s.log, s.now
    for at in range(log.count):
        c = log.moved[at]
        free_people(s, c, now.option[c], log.start[at] if forward else now.start[c])
    for at in range(log.count):
        c = log.moved[at]
        book_people(s, c, now.option[c], now.start[c] if forward else log.start[at])


@compiled
def finish_swap(s: State, change: int, allowed: int, week_bound: int, retimed: bool) -> None:
    """With the new starts written: find rooms, price the rest, and keep the swap or take it back."""
    log = s.log
    s.moves += log.count
    for at in range(log.count):
        free_venue(s, log.moved[at], log.option[at], log.start[at], log.venue[at])
    change += seat_all(s)
    if change < NEVER >> 1:
        for at in range(log.count):
            c = log.moved[at]
            change += relations_change(s, s.relations.on_rooms_from[c], s.relations.of_class_from[c + 1])
    if change - week_bound <= allowed:
        if retimed:
            rebook_people(s, True)
        change += weeks_change(s, allowed - change, week_bound)
        if change <= allowed:
            accept(s, change)
            return
        if retimed:
            rebook_people(s, False)
    restore_venues(s)
