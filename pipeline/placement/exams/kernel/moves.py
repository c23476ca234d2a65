"""The moves of annealing. Each is kept if the cost rises by at most `allowed`, and none unplaces an exam."""

from pipeline.placement.exams.kernel.seating import (
    book,
    cell_of,
    copy_pieces,
    plan,
    plan_whole,
    release,
    seats_for,
)
from pipeline.placement.exams.kernel.state import ExamState
from pipeline.placement.exams.kernel.timing import enter, time_cost
from pipeline.placement.kernel.bits import random_below, random_bits
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.state import HARD, NEVER, NONE

EDGES_IN_A_SCAN = 32  # so many count as a move


@inlined
def enlist(s: ExamState, e: int) -> None:
    chain = s.chain
    if chain.seen[e] != chain.stamp:
        chain.seen[e] = chain.stamp
        chain.rank[e] = chain.count
        chain.exam[chain.count] = e
        chain.count += 1


@inlined
def begin_chain(s: ExamState, e: int) -> None:
    s.chain.stamp += 1
    s.chain.count = 0
    enlist(s, e)


@inlined
def draw_held(s: ExamState, at: int) -> int:
    """Any exam of a sitting that has some."""
    return s.occupancy.held[at * s.exams.count + random_below(s, s.occupancy.held_count[at])]


@inlined
def scan_edges(s: ExamState, e: int, old: int, new: int) -> int:
    """Enlist whoever is in the way of e at its new sitting. NEVER if one of those is at a third.

    `gain` takes all others to stay. This gives what it is out by, for the exams earlier in the chain.
    """
    edges, chain, sittings = s.edges, s.chain, s.exams.sittings
    correction = blockers = 0
    s.moves += (edges.edge_from[e + 1] - edges.edge_from[e]) // EDGES_IN_A_SCAN
    for edge in range(edges.edge_from[e], edges.edge_from[e + 1]):
        other = edges.other[edge]
        its_old = s.now.sitting[other]
        if its_old != old and its_old != new:
            continue
        was, will_be = (edges.first_row[edge] + old) * sittings, (edges.first_row[edge] + new) * sittings
        if edges.forbidden[will_be + its_old]:
            blockers += 1
            enlist(s, other)
        if chain.seen[other] == chain.stamp and chain.rank[other] < chain.rank[e]:
            its_new, price = old + new - its_old, edges.price
            if edges.forbidden[will_be + its_new]:
                return NEVER
            both = price[will_be + its_new] + price[was + its_old]
            correction += edges.times[edge] * (both - price[will_be + its_old] - price[was + its_new])
    return correction if blockers == s.occupancy.blocked[e * sittings + new] else NEVER


@inlined
def build_chain(s: ExamState, here: int, there: int) -> tuple[int, int]:
    """Gives the change in all but the rooms' cost, or NEVER; and the most that other rooms could save."""
    chain, sittings = s.chain, s.exams.sittings
    rank = change = room_bound = 0
    while rank < chain.count:
        e = chain.exam[rank]
        old = s.now.sitting[e]
        new = here + there - old
        if s.exams.time_price[e * sittings + new] >= HARD or chain.count > s.mix.longest_chain:
            return NEVER, 0
        if rank or s.occupancy.blocked[e * sittings + new]:
            correction = scan_edges(s, e, old, new)
            if correction == NEVER:
                return NEVER, 0
            change += correction
        change += time_cost(s, e, new) - time_cost(s, e, old)
        room_bound += s.occupancy.room_price[e] - s.rooms.least_price[e]
        room_bound += s.now.count[e] * (s.rooms.mixing_price & HARD - 1)
        rank += 1
    return change, room_bound


@compiled
def release_chain(s: ExamState) -> int:
    """Give up its exams' seats, having sorted them largest first. Gives the change in cost."""
    chain, change = s.chain, 0
    for rank in range(chain.count):
        e, to = chain.exam[rank], rank
        while to and s.exams.seats[chain.exam[to - 1]] < s.exams.seats[e]:
            chain.exam[to] = chain.exam[to - 1]
            to -= 1
        chain.exam[to] = e
        copy_pieces(s, e, s.now, s.before)
        change += release(s, e)
    s.moves += 2 * chain.count
    return change


@compiled
def restore_chain(s: ExamState, booked: int) -> None:
    """Put its exams back, of which the first so many hold seats."""
    for rank in range(booked):
        release(s, s.chain.exam[rank])
    for rank in range(s.chain.count):
        copy_pieces(s, s.chain.exam[rank], s.before, s.now)
        book(s, s.chain.exam[rank])


@compiled
def finish_swap(s: ExamState, both: int, change: int, allowed: int) -> None:
    """Seat the chain's exams at their new sittings, which with their old add up to `both`."""
    chain, booked = s.chain, 0
    change += release_chain(s)
    while booked < chain.count and change <= allowed:
        e = chain.exam[booked]
        if not plan(s, e, both - s.before.sitting[e]):
            break
        change += book(s, e)
        booked += 1
    if booked < chain.count or change > allowed:
        restore_chain(s, booked)
        return
    s.cost += change
    for rank in range(chain.count):
        e = chain.exam[rank]
        enter(s, e, s.before.sitting[e], -1)
        enter(s, e, s.now.sitting[e], 1)


@inlined
def swap_sittings(s: ExamState, e: int, allowed: int) -> None:
    """Draw another sitting for e, and exchange the two along a Kempe chain, which may be e alone."""
    exams, mix, bits = s.exams, s.mix, random_bits(s)
    first, count = exams.sitting_from[e], exams.sitting_from[e + 1] - exams.sitting_from[e]
    here, there = s.now.sitting[e], exams.sitting_list[first + ((bits >> 40) * count >> 23)]
    is_crowded = s.occupancy.blocked[e * exams.sittings + there] > mix.few_blockers
    if here == there or (is_crowded and bits & 255 >= mix.crowded_share):
        return
    begin_chain(s, e)
    if bits >> 8 & 255 < mix.exchange_share and s.occupancy.held_count[there]:
        enlist(s, draw_held(s, there))
    change, room_bound = build_chain(s, here, there)
    if change - room_bound <= allowed:
        finish_swap(s, here + there, change, allowed)


@compiled
def change_rooms(s: ExamState, e: int, allowed: int) -> None:
    """Give e a room drawn at random. Half the time another exam of its sitting is seated afresh after it."""
    rooms, chain, at = s.rooms, s.chain, s.now.sitting[e]
    if s.now.count[e] == 0:
        return
    fitting = rooms.place_to[e] - rooms.fit_from[e]
    wanted = rooms.fit_from[e] + random_below(s, fitting) if fitting else NONE
    begin_chain(s, e)
    if random_bits(s) & 1:
        enlist(s, draw_held(s, at))
    other = chain.exam[chain.count - 1]
    change, booked = release_chain(s), 0
    chain.exam[0] = e
    chain.exam[chain.count - 1] = other
    while booked < chain.count:
        e = chain.exam[booked]
        if not booked and wanted != NONE and seats_for(s, e, cell_of(s, at, wanted)) >= s.exams.seats[e]:
            plan_whole(s, e, wanted)
        elif not plan(s, e, at):
            break
        change += book(s, e)
        booked += 1
    if booked == chain.count and change <= allowed:
        s.cost += change
    else:
        restore_chain(s, booked)
