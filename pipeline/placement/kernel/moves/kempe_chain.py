"""Finding whom an exchange of two stretches of time involves, and pricing their starts and days."""

from pipeline.placement.kernel.bits import lowest_bit, rarely
from pipeline.placement.kernel.booking import busy_on, start_price
from pipeline.placement.kernel.costs import enlist, enlist_if, touch_calendar
from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.moves.screening import at_stake, lone_change
from pipeline.placement.kernel.moves.swapping import begin_swap
from pipeline.placement.kernel.rivalry import follow_rivals
from pipeline.placement.kernel.room_choice import occupant
from pipeline.placement.kernel.rules.amounts import price_day
from pipeline.placement.kernel.state import HARD, NEVER, State

STICKS_OUT = NEVER + 1


@inlined
def enlist_owners(s: State, first_cell: int, periods: int) -> None:
    while periods:
        enlist(s, s.now.owner[first_cell + lowest_bit(periods)])
        periods &= periods - 1


@inlined
def toggled_change(s: State, calendar: int, here: int, there: int, differ: int) -> int:
    """The change in a calendar's day prices if these periods, from both slots on, turn busy or free."""
    day, other_day = s.grid.day_of[here], s.grid.day_of[there]
    ours, theirs = differ << s.grid.period_of[here], differ << s.grid.period_of[there]
    busy, other_busy = busy_on(s, calendar, day), busy_on(s, calendar, other_day)
    if day == other_day:
        return price_day(s, calendar, day, busy ^ ours ^ theirs) - price_day(s, calendar, day, busy)
    change = price_day(s, calendar, day, busy ^ ours) - price_day(s, calendar, day, busy)
    change += price_day(s, calendar, other_day, other_busy ^ theirs)
    return change - price_day(s, calendar, other_day, other_busy)


@inlined
def busy_from(s: State, calendar: int, slot: int, width: int) -> int:
    return busy_on(s, calendar, s.grid.day_of[slot]) >> s.grid.period_of[slot] & (1 << width) - 1


@inlined
def swap_period(s: State, calendar: int, origin: int, target: int) -> int:
    """`swap_in_calendar` for one period, which is busy at `origin`. A second visit changes nothing."""
    is_taken = busy_from(s, calendar, target, 1)
    enlist_if(s, s.now.owner[calendar * s.grid.slots + target], is_taken)
    return toggled_change(s, calendar, origin, target, 1 - is_taken)


@inlined
def swap_in_calendar(s: State, calendar: int, here: int, there: int, width: int) -> int:
    """Enlist the calendar's classes in both stretches, and price its days with the two exchanged."""
    ours, theirs = busy_from(s, calendar, here, width), busy_from(s, calendar, there, width)
    enlist_owners(s, calendar * s.grid.slots + here, ours)
    enlist_owners(s, calendar * s.grid.slots + there, theirs)
    return toggled_change(s, calendar, here, there, ours ^ theirs) if ours != theirs else 0


@inlined
def sticks_out(s: State, c: int, here: int, there: int, width: int) -> tuple[int, int]:
    """The periods by which a class that overlaps one of the stretches begins before it, and ends after it."""
    start, end = s.now.start[c], s.now.start[c] + s.classes.length[c]
    origin = here if start < here + width and end > here else there
    return max(0, origin - start), max(0, end - origin - width)


@inlined
def build_chain(
    s: State, here: int, there: int, width: int, venue: int, holders: int, limit: int
) -> tuple[int, int]:
    """Enlist everyone whom the swap involves. The first class would like `venue`, the others their own.

    Gives the change in the prices of starts and days, or NEVER; and the bound of the week rules.
    Where a class does not fit the stretches, gives STICKS_OUT and that class.
    Unless `limit` is NEVER, the chain is screened against it.
    """
    log, now, options = s.log, s.now, s.options
    at = change = week_bound = for_relations = 0
    longest = s.improving.longest_kempe_chain * width
    while at < log.count:
        c = log.moved[at]
        option, start = now.option[c], now.start[c]
        origin = here if here <= start < here + width else there
        if start < origin or start + s.classes.length[c] > origin + width:
            return STICKS_OUT, c
        target = start - origin + (here + there - origin)
        price = start_price(s, option, target)
        if price >= HARD:
            return NEVER, 0
        change += price - s.costs.start[c]
        if limit != NEVER:
            for_relations += lone_change(s, c, target)
            excess = change + for_relations - week_bound - limit
            if excess > 0 and excess > at_stake(s, option):
                return NEVER, 0
        log.new_start[at] = target
        log.new_venue[at] = now.venue[c] if at else venue
        for i in range(options.calendar_from[option], options.calendar_from[option + 1]):
            calendar = options.calendar_list[i]
            is_new = touch_calendar(s, calendar)
            week_bound += s.costs.week[calendar] * is_new
            if width == 1:
                change += swap_period(s, calendar, origin, target)
            elif is_new:
                change += swap_in_calendar(s, calendar, here, there, width)
        if change + for_relations - week_bound > limit:
            return NEVER, 0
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
def fit_chain(
    s: State, c: int, here: int, there: int, width: int, venue: int, holders: int, limit: int
) -> tuple[int, int]:
    """As `build_chain` from c, with the stretches made longer where that takes in a class that sticks out."""
    period_of, tries = s.grid.period_of, 0
    while True:
        begin_swap(s, c)
        if rarely(s.rivals.words) and width == 1 and not follow_rivals(s, here, there):
            return NEVER, 0
        change, found = build_chain(s, here, there, width, venue, holders, limit)
        if change != STICKS_OUT or tries == s.improving.stretchings:
            return change, found
        earlier, later = sticks_out(s, found, here, there, width)
        first, last = min(period_of[here], period_of[there]), max(period_of[here], period_of[there])
        if (
            earlier > first
            or last + width + later > s.grid.periods
            or abs(here - there) < earlier + width + later
        ):
            return NEVER, 0
        here, there, width = here - earlier, there - earlier, earlier + width + later
        tries += 1
        s.moves += 1
