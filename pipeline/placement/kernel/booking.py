"""Putting classes into the calendars of people and rooms, and taking changes back."""

from pipeline.placement.kernel.bits import lowest_bit, rarely, run_of
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.state import NEVER, NONE, State


@inlined
def periods_at(s: State, c: int, start: int) -> int:
    """The mask of the periods that a class takes from this start."""
    return run_of(s.classes.length[c], s.grid.period_of[start])


@inlined
def busy_on(s: State, calendar: int, day: int) -> int:
    return s.now.busy[calendar * s.grid.days + day]


@inlined
def first_class(s: State, calendar: int, day: int, busy: int) -> int:
    """The class in the earliest of these busy periods."""
    return s.now.owner[calendar * s.grid.slots + day * s.grid.periods + lowest_bit(busy)]


@inlined
def without(s: State, busy: int, c: int) -> int:
    """These periods, less those of a placed class."""
    return busy & ~periods_at(s, c, s.now.start[c])


@inlined
def start_price(s: State, option: int, start: int) -> int:
    return s.starts.price[s.options.start_row[option] * s.grid.slots + start]


@inlined
def book_people(s: State, c: int, option: int, start: int) -> None:
    grid, options = s.grid, s.options
    day, periods = grid.day_of[start], periods_at(s, c, start)
    for i in range(options.calendar_from[option], options.calendar_from[option + 1]):
        calendar = options.calendar_list[i]
        s.now.busy[calendar * grid.days + day] |= periods
        left = periods
        while left:
            s.now.owner[calendar * grid.slots + day * grid.periods + lowest_bit(left)] = c
            left &= left - 1


@inlined
def free_people(s: State, c: int, option: int, start: int) -> None:
    options = s.options
    day, periods = s.grid.day_of[start], periods_at(s, c, start)
    for i in range(options.calendar_from[option], options.calendar_from[option + 1]):
        s.now.busy[options.calendar_list[i] * s.grid.days + day] &= ~periods


@inlined
def book_venue(s: State, c: int, option: int, start: int, venue: int) -> None:
    venues = s.venues
    for i in range(venues.part_from[venue], venues.part_from[venue + 1]):
        for slot in range(start, start + s.classes.length[c]):
            cell = slot * venues.rooms + venues.part_list[i]
            layers = s.options.layers[option]
            s.now.room_busy[cell] |= layers
            while layers:
                s.now.room_owner[cell * s.grid.layers + lowest_bit(layers)] = c
                layers &= layers - 1


@inlined
def free_venue(s: State, c: int, option: int, start: int, venue: int) -> None:
    venues = s.venues
    for i in range(venues.part_from[venue], venues.part_from[venue + 1]):
        for slot in range(start, start + s.classes.length[c]):
            s.now.room_busy[slot * venues.rooms + venues.part_list[i]] &= ~s.options.layers[option]


@inlined
def note_in_log(s: State, c: int) -> None:
    """Note where a class is, before it changes."""
    log, now = s.log, s.now
    at = log.count
    log.moved[at] = c
    log.option[at] = now.option[c]
    log.start[at] = now.start[c]
    log.venue[at] = now.venue[c]
    log.count = at + 1


@compiled
def assign(s: State, c: int, option: int, start: int, venue: int) -> None:
    """Move a class to where its people and the venue are free, or with start NONE take it off."""
    now, calendars = s.now, s.calendars
    newly_unplaced = int(start == NONE) - int(now.start[c] == NONE)
    if now.start[c] != NONE:
        free_people(s, c, now.option[c], now.start[c])
        free_venue(s, c, now.option[c], now.start[c], now.venue[c])
    if start != NONE:
        book_people(s, c, option, start)
        book_venue(s, c, option, start, venue)
    now.option[c] = option
    now.start[c] = start
    now.venue[c] = venue
    now.missing += newly_unplaced * s.classes.unplaced_cost[c]
    for i in range(calendars.of_class_from[c], calendars.of_class_from[c + 1]):
        now.waiting[calendars.of_class_list[i]] += newly_unplaced * s.classes.length[c]


@inlined
def place(s: State, c: int, option: int, start: int, venue: int) -> None:
    """As `assign`, in a way that `undo` can take back."""
    note_in_log(s, c)
    assign(s, c, option, start, venue)


@inlined
def eject(s: State, c: int) -> None:
    """Take a class off, with its block."""
    now, member = s.now, c
    while True:
        if now.start[member] != NONE:
            place(s, member, now.option[member], NONE, now.venue[member])
        member = s.blocks.next_class[member]
        if member == c:
            return


@inlined
def undo(s: State, mark: int) -> None:
    """Take back what has been done since the log was `mark` long."""
    log = s.log
    while log.count > mark:
        log.count -= 1
        at = log.count
        assign(s, log.moved[at], log.option[at], log.start[at], log.venue[at])


@inlined
def is_perturbed(s: State, c: int) -> bool:
    """Whether a class is not as the kept timetable has it."""
    now, kept = s.now, s.kept
    return now.start[c] != kept.start[c] or now.venue[c] != kept.venue[c] or now.option[c] != kept.option[c]


@inlined
def is_frozen(s: State, c: int) -> bool:
    """Whether a class is on a day that another candidate is searching. It is also tabu, for good."""
    return rarely(s.annealing.own_count) != 0 and s.conflicts.placed_at[c] == NEVER


@inlined
def save_best(s: State) -> None:
    now, best = s.now, s.best
    for c in range(s.classes.count):
        best.option[c] = now.option[c]
        best.start[c] = now.start[c]
        best.venue[c] = now.venue[c]
    best.missing = now.missing
    best.saved_at = s.moves
