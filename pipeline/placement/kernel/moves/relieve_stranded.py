"""Move a section to where the students who clash with all its rivals could attend it.

At first that makes clashes for those who are in it, so no ordinary move would. They have other sections to go
to, and the next moves take them there. It looks at each student's first calendar alone.
"""

from pipeline.placement.kernel.attendance import IN_SECTION
from pipeline.placement.kernel.bits import random_below
from pipeline.placement.kernel.booking import eject, undo
from pipeline.placement.kernel.forcing import force_block, people_are_free
from pipeline.placement.kernel.jit import STUDENTS, inlined, optional
from pipeline.placement.kernel.moves.eject_and_reinsert import begin_chain, close_chain
from pipeline.placement.kernel.overlaps import likely_cost
from pipeline.placement.kernel.state import NEVER, NONE, State

MOST_CHOICES = 16
STRANDED_WEIGHT = 4  # beside the likely clashes of all the section's students


@inlined
def section_of(s: State, combination: int, kind: int) -> int:
    return s.sections.combination_list[s.sections.combination_from[combination] + kind]


@optional(STUDENTS)
def is_taken(s: State, student: int, own: int, start: int, length: int) -> bool:
    """Whether a calendar has anything in these periods, besides the classes of its `own` section."""
    load = 0
    for slot in range(start, start + length):
        load += s.attendance.load[student * s.grid.slots + slot]
        for c in range(s.sections.class_from[own], s.sections.class_from[own + 1]):
            load -= IN_SECTION * (NONE != s.now.start[c] <= slot < s.now.start[c] + s.classes.length[c])
    return load > 0


@inlined
def depends_on(s: State, request: int, kind: int, c: int) -> bool:
    """Whether a student can attend no section of the kind but c's, and that one if c's time suits."""
    requests, own = s.requests, section_of(s, s.attendance.choice[request], kind)
    may_attend = False
    for i in range(requests.choice_from[request], requests.choice_to[request]):
        section, is_free = section_of(s, requests.choice_list[i], kind), True
        for other in range(s.sections.class_from[section], s.sections.class_from[section + 1]):
            start = s.now.start[other]
            if (
                other != c
                and start != NONE
                and is_taken(s, requests.calendar_from[request], own, start, s.classes.length[other])
            ):
                is_free = False
        if is_free and section != s.classes.assignment[c]:
            return False
        may_attend |= is_free
    return may_attend


@inlined
def best_start(s: State, request: int, kind: int, c: int) -> int:
    """Of the starts that strand fewer of the request's peers than c's own: the best, or NONE."""
    requests, tally, option = s.requests, s.seen.tally, s.now.option[c]
    first, end = (
        s.starts.slot_from[s.options.start_row[option]],
        s.starts.slot_from[s.options.start_row[option] + 1],
    )
    for peer in range(requests.peer_from[request], requests.peer_to[request]):
        student, own = requests.calendar_from[peer], section_of(s, s.attendance.choice[peer], kind)
        if student < requests.calendar_to[peer] and depends_on(s, peer, kind, c):
            for i in range(first, end):
                start = s.starts.slot_list[i]
                tally[start] += s.students.clash_price[student] * is_taken(
                    s, student, own, start, s.classes.length[c]
                )
    s.moves += requests.peer_to[request] - requests.peer_from[request]
    best, best_price, stranded = NONE, NEVER, tally[s.now.start[c]]
    for i in range(first, end):
        start = s.starts.slot_list[i]
        price = STRANDED_WEIGHT * tally[start] + likely_cost(s, c, option, start)
        if tally[start] < stranded and price < best_price and people_are_free(s, c, option, start):
            best, best_price = start, price
        tally[start] = 0
    return best


@optional(STUDENTS)
def relieve_stranded(s: State) -> None:
    """It starts from a student who has a clash, and is kept unless it breaks a hard rule."""
    requests = s.requests
    request = s.annealing.requests[random_below(s, s.annealing.request_count)]
    first, count = requests.choice_from[request], requests.choice_to[request] - requests.choice_from[request]
    combination = requests.choice_list[first + random_below(s, count)]
    kind = random_below(
        s, s.sections.combination_from[combination + 1] - s.sections.combination_from[combination]
    )
    section = section_of(s, combination, kind)
    c = s.sections.class_from[section] + random_below(
        s, s.sections.class_from[section + 1] - s.sections.class_from[section]
    )
    has_rivals = s.sections.rival_to[section] - s.sections.rival_from[section] > 1
    if count > MOST_CHOICES or not has_rivals or s.now.start[c] == NONE or s.blocks.next_class[c] != c:
        return
    start = best_start(s, request, kind, c)
    if start == NONE:
        return
    begin_chain(s)
    eject(s, c)
    if force_block(s, c, s.now.option[c], start, 1):
        undo(s, 0)
    else:
        close_chain(s, c, NONE, s.deferred_price >> 1)
