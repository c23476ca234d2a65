"""The running cost: counted afresh, and brought up to date for the classes in the log."""

from pipeline.placement.kernel.booking import start_price
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.room_choice import place_in_domain, venue_price
from pipeline.placement.kernel.rules.amounts import price_days, price_relation, price_week
from pipeline.placement.kernel.state import NONE, State


@inlined
def begin_touching(s: State) -> None:
    s.seen.stamp += 1
    s.touched.calendars = 0
    s.touched.relations = 0


@inlined
def first_visit(s: State, c: int) -> bool:
    """Whether the class is new since the stamp was raised. It is seen from now on."""
    seen = s.seen
    if seen.classes[c] == seen.stamp:
        return False
    seen.classes[c] = seen.stamp
    return True


@inlined
def enlist(s: State, c: int) -> None:
    """Add a class to the swap, unless it is in it."""
    if first_visit(s, c):
        s.log.moved[s.log.count] = c
        s.log.count += 1


@inlined
def enlist_if(s: State, c: int, flag: int) -> None:
    """As `enlist` where the flag is 1. It has no branch for the processor to guess wrong."""
    seen, log = s.seen, s.log
    is_new = flag & (seen.classes[c] != seen.stamp)
    seen.classes[c] = seen.stamp * (is_new | (seen.classes[c] == seen.stamp))
    log.moved[log.count] = c
    log.count += is_new


@inlined
def touch_calendar(s: State, calendar: int) -> bool:
    """Whether this is the move's first visit to the calendar."""
    seen, touched = s.seen, s.touched
    is_new = seen.calendars[calendar] != seen.stamp
    seen.calendars[calendar] = seen.stamp
    touched.calendar[touched.calendars] = calendar
    touched.calendars += is_new
    return is_new


@inlined
def relations_change(s: State, first: int, end: int) -> int:
    """Price those of a stretch of `of_class_list` that the move has not priced yet."""
    seen, touched = s.seen, s.touched
    change = 0
    for i in range(first, end):
        relation = s.relations.of_class_list[i]
        if seen.relations[relation] != seen.stamp:
            seen.relations[relation] = seen.stamp
            cost = price_relation(s, relation)
            touched.relation[touched.relations] = relation
            touched.relation_cost[touched.relations] = cost
            touched.relations += 1
            change += cost - s.costs.relation[relation]
    return change


@inlined
def weeks_change(s: State, allowed: int, before: int) -> int:
    """Price the touched calendars' week rules, which cost `before`. It stops once past `allowed`."""
    touched = s.touched
    change = -before
    for i in range(touched.calendars):
        touched.week_cost[i] = price_week(s, touched.calendar[i])
        change += touched.week_cost[i]
        if change > allowed:
            break
    return change


@inlined
def start_cost(s: State, c: int) -> int:
    return 0 if s.now.start[c] == NONE else start_price(s, s.now.option[c], s.now.start[c])


@inlined
def venue_cost(s: State, c: int) -> int:
    now = s.now
    if now.start[c] == NONE:
        return 0
    return venue_price(s, c, now.option[c], now.start[c], place_in_domain(s, now.option[c], now.venue[c]))


@compiled
def accept(s: State, change: int) -> None:
    """Keep the costs of a move that has been priced to the end."""
    costs, touched = s.costs, s.touched
    costs.total += change
    for at in range(s.log.count):
        c = s.log.moved[at]
        costs.start[c] = start_cost(s, c)
        costs.venue[c] = venue_cost(s, c)
    for i in range(touched.calendars):
        calendar = touched.calendar[i]
        costs.days[calendar] = price_days(s, calendar)
        costs.week[calendar] = touched.week_cost[i]
    for i in range(touched.relations):
        costs.relation[touched.relation[i]] = touched.relation_cost[i]


@inlined
def logged_change(s: State, allowed: int) -> int:
    """The change in cost since the log was empty; exact up to `allowed`."""
    costs, calendars = s.costs, s.calendars
    begin_touching(s)
    change = weeks_before = 0
    for at in range(s.log.count):
        c = s.log.moved[at]
        if not first_visit(s, c):
            continue
        change += start_cost(s, c) - costs.start[c]
        change += venue_cost(s, c) - costs.venue[c]
        change += relations_change(s, s.relations.of_class_from[c], s.relations.of_class_from[c + 1])
        for i in range(calendars.of_class_from[c], calendars.of_class_from[c + 1]):
            calendar = calendars.of_class_list[i]
            if touch_calendar(s, calendar):
                change += price_days(s, calendar) - costs.days[calendar]
                weeks_before += costs.week[calendar]
    return change + weeks_change(s, allowed - change, weeks_before)


@inlined
def recount(s: State) -> None:
    costs, total = s.costs, 0
    for c in range(s.classes.count):
        costs.start[c] = start_cost(s, c)
        costs.venue[c] = venue_cost(s, c)
        total += costs.start[c] + costs.venue[c]
    for calendar in range(s.calendars.count):
        costs.days[calendar] = price_days(s, calendar)
        costs.week[calendar] = price_week(s, calendar)
        total += costs.days[calendar] + costs.week[calendar]
    for relation in range(s.relations.count):
        costs.relation[relation] = price_relation(s, relation)
        total += costs.relation[relation]
    costs.total = total
