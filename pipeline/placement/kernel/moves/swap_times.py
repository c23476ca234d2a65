"""Swap two stretches of time along a Kempe chain. A plain move and a plain swap are chains of one and two."""

from pipeline.placement.kernel.attendance import credited, lead_attendees, settle_attendees
from pipeline.placement.kernel.bits import random_below, random_bits, rarely
from pipeline.placement.kernel.costs import relations_change
from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.moves.kempe_chain import fit_chain
from pipeline.placement.kernel.moves.screening import has_twin_at
from pipeline.placement.kernel.moves.swapping import (
    finish_swap,
    note_origins,
    restore_origins,
    room_bound,
)
from pipeline.placement.kernel.overlaps import likely_start
from pipeline.placement.kernel.room_choice import draw_venue
from pipeline.placement.kernel.state import NEVER, State

ROOM_HOLDERS = 2  # how many classes of a chain may draw in whoever holds the venue that they want


@inlined
def price_chain(s: State, change: int, week_bound: int, allowed: int) -> None:
    """The relations on time come next. Nothing is booked until they have passed the swap."""
    log, relations = s.log, s.relations
    later_bound, time_bound = week_bound, 0
    for at in range(log.count):
        c = log.moved[at]
        later_bound += room_bound(s, c)
        for i in range(relations.of_class_from[c], relations.on_rooms_from[c]):
            time_bound += s.costs.relation[relations.of_class_list[i]]
    if change - later_bound - time_bound > allowed:
        return
    note_origins(s)
    for at in range(log.count):
        s.now.start[log.moved[at]] = log.new_start[at]
    for at in range(log.count):
        c = log.moved[at]
        change += relations_change(s, relations.of_class_from[c], relations.on_rooms_from[c])
    if change - later_bound > allowed:
        restore_origins(s)
    else:
        finish_swap(s, change, allowed, week_bound, True)


@inlined
def widened(s: State, here: int, there: int, width: int) -> tuple[int, int, int]:
    """Both stretches, made longer alike, up to whole days."""
    period, other_period = s.grid.period_of[here], s.grid.period_of[there]
    earlier = random_below(s, 1 + min(period, other_period))
    later = random_below(s, 1 + s.grid.periods - width - max(period, other_period))
    return here - earlier, there - earlier, earlier + width + later


@inlined
def swap_times(s: State, c: int, allowed: int) -> None:
    """Draw another start for c, and exchange the two stretches for everyone whom that involves."""
    bits, mix = random_bits(s), s.improving
    row = s.options.start_row[s.now.option[c]]
    first = s.starts.slot_from[row]
    count = s.starts.slot_from[row + 1] - first
    here, there = s.now.start[c], s.starts.slot_list[first + ((bits >> 40) * count >> 23)]
    if rarely(s.annealing.own_count) and s.grid.day_of[there] == s.grid.day_of[here] and bits >> 24 & 3:
        there = s.starts.slot_list[first + random_below(s, count)]  # or its own day would come up too often
    if rarely(mix.is_sketching):
        there = likely_start(s, c, allowed)
    width = s.classes.length[c]
    if bits & 255 < mix.wide_share:
        here, there, width = widened(s, here, there, width)
    if abs(here - there) < width:
        return
    is_screened = bits >> 26 & 255 < mix.screened_share and width == s.classes.length[c]
    if is_screened and has_twin_at(s, c, there):
        return
    venue = draw_venue(s, c) if bits >> 8 & 255 < mix.new_room_share else s.now.venue[c]
    holders = ROOM_HOLDERS if bits >> 16 & 255 < mix.room_holder_share else 0
    change, week_bound = fit_chain(
        s, c, here, there, width, venue, holders, allowed if is_screened else NEVER
    )
    if change >= NEVER:
        return
    moved, for_students = s.log.count, lead_attendees(s) if rarely(s.students.count) else 0
    price_chain(s, change + credited(for_students), week_bound, allowed)
    if rarely(s.students.count):
        settle_attendees(s, moved, for_students)
