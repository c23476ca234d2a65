"""Students' calendars, in which classes may overlap. Every change to them gives its change in cost.

A move takes a class's attendees to the new start before it is priced, and back if it is dropped.
"""

from pipeline.placement.kernel.jit import STUDENTS, inlined, optional
from pipeline.placement.kernel.overlaps import likely_change, sketch_class
from pipeline.placement.kernel.rules.amounts import price_day, price_week
from pipeline.placement.kernel.state import HARD, NONE, State

# A slot's load counts the student's sections in its lowest bits, then their group's classes.
IN_SECTION, WITH_GROUP, AWAY = 1, 1 << 12, 1 << 24
ATTENDEES_IN_A_MOVE = 8


@inlined
def missed(load: int) -> int:
    """The sections that a student misses in a slot."""
    return max(0, (load & WITH_GROUP - 1) + (load >= WITH_GROUP) - 1)


@inlined
def set_busy(s: State, calendar: int, day: int, busy: int) -> int:
    cell, calendars = calendar * s.grid.days + day, s.calendars
    change = price_day(s, calendar, day, busy) - price_day(s, calendar, day, s.now.busy[cell])
    has_week_rules = calendars.week_rules[calendar] < calendars.checks[calendar]
    if has_week_rules:
        change -= price_week(s, calendar)
    s.now.busy[cell] = busy
    return change + price_week(s, calendar) if has_week_rules else change


@inlined
def attend(s: State, student: int, start: int, length: int, step: int) -> int:
    """Add a class to one of the students' calendars, or with a negative `step` of load take it out."""
    grid, now = s.grid, s.attendance
    calendar, day, period = s.calendars.exclusive + student, grid.day_of[start], grid.period_of[start]
    busy, more_missed = s.now.busy[calendar * grid.days + day], 0
    for later in range(length):
        cell = student * grid.slots + start + later
        load = now.load[cell] + step
        more_missed += missed(load) - missed(load - step)
        now.load[cell] = load
        busy = busy & ~(1 << period + later) | (load & AWAY - 1 != 0) << period + later
    now.missed[student] += more_missed
    before = now.classes[student * grid.days + day]
    after = now.classes[student * grid.days + day] = before + (1 if step > 0 else -1)
    change = more_missed * s.students.clash_price[student]
    change += (int(after == 1) - int(before == 1)) * s.students.lone_price[student]
    return change + set_busy(s, calendar, day, busy)


@optional(STUDENTS)
def attend_class(s: State, c: int, first: int, end: int, sign: int) -> int:
    """Add a class where its attendees have it, for a stretch of `attendee_list`. Sign -1 takes it out."""
    now = s.attendance
    start, layers, change = now.start[c], s.options.layers[now.option[c]], 0
    for i in range(first, end if start != NONE else first):
        student, step = now.attendee_list[i] >> 1, WITH_GROUP if now.attendee_list[i] & 1 else IN_SECTION
        if s.students.layer[student] & layers:
            change += attend(s, student, start, s.classes.length[c], sign * step)
    return change


@optional(STUDENTS)
def move_attendees(s: State, c: int, option: int, start: int) -> int:
    """While sketching nobody moves, and the change is an estimate."""
    if s.improving.is_sketching:
        return likely_change(s, c, option, start)
    now, assignment = s.attendance, s.classes.assignment[c]
    if start == now.start[c] and option == now.option[c]:
        return 0
    first, end = s.students.attendee_from[assignment], now.attendee_to[assignment]
    s.moves += (end - first) // ATTENDEES_IN_A_MOVE
    change = attend_class(s, c, first, end, -1)
    now.option[c] = option
    now.start[c] = start
    return change + attend_class(s, c, first, end, 1)


@optional(STUDENTS)
def lead_attendees(s: State) -> int:
    """Take the attendees of a swap's classes to where those are bound."""
    change = 0
    for at in range(s.log.count):
        c = s.log.moved[at]
        change += move_attendees(s, c, s.now.option[c], s.log.new_start[at])
    return change


@optional(STUDENTS)
def follow_log(s: State, count: int) -> int:
    """Take the attendees of the first so many classes of the log to where those classes are now."""
    change = 0
    for at in range(count):
        c = s.log.moved[at]
        change += move_attendees(s, c, s.now.option[c], s.now.start[c])
    return change


@inlined
def credited(change: int) -> int:
    """What a move's gain for students counts for in its acceptance: never enough to pay for a hard breach."""
    return max(change, -(HARD >> 2))


@optional(STUDENTS)
def settle_attendees(s: State, count: int, change: int) -> None:
    """After a move of so many classes, kept or dropped, that made this `change` for students."""
    if s.improving.is_sketching:
        for at in range(count):
            sketch_class(s, s.log.moved[at])
    elif follow_log(s, count) == 0:
        s.costs.total += change - credited(change)


@inlined
def has_a_clash(s: State, c: int) -> bool:
    """Whether some attendee of a placed class misses a class as it starts."""
    now, assignment = s.attendance, s.classes.assignment[c]
    for i in range(s.students.attendee_from[assignment], now.attendee_to[assignment]):
        student = now.attendee_list[i] >> 1
        if now.missed[student] and missed(now.load[student * s.grid.slots + now.start[c]]):
            return True
    return False
