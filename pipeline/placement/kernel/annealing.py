"""Improving a timetable: draw a rise in cost that would be accepted, then a class, then a move."""

from pipeline.placement.kernel.attendance import has_a_clash
from pipeline.placement.kernel.bits import random_bits, rarely
from pipeline.placement.kernel.booking import busy_on, first_class, is_frozen, is_perturbed, without
from pipeline.placement.kernel.costs import first_visit
from pipeline.placement.kernel.jit import STUDENTS, compiled, inlined, optional
from pipeline.placement.kernel.moves.change_sections import change_sections
from pipeline.placement.kernel.moves.change_teachers import change_teachers
from pipeline.placement.kernel.moves.eject_and_reinsert import eject_and_reinsert
from pipeline.placement.kernel.moves.pass_on import pass_on
from pipeline.placement.kernel.moves.relieve_stranded import relieve_stranded
from pipeline.placement.kernel.moves.swap_rooms import swap_rooms
from pipeline.placement.kernel.moves.swap_times import swap_times
from pipeline.placement.kernel.overlaps import sketch_class
from pipeline.placement.kernel.rules.amounts import price_day
from pipeline.placement.kernel.rules.set_rules import members_of
from pipeline.placement.kernel.sectioning import is_resectioned, save_with_sections
from pipeline.placement.kernel.state import NONE, THRESHOLDS, State
from pipeline.placement.parameters import ALWAYS

REFOCUS_EVERY = 8  # moves for each class
REQUESTS_IN_A_CLASS = 8  # so many take as long to save, or to look over


@inlined
def add_to_focus(s: State, c: int) -> None:
    if s.now.start[c] != NONE and not is_frozen(s, c) and first_visit(s, c):
        s.annealing.focus[s.annealing.focus_count] = c
        s.annealing.focus_count += 1


@inlined
def focus_on_costs(s: State, least: int) -> None:
    """List the classes that have a part in a cost of `least` or more."""
    costs = s.costs
    for c in range(s.classes.count):
        if costs.start[c] + costs.venue[c] - s.floors.venue[c] >= least:
            add_to_focus(s, c)
    for calendar in range(s.calendars.exclusive):
        for day in range(s.grid.days if costs.days[calendar] + costs.week[calendar] >= least else 0):
            busy = busy_on(s, calendar, day)
            if costs.week[calendar] < least and price_day(s, calendar, day, busy) < least:
                continue
            while busy:
                c = first_class(s, calendar, day, busy)
                add_to_focus(s, c)
                busy = without(s, busy, c)
    for relation in range(s.relations.count):
        if costs.relation[relation] >= least:
            first, end = members_of(s, relation)
            for i in range(first, end):
                add_to_focus(s, s.relations.member_list[i])


@optional(STUDENTS)
def focus_on_clashes(s: State) -> None:
    """List the classes at which some student has a clash, and those students' requests."""
    requests, annealing = s.requests, s.annealing
    for c in range(s.classes.count):
        if s.now.start[c] != NONE and has_a_clash(s, c):
            add_to_focus(s, c)
    annealing.request_count = 0
    for request in range(requests.count):
        missed = 0
        for calendar in range(requests.calendar_from[request], requests.calendar_to[request]):
            missed += s.attendance.missed[calendar]
        if missed or is_resectioned(s, request):
            annealing.requests[annealing.request_count] = request
            annealing.request_count += 1


@optional(STUDENTS)
def focus_on_large_classes(s: State) -> None:
    """List those with more students at stake than the mean: the others find their places easily."""
    prices, total = s.overlaps.own_price, 0
    for c in range(s.classes.count):
        total += prices[s.classes.assignment[c]]
    for c in range(s.classes.count):
        if prices[s.classes.assignment[c]] * s.classes.count >= total:
            add_to_focus(s, c)


@inlined
def refocus(s: State) -> None:
    """List the classes near a cost that matters at this temperature; when mending, the perturbed ones."""
    s.seen.stamp += 1
    s.annealing.focus_count = 0
    if s.improving.is_sketching:
        focus_on_large_classes(s)
        return
    if s.students.count:
        focus_on_clashes(s)
    if not s.kept.exists:
        focus_on_costs(s, max(1, 2 * s.improving.temperature))
        return
    for c in range(s.classes.count):
        if is_perturbed(s, c):
            add_to_focus(s, c)


@inlined
def draw_class(s: State, bits: int) -> int:
    annealing, share = s.annealing, bits >> 36  # of 2**27
    if bits >> 12 & 255 < s.improving.focus_share and annealing.focus_count:
        return annealing.focus[share * annealing.focus_count >> 27]
    if rarely(annealing.own_count):
        return annealing.own[share * annealing.own_count >> 27]
    return share * s.classes.count >> 27


@inlined
def is_provisional(s: State) -> bool:
    """Whether the timetable in hand may not be saved, whatever it costs."""
    return (s.improving.is_sketching | s.improving.ignores_room_relations | s.absent.count) != 0


@compiled
def anneal(s: State, until: int) -> None:
    """Make moves until the cost is at its floor, or `s.moves` reaches `until`."""
    mix = s.improving
    chains_until = s.moves + (until - s.moves) * mix.ejection_chain_share // ALWAYS
    refocus_at, size = s.moves, s.classes.count + s.requests.count // REQUESTS_IN_A_CLASS
    for c in range(s.classes.count if mix.is_sketching else 0):
        sketch_class(s, c)
    while s.moves < until and (s.costs.total > s.floors.total or is_provisional(s)):
        if mix.focus_share and s.moves >= refocus_at:
            refocus(s)
            refocus_at = s.moves + REFOCUS_EVERY * size
        s.moves += 1
        bits = random_bits(s)  # separate stretches of them serve for the threshold, the class and the move
        allowed = s.annealing.thresholds[bits & THRESHOLDS - 1]
        c = draw_class(s, bits)
        kind = bits >> 28 & 255
        if rarely(mix.section_share) and kind < mix.section_share:
            if bits >> 12 & (64 * ALWAYS - 1) < mix.relief_share and s.annealing.request_count:
                relieve_stranded(s)
            else:
                change_sections(s, allowed)
        elif rarely(mix.returning_share) and s.absent.count and kind < mix.returning_share:
            pass_on(s, NONE, allowed)
        elif s.now.start[c] == NONE:
            continue
        elif rarely(mix.leaving_share) and kind >= ALWAYS - mix.leaving_share:
            pass_on(s, c, allowed)
        elif s.moves <= chains_until:
            if rarely(s.teams.exist) and s.teams.next_tied[c] != NONE and bits >> 20 & 1:
                change_teachers(s, c, allowed)
            else:
                eject_and_reinsert(s, c, allowed)
        elif bits >> 20 & 255 < mix.room_swap_share:
            swap_rooms(s, c, allowed)
        else:
            swap_times(s, c, allowed)
        if s.costs.total < s.best.cost and s.moves - s.best.saved_at > size and not is_provisional(s):
            save_with_sections(s)
    if s.costs.total < s.best.cost and not is_provisional(s):
        save_with_sections(s)
