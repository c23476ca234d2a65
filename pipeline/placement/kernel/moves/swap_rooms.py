"""Swap two rooms: for one class, for its whole assignment, or along a chain of assignments."""

from pipeline.placement.kernel.bits import random_bits
from pipeline.placement.kernel.booking import is_frozen
from pipeline.placement.kernel.costs import enlist, touch_calendar
from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.moves.swapping import begin_swap, finish_swap, note_origins, room_bound
from pipeline.placement.kernel.room_choice import CLOSED, draw_venue, occupant, place_in_domain, venue_price
from pipeline.placement.kernel.state import NEVER, NONE, State

LONGEST_CHAIN = 16


@inlined
def enlist_siblings(s: State, c: int) -> None:
    """Those of the same assignment that are in the same room."""
    for sibling in range(s.classes.sibling_from[c], s.classes.sibling_to[c]):
        if (
            s.now.start[sibling] != NONE
            and s.now.venue[sibling] == s.now.venue[c]
            and not is_frozen(s, sibling)
        ):
            enlist(s, sibling)


@inlined
def build_room_chain(s: State, one: int, other: int, with_siblings: int) -> tuple[int, int]:
    """Enlist whoever is in the way of exchanging two venues. The first few classes bring their siblings.

    Gives the least change that the venues can make, or NEVER; and the bound of the week rules.
    """
    log, now, options = s.log, s.now, s.options
    at = least = week_bound = 0
    while at < log.count:
        c = log.moved[at]
        option, start = now.option[c], now.start[c]
        wanted = log.new_venue[at] = other if now.venue[c] == one else one
        holder = occupant(s, c, option, start, wanted)
        if holder == CLOSED or log.count > LONGEST_CHAIN:
            return NEVER, 0
        if holder != NONE:
            enlist(s, holder)
        if at < with_siblings:
            enlist_siblings(s, c)
        place = place_in_domain(s, option, wanted)
        if place != NONE:
            least += venue_price(s, c, option, start, place) - s.floors.venue[c]
        least -= room_bound(s, c)
        if s.calendars.room_price[c]:
            for i in range(options.calendar_from[option], options.calendar_from[option + 1]):
                if touch_calendar(s, options.calendar_list[i]):
                    week_bound += s.costs.week[options.calendar_list[i]]
        at += 1
    return least, week_bound


@inlined
def swap_rooms(s: State, c: int, allowed: int) -> None:
    """Draw another venue for c, and move whoever is in the way to c's."""
    venue = draw_venue(s, c)
    bits = random_bits(s)
    if venue == s.now.venue[c]:
        return
    # Half the time c goes alone. Else its assignment's other classes follow, and sometimes everyone's.
    with_siblings = 0 if bits & 1 else 1 if bits & 6 else s.classes.count
    begin_swap(s, c)
    least, week_bound = build_room_chain(s, s.now.venue[c], venue, with_siblings)
    if least - week_bound <= allowed:
        note_origins(s)
        finish_swap(s, 0, allowed, week_bound, False)
