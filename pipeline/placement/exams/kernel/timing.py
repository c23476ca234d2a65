"""Entering an exam's sitting in the tables of its neighbours, and saving the best timetable."""

from pipeline.placement.exams.kernel.seating import book, copy_pieces, release
from pipeline.placement.exams.kernel.state import ExamState
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.state import NONE

EDGES_IN_A_MOVE = 4


@inlined
def time_cost(s: ExamState, e: int, at: int) -> int:
    """What an exam costs at a sitting, with all others where they are; rooms aside."""
    return s.exams.time_price[e * s.exams.sittings + at] + s.occupancy.gain[e * s.exams.sittings + at]


@compiled
def enter(s: ExamState, e: int, at: int, sign: int) -> None:
    """Have the exam count at this sitting, or with sign -1 no longer."""
    edges, occupancy, sittings = s.edges, s.occupancy, s.exams.sittings
    for edge in range(edges.edge_from[e], edges.edge_from[e + 1]):
        row, theirs, times = (
            edges.first_row[edge] + at,
            edges.other[edge] * sittings,
            sign * edges.times[edge],
        )
        for there in range(edges.price_from[row], edges.price_to[row]):
            occupancy.gain[theirs + there] += times * edges.price[row * sittings + there]
        for there in range(edges.forbidden_from[row], edges.forbidden_to[row]):
            occupancy.blocked[theirs + there] += sign * edges.forbidden[row * sittings + there]
    s.moves += (edges.edge_from[e + 1] - edges.edge_from[e]) // EDGES_IN_A_MOVE
    last = occupancy.held_count[at] + min(0, sign)
    occupancy.held_count[at] += sign
    if sign < 0:
        e, last = occupancy.held[at * s.exams.count + last], occupancy.held_at[e]
    occupancy.held[at * s.exams.count + last] = e
    occupancy.held_at[e] = last


@inlined
def place(s: ExamState, e: int) -> None:
    """An exam whose sitting and pieces are planned."""
    s.cost += time_cost(s, e, s.now.sitting[e]) + book(s, e)
    enter(s, e, s.now.sitting[e], 1)
    s.missing -= 1


@inlined
def take_off(s: ExamState, e: int) -> None:
    enter(s, e, s.now.sitting[e], -1)
    s.cost += release(s, e) - time_cost(s, e, s.now.sitting[e])
    s.now.sitting[e] = NONE
    s.missing += 1


@compiled
def save_best(s: ExamState) -> None:
    for e in range(s.exams.count):
        copy_pieces(s, e, s.now, s.best)
    s.best_cost = s.cost
    s.best_missing = s.missing
    s.saved_at = s.moves
