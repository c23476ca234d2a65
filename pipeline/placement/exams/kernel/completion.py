"""Reaching a complete timetable: force an exam in where least must make way, and learn from the conflicts."""

from pipeline.placement.exams.kernel.seating import cell_of, plan, plan_as_in
from pipeline.placement.exams.kernel.state import ExamState
from pipeline.placement.exams.kernel.timing import place, save_best, take_off, time_cost
from pipeline.placement.kernel.bits import random_below
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.state import HARD, NEVER, NONE
from pipeline.placement.parameters import EJECTION_UNIT, KEPT_EJECTION_COST

TABU_COST, TABU_TENURE = 1 << 20, 4
FADE_INTERVAL = 40  # steps for each exam, after which learned weights lose a quarter
MOVES_IN_A_STEP = 16


@inlined
def ejection_cost(s: ExamState, e: int) -> int:
    cost = EJECTION_UNIT + s.waiting.weight[e]
    if s.is_mending and s.now.sitting[e] == s.kept.sitting[e]:
        cost += KEPT_EJECTION_COST
    return cost + TABU_COST * (s.waiting.placed_at[e] > s.waiting.steps)


@inlined
def eject(s: ExamState, e: int) -> None:
    take_off(s, e)
    s.waiting.exam[s.waiting.count] = e
    s.waiting.count += 1


@inlined
def weigh_blockers(s: ExamState, e: int) -> None:
    """By sitting: the ejection cost of the exams that a hard rule would put in the way."""
    edges, sittings = s.edges, s.exams.sittings
    for at in range(sittings):
        s.waiting.by_sitting[at] = 0
    for edge in range(edges.edge_from[e], edges.edge_from[e + 1]):
        other = edges.other[edge]
        if s.now.sitting[other] != NONE:
            row, cost = edges.mirror[edge] + s.now.sitting[other], ejection_cost(s, other)
            for at in range(edges.forbidden_from[row], edges.forbidden_to[row]):
                s.waiting.by_sitting[at] += cost * edges.forbidden[row * sittings + at]


@compiled
def room_to_clear(s: ExamState, e: int, at: int) -> int:
    """The room that could seat it whole for the least ejection cost, which is left in `by_room`; or NONE."""
    occupancy, rooms, costs = s.occupancy, s.rooms, s.waiting.by_room
    for room in range(rooms.count):
        costs[room] = 0
    for i in range(occupancy.held_count[at]):
        other = occupancy.held[at * s.exams.count + i]
        for piece in range(rooms.piece_from[other], rooms.piece_from[other] + s.now.count[other]):
            costs[rooms.room_list[s.now.place[piece]]] += ejection_cost(s, other)
    best = NONE
    for fitting in range(rooms.fit_from[e], rooms.place_to[e]):
        room, cell = rooms.room_list[fitting], cell_of(s, at, fitting)
        if occupancy.capacity[cell] < s.exams.seats[e]:
            continue
        if 0 <= occupancy.free[cell] < s.exams.seats[e] and not s.exams.alone[e]:  # only some need go
            short, taken = (
                s.exams.seats[e] - occupancy.free[cell],
                occupancy.capacity[cell] - occupancy.free[cell],
            )
            costs[room] = max(costs[room] * short // taken, costs[room] // occupancy.exams[cell])
        if best == NONE or costs[room] < costs[best]:
            best = room
    return best


@inlined
def holds(s: ExamState, other: int, e: int, room: int) -> bool:
    """Whether an exam has a piece in this room, or with NONE in any that suits e."""
    rooms = s.rooms
    for piece in range(rooms.piece_from[other], rooms.piece_from[other] + s.now.count[other]):
        held = rooms.room_list[s.now.place[piece]]
        for suiting in range(rooms.place_from[e], rooms.place_to[e]):
            if rooms.room_list[suiting] == held and room in (NONE, held):
                return True
    return False


@inlined
def make_room(s: ExamState, e: int, at: int) -> bool:
    """Eject exams until it can be planned at this sitting."""
    room = room_to_clear(s, e, at)
    while not plan(s, e, at):
        victim, victim_rank = NONE, NEVER
        for i in range(s.occupancy.held_count[at]):
            other = s.occupancy.held[at * s.exams.count + i]
            rank = ejection_cost(s, other) * (8 + random_below(s, 8))
            if rank < victim_rank and holds(s, other, e, room):
                victim, victim_rank = other, rank
        if victim == NONE:
            return False
        eject(s, victim)
    return True


@inlined
def choose_sitting(s: ExamState, e: int) -> int:
    """The one with the least ejection cost, with noise. Of those that eject nobody, the cheapest."""
    exams, best, best_price = s.exams, NONE, NEVER
    weigh_blockers(s, e)
    first, count = exams.sitting_from[e], exams.sitting_from[e + 1] - exams.sitting_from[e]
    turn = random_below(s, count)
    for i in range(count):
        at = exams.sitting_list[first + (turn + i) % count]
        cost = s.waiting.by_sitting[at]
        price = HARD + (cost + random_below(s, 2 * EJECTION_UNIT)) if cost else time_cost(s, e, at)
        if price < best_price and not plan(s, e, at):
            room = room_to_clear(s, e, at)
            cost += s.waiting.by_room[room] if room != NONE else 4 * EJECTION_UNIT
            price = HARD + cost + random_below(s, 2 * EJECTION_UNIT)
        if price < best_price:
            best, best_price = at, price
    s.now.sitting[e] = NONE
    return best


@inlined
def force(s: ExamState, e: int) -> None:
    edges, waiting, before = s.edges, s.waiting, s.waiting.count
    at = choose_sitting(s, e)
    for edge in range(edges.edge_from[e], edges.edge_from[e + 1]):
        there = s.now.sitting[edges.other[edge]]
        if there != NONE and edges.forbidden[(edges.first_row[edge] + at) * s.exams.sittings + there]:
            eject(s, edges.other[edge])
    if make_room(s, e, at):
        place(s, e)
    else:
        s.now.sitting[e] = NONE
        waiting.exam[waiting.count] = e
        waiting.count += 1
    waiting.steps += 1
    if waiting.count > before:
        waiting.placed_at[e] = waiting.steps + 1 + random_below(s, TABU_TENURE)
        waiting.weight[e] += 1
        waiting.conflicts[e] += 1
    if waiting.steps % (FADE_INTERVAL * s.exams.count) == 0:
        for other in range(s.exams.count):
            waiting.weight[other] = waiting.weight[other] * 3 // 4


@inlined
def next_exam(s: ExamState) -> int:
    """Each has a first try before the ejected have their turns. NONE when nothing is left."""
    waiting = s.waiting
    while waiting.taken_up < s.exams.order_count:
        e = s.exams.order[waiting.taken_up]
        waiting.taken_up += 1
        if s.now.sitting[e] == NONE and waiting.placed_at[e] == NONE:
            waiting.placed_at[e] = 0
            return e
    if waiting.count == 0:
        return NONE
    at = random_below(s, waiting.count)
    e = waiting.exam[at]
    waiting.count -= 1
    waiting.exam[at] = waiting.exam[waiting.count]
    return e


@compiled
def complete(s: ExamState, until: int) -> None:
    """Take steps until every exam is placed, or `s.moves` reaches `until`."""
    while s.moves < until:
        e = next_exam(s)
        if e == NONE:
            break
        s.moves += MOVES_IN_A_STEP
        force(s, e)
        if s.missing < s.best_missing and s.waiting.taken_up == s.exams.order_count:
            save_best(s)
    if s.missing < s.best_missing:
        save_best(s)


@compiled
def restore_best(s: ExamState) -> None:
    """Lay out the saved timetable, as far as it fits: a kept one may not. An exam may change its rooms."""
    for e in range(s.exams.count):
        if s.now.sitting[e] != NONE:
            take_off(s, e)
    for may_change_rooms in range(2):
        for e in range(s.exams.count):
            at = s.best.sitting[e]
            if s.now.sitting[e] != NONE or not 0 <= at < s.exams.sittings:
                continue
            cell = e * s.exams.sittings + at
            if s.exams.time_price[cell] >= HARD or s.occupancy.blocked[cell]:
                continue
            if plan(s, e, at) if may_change_rooms else plan_as_in(s, e, s.best):
                place(s, e)
                s.waiting.placed_at[e] = 0
            else:
                s.now.sitting[e] = NONE
    save_best(s)
