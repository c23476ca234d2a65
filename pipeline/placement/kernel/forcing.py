"""Placing a block at a given start by force: whatever is in its way is ejected."""

from pipeline.placement.kernel.bits import random_below, random_bits, rarely
from pipeline.placement.kernel.booking import busy_on, first_class, periods_at, place, start_price
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.repair import ejection_rank, pay_to_eject, repair_around, repair_calendar
from pipeline.placement.kernel.rivalry import vacate
from pipeline.placement.kernel.room_choice import (
    CLOSED,
    domain_of,
    find_venue,
    occupant,
    place_in_domain,
    relative_venue,
)
from pipeline.placement.kernel.state import HARD, MOVED, NEVER, NONE, State

ROOM_LOOKS = 24
SPARE_TURNS = 4  # a block of n classes may take 2n turns to seat them all, and so many more


@inlined
def may_start(s: State, option: int, start: int) -> bool:
    return start_price(s, option, start) < HARD


@inlined
def people_are_free(s: State, c: int, option: int, start: int) -> bool:
    busy = 0
    for i in range(s.options.calendar_from[option], s.options.calendar_from[option + 1]):
        busy |= busy_on(s, s.options.calendar_list[i], s.grid.day_of[start])
    return busy & periods_at(s, c, start) == 0


@inlined
def option_count(s: State, c: int) -> int:
    return s.classes.option_from[c + 1] - s.classes.option_from[c]


@inlined
def can_change_room(s: State, c: int) -> bool:
    """Whether no hard rule can mind which of its rooms a class has."""
    return s.calendars.room_price[c] < MOVED and s.relations.room_price[c] < MOVED


@inlined
def contested_venue(s: State, c: int, option: int, start: int) -> int:
    """With every venue taken: one whose occupant has moved next door, or is cheap to eject; or NONE."""
    now, venues = s.now, s.domains.venue_list
    first, count = domain_of(s, option)
    turn = random_below(s, count)
    best, best_rank = NONE, NEVER
    for i in range(min(count, ROOM_LOOKS)):
        venue = venues[first + (turn + i) % count]
        other = occupant(s, c, option, start, venue)
        if other == NONE:
            return venue
        if other == CLOSED:
            continue
        if i < ROOM_LOOKS // 4 and can_change_room(s, other):
            s.moves += 2
            next_door = find_venue(s, other, now.option[other], now.start[other], 1)
            if next_door != NONE:
                place(s, other, now.option[other], now.start[other], venues[next_door])
                return venue
        rank = ejection_rank(s, other)
        if s.blocks.leader[other] == s.blocks.leader[c]:  # it will seek another venue, at no cost so far
            rank = 0 if rank & 3 == 0 else NEVER - 1
        if rank < best_rank:
            best, best_rank = venue, rank
    return best


@inlined
def choose_venue(s: State, c: int, option: int, start: int) -> int:
    if not can_change_room(s, c) and random_bits(s) & 3 == 0:
        # A hard rule may need a room that is taken.
        venue = relative_venue(s, c)
        if venue == NONE or place_in_domain(s, option, venue) == NONE or random_bits(s) & 3 == 0:
            first, count = domain_of(s, option)
            return s.domains.venue_list[first + random_below(s, count)]
        return venue
    found = find_venue(s, c, option, start, ROOM_LOOKS)
    if found != NONE:
        return s.domains.venue_list[found]
    venue = vacate(s, c, start) if rarely(s.rivals.words) else NONE
    return venue if venue != NONE else contested_venue(s, c, option, start)


@inlined
def force_class(s: State, c: int, option: int, start: int, budget: int) -> int:
    """Clear a class's people and a venue, and put it there. This may unseat others of its block."""
    options, leader = s.options, s.blocks.leader
    day, periods = s.grid.day_of[start], periods_at(s, c, start)
    spent = 0
    for i in range(options.calendar_from[option], options.calendar_from[option + 1]):
        calendar = options.calendar_list[i]
        while busy_on(s, calendar, day) & periods:
            other = first_class(s, calendar, day, busy_on(s, calendar, day) & periods)
            if leader[other] == leader[c]:
                return budget
            spent += pay_to_eject(s, other)
    venue = choose_venue(s, c, option, start)
    while venue != NONE and spent < budget:
        other = occupant(s, c, option, start, venue)
        if other == NONE:
            place(s, c, option, start, venue)
            return spent
        if other == CLOSED:
            break
        if leader[other] == leader[c]:
            place(s, other, s.now.option[other], NONE, s.now.venue[other])
        else:
            spent += pay_to_eject(s, other)
    return budget


@compiled
def draw_option(s: State, c: int, start: int) -> int:
    """An option for a further class of a block. Of several teams, one that is free at this start."""
    first, count = s.classes.option_from[c], option_count(s, c)
    turn = random_below(s, count)
    for i in range(count if s.teams.next_tied[c] != NONE else 0):
        option = first + (turn + i) % count
        if may_start(s, option, start) and people_are_free(s, c, option, start):
            return option
    return first + turn


@inlined
def force_members(s: State, c: int, option: int, start: int, budget: int) -> int:
    """Go round c's block until all its classes are in. One that lost its venue to another has a new turn."""
    spent, member, own = 0, c, option
    for _ in range(2 * s.blocks.size[c] + SPARE_TURNS):
        if not may_start(s, own, start):
            break
        spent += force_class(s, member, own, start, budget - spent)
        last, member = member, s.blocks.next_class[member]
        while s.now.start[member] != NONE and member != last:
            member = s.blocks.next_class[member]
        if member == last or spent >= budget:
            return spent
        own = option if member == c else draw_option(s, member, start)
    return budget


@compiled
def force_block(s: State, c: int, option: int, start: int, budget: int) -> int:
    """Place c's block so that every hard rule can still hold. The ejection cost, or at least `budget`."""
    relations, calendars = s.relations, s.calendars
    spent, member = force_members(s, c, option, start, budget), c
    while spent < budget:
        for i in range(relations.of_class_from[member], relations.of_class_from[member + 1]):
            spent += repair_around(s, relations.of_class_list[i], member, budget - spent)
        for i in range(calendars.of_class_from[member], calendars.of_class_from[member + 1]):
            spent += repair_calendar(s, calendars.of_class_list[i], c, budget - spent)
        member = s.blocks.next_class[member]
        if member == c:
            break
    return spent
