"""Swap two stretches of time along a Kempe chain. A plain move and a plain swap are chains of one and two."""

from pipeline.placement.kernel.attendance import credited, lead_attendees, settle_attendees
from pipeline.placement.kernel.bits import lowest_bit, random_below, random_bits, rarely
from pipeline.placement.kernel.booking import busy_on, start_price
from pipeline.placement.kernel.costs import enlist, relations_change, touch_calendar
from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.moves.swapping import (
    begin_swap,
    finish_swap,
    note_origins,
    restore_origins,
    room_bound,
)
from pipeline.placement.kernel.overlaps import likely_start
from pipeline.placement.kernel.rivalry import follow_rivals
from pipeline.placement.kernel.room_choice import draw_venue, occupant
from pipeline.placement.kernel.rules.amounts import price_day
from pipeline.placement.kernel.state import HARD, NEVER, State

ROOM_HOLDERS = 2  # how many classes of a chain may draw in whoever holds the venue that they want


@inlined
def enlist_owners(s: State, first_cell: int, periods: int) -> None:
    while periods:
        enlist(s, s.now.owner[first_cell + lowest_bit(periods)])
        periods &= periods - 1


@inlined
def swap_in_calendar(s: State, calendar: int, here: int, there: int, width: int) -> int:
    """Enlist the calendar's classes in both stretches, and price its days with the two exchanged."""
    grid, window = s.grid, (1 << width) - 1
    day, other_day = grid.day_of[here], grid.day_of[there]
    period, other_period = grid.period_of[here], grid.period_of[there]
    busy, other_busy = busy_on(s, calendar, day), busy_on(s, calendar, other_day)
    ours, theirs = busy >> period & window, other_busy >> other_period & window
    if width > 1 or ours == theirs:
        enlist_owners(s, calendar * grid.slots + here, ours)
        enlist_owners(s, calendar * grid.slots + there, theirs)
    differ = ours ^ theirs
    if differ == 0:
        return 0
    if day == other_day:
        after = busy ^ differ << period ^ differ << other_period
        return price_day(s, calendar, day, after) - price_day(s, calendar, day, busy)
    change = price_day(s, calendar, day, busy ^ differ << period) - price_day(s, calendar, day, busy)
    change += price_day(s, calendar, other_day, other_busy ^ differ << other_period)
    return change - price_day(s, calendar, other_day, other_busy)


@inlined
def build_chain(s: State, here: int, there: int, width: int, venue: int, holders: int) -> tuple[int, int]:
    """Enlist everyone whom the swap involves. The first class would like `venue`, the others their own.

    Gives the change in the prices of starts and days, or NEVER; and the bound of the week rules.
    """
    log, now, options = s.log, s.now, s.options
    at = change = week_bound = 0
    longest = s.improving.longest_kempe_chain * width
    while at < log.count:
        c = log.moved[at]
        option, start = now.option[c], now.start[c]
        origin = here if here <= start < here + width else there
        if start < origin or start + s.classes.length[c] > origin + width:
            return NEVER, 0
        target = start - origin + (here + there - origin)
        price = start_price(s, option, target)
        if price >= HARD:
            return NEVER, 0
        change += price - s.costs.start[c]
        log.new_start[at] = target
        log.new_venue[at] = now.venue[c] if at else venue
        for i in range(options.calendar_from[option], options.calendar_from[option + 1]):
            calendar = options.calendar_list[i]
            if touch_calendar(s, calendar):
                change += swap_in_calendar(s, calendar, here, there, width)
                week_bound += s.costs.week[calendar]
        enlist(s, s.blocks.next_class[c])
        if at < holders:
            holder = occupant(s, c, option, target, log.new_venue[at])
            if holder >= 0:
                enlist(s, holder)
        if change > HARD >> 1 or log.count > longest:
            return NEVER, 0
        at += 1
    return change, week_bound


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
    venue = draw_venue(s, c) if bits >> 8 & 255 < mix.new_room_share else s.now.venue[c]
    holders = ROOM_HOLDERS if bits >> 16 & 255 < mix.room_holder_share else 0
    begin_swap(s, c)
    if rarely(s.rivals.words) and width == 1 and not follow_rivals(s, here, there):
        return
    change, week_bound = build_chain(s, here, there, width, venue, holders)
    if change == NEVER:
        return
    moved, for_students = s.log.count, lead_attendees(s) if rarely(s.students.count) else 0
    price_chain(s, change + credited(for_students), week_bound, allowed)
    if rarely(s.students.count):
        settle_attendees(s, moved, for_students)
