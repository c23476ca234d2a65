"""Time swaps in a term whose classes each have many people, and whose few rooms are nearly all taken.

There most Kempe chains fail, and finding that out person by person is slow. So a chain is first followed
class by class, through the rooms of the two slots. And as a class seldom finds a free room that suits it,
others move along an augmenting path to make one. Here every class has one option, and lasts one period.
"""

from pipeline.placement.kernel.bits import random_below
from pipeline.placement.kernel.booking import assign, book_venue, free_venue, note_in_log, start_price
from pipeline.placement.kernel.costs import enlist, first_visit, venue_cost
from pipeline.placement.kernel.jit import RIVALS, inlined, optional
from pipeline.placement.kernel.room_choice import CLOSED, domain_of, occupant
from pipeline.placement.kernel.state import HARD, NEVER, NONE, State


@inlined
def class_in(s: State, slot: int, room: int) -> int:
    cell = slot * s.venues.rooms + room
    return s.now.room_owner[cell] if s.now.room_busy[cell] else NONE


@inlined
def are_rivals(s: State, c: int, other: int) -> bool:
    return s.rivals.bits[c * s.rivals.words + (other >> 5)] >> (other & 31) & 1 != 0


@inlined
def enlist_bystander(s: State, slot: int) -> bool:
    """Any class of the slot that is not in the swap yet."""
    rooms, count = s.venues.rooms, s.log.count
    turn = random_below(s, rooms)
    for i in range(rooms):
        other = class_in(s, slot, turn + i - rooms * (turn + i >= rooms))
        if other != NONE:
            enlist(s, other)
        if s.log.count > count:
            return True
    return False


@optional(RIVALS)
def follow_rivals(s: State, here: int, there: int) -> bool:
    """Enlist the chain's classes, and further ones while a slot would have more than its rooms.

    False if some class may not start in the other slot.
    """
    log, rooms = s.log, s.venues.rooms
    at = held_here = held_there = 0
    for room in range(rooms):
        held_here += class_in(s, here, room) != NONE
        held_there += class_in(s, there, room) != NONE
    while at < log.count:
        c = log.moved[at]
        target = here + there - s.now.start[c]
        if start_price(s, s.now.option[c], target) >= HARD:
            return False
        for room in range(rooms):
            other = class_in(s, target, room)
            if other != NONE and are_rivals(s, c, other):
                enlist(s, other)
        held_there += 1 if target == there else -1
        held_here -= 1 if target == there else -1
        at += 1
        is_overfull = at == log.count and max(held_here, held_there) > rooms
        if is_overfull and not enlist_bystander(s, here if held_here > rooms else there):
            return False
    return True


@inlined
def shift_along(s: State, c: int, place: int) -> int:
    """Move each class of the path that ends at this free place, back to c. Gives the change in prices."""
    now, paths, change, other = s.now, s.paths, 0, NONE
    while other != c:
        venue = s.domains.venue_list[place]
        other = paths.seeker[venue]
        if other != c:
            if first_visit(s, other):
                s.log.new_venue[s.log.count] = venue
                note_in_log(s, other)
            change -= venue_cost(s, other) - s.costs.venue[other]
            free_venue(s, other, now.option[other], now.start[other], now.venue[other])
            place = paths.place[now.venue[other]]
        now.venue[other] = venue
        book_venue(s, other, now.option[other], now.start[other], venue)
        change += venue_cost(s, other) - s.costs.venue[other]
    return change


@optional(RIVALS)
def find_path(s: State, c: int, start: int) -> int:
    """For a class whose venues are all taken: the free place at the end of the shortest path, or NONE."""
    paths = s.paths
    paths.stamp += 1
    paths.queue[0] = c
    at, end = 0, 1
    while at < end:
        seeker = paths.queue[at]
        first, count = domain_of(s, s.now.option[seeker])
        for place in range(first, first + count):
            venue = s.domains.venue_list[place]
            holder = occupant(s, seeker, s.now.option[seeker], start, venue)
            if holder == CLOSED or paths.seen[venue] == paths.stamp:
                continue
            paths.seen[venue] = paths.stamp
            paths.seeker[venue] = seeker
            paths.place[venue] = place
            if holder == NONE:
                return place
            paths.queue[end] = holder
            end += 1
        at += 1
    return NONE


@optional(RIVALS)
def reseat(s: State, c: int) -> int:
    """Seat a class of a swap by a path. Gives the change in prices, or NEVER."""
    place = find_path(s, c, s.now.start[c])
    return NEVER if place == NONE else shift_along(s, c, place)


@optional(RIVALS)
def vacate(s: State, c: int, start: int) -> int:
    """Move others along a path, as `place` does, to free a venue for an unplaced class. Gives it, or NONE."""
    free = find_path(s, c, start)
    venue = NONE if free == NONE else s.domains.venue_list[free]
    while venue != NONE and s.paths.seeker[venue] != c:
        other = s.paths.seeker[venue]
        left = s.now.venue[other]
        note_in_log(s, other)
        assign(s, other, s.now.option[other], start, venue)
        venue = left
    return venue
