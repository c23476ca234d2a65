"""Putting a student into a combination of sections, and what the sections cost."""

from pipeline.placement.kernel.attendance import attend_class, move_attendees
from pipeline.placement.kernel.booking import save_best
from pipeline.placement.kernel.costs import venue_cost
from pipeline.placement.kernel.jit import STUDENTS, compiled, inlined, optional
from pipeline.placement.kernel.state import NONE, RESECTIONED, State


@inlined
def is_resectioned(s: State, request: int) -> bool:
    return s.kept.choice[request] != NONE and s.kept.choice[request] != s.attendance.choice[request]


@inlined
def size_price(s: State, section: int) -> int:
    sections, size = s.sections, s.attendance.size[section]
    off_share = max(0, size - sections.most[section], sections.least[section] - size)
    return (
        off_share * sections.balance_price[section]
        + max(0, size - sections.limit[section]) * s.deferred_price
    )


@inlined
def split_price(s: State, cohort: int, section: int) -> int:
    """For a group's students among the sections of this one's kind."""
    if cohort == NONE:
        return 0
    students = most = 0
    for rank in range(s.sections.rival_from[section], s.sections.rival_to[section]):
        students += s.attendance.together[cohort + rank]
        most = max(most, s.attendance.together[cohort + rank])
    return (students - most) * s.sections.split_price[section]


@inlined
def list_attendee(s: State, section: int, student: int, sign: int) -> int:
    """Add a calendar to the section's attendees, or take it off. Gives where it then is in the list."""
    now = s.attendance
    end = now.attendee_to[section]
    now.attendee_to[section] = end + sign
    if sign < 0:
        at = end = end - 1
        while now.attendee_list[at] != 2 * student:
            at -= 1
        now.attendee_list[at] = now.attendee_list[end]
    now.attendee_list[end] = 2 * student
    return end


@optional(STUDENTS)
def join(s: State, request: int, section: int, seats: int, sign: int) -> int:
    """Put a request's student into a section, or with sign -1 take them out. Gives the change in cost."""
    now, students, requests = s.attendance, s.students, s.requests
    cohort, classes_from, classes_to = (
        requests.cohort[request],
        s.sections.class_from[section],
        s.sections.class_from[section + 1],
    )
    change = -size_price(s, section) - split_price(s, cohort, section)
    now.size[section] += sign
    now.seats[section] += sign * seats
    if cohort != NONE:
        now.together[cohort + s.sections.rank[section]] += sign
    change += size_price(s, section) + split_price(s, cohort, section)
    for student in range(requests.calendar_from[request], requests.calendar_to[request]):
        if students.sees[student] == NONE or students.seen[students.sees[student] + section]:
            at = list_attendee(s, section, student, sign)
            for c in range(classes_from, classes_to):
                change += attend_class(s, c, at, at + 1, sign)
    for c in range(classes_from, classes_to if s.domains.read_seats else classes_from):
        if s.now.start[c] != NONE:
            change -= s.costs.venue[c]
            s.costs.venue[c] = venue_cost(s, c)
            change += s.costs.venue[c]
    return change


@optional(STUDENTS)
def enrol(s: State, request: int, combination: int) -> int:
    """Give a request this combination in place of its own. Gives the change in cost."""
    firsts, sections = s.sections.combination_from, s.sections.combination_list
    old, new = firsts[s.attendance.choice[request]], firsts[combination]
    change = -RESECTIONED * is_resectioned(s, request)
    for kind in range(firsts[combination + 1] - new):
        if sections[old + kind] != sections[new + kind]:
            seats = 1 - (s.requests.seated[request] >> kind & 1)
            change += join(s, request, sections[old + kind], seats, -1)
            change += join(s, request, sections[new + kind], seats, 1)
    s.attendance.choice[request] = combination
    return change + RESECTIONED * is_resectioned(s, request)


@inlined
def sections_cost(s: State) -> int:
    """Each cohort is counted at the first of its requests, which follow one another."""
    requests, sections, cost = s.requests, s.sections, 0
    for section in range(s.classes.assignment[s.classes.count - 1] + 1 if requests.count else 0):
        cost += size_price(s, section)
    for request in range(requests.count):
        cost += RESECTIONED * is_resectioned(s, request)
        if request == 0 or requests.cohort[request] != requests.cohort[request - 1]:
            choice = s.attendance.choice[request]
            for i in range(sections.combination_from[choice], sections.combination_from[choice + 1]):
                cost += split_price(s, requests.cohort[request], sections.combination_list[i])
    return cost


@optional(STUDENTS)
def recount_students(s: State) -> int:
    """Take up the saved sections, and bring every attendee to the timetable in hand.

    Gives the costs that `recount` does not see: all but those of the students' day and week rules.
    """
    now, students, moves = s.attendance, s.students, s.moves
    for request in range(s.requests.count):
        enrol(s, request, s.best.choice[request])
    for c in range(s.classes.count):
        move_attendees(s, c, s.now.option[c], s.now.start[c])
    s.moves = moves
    cost = sections_cost(s)
    for student in range(students.count):
        cost += now.missed[student] * students.clash_price[student]
        for day in range(s.grid.days):
            cost += (now.classes[student * s.grid.days + day] == 1) * students.lone_price[student]
    return cost


@compiled
def save_with_sections(s: State) -> None:
    save_best(s)
    s.best.cost = s.costs.total
    for request in range(s.requests.count):
        s.best.choice[request] = s.attendance.choice[request]
