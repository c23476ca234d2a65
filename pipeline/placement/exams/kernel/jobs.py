"""The kernel's one entry point, and the loop of annealing."""

from pipeline.placement.exams.kernel.completion import complete, restore_best
from pipeline.placement.exams.kernel.moves import change_rooms, swap_sittings
from pipeline.placement.exams.kernel.state import ExamState
from pipeline.placement.exams.kernel.timing import save_best
from pipeline.placement.kernel.bits import random_bits
from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.state import NONE, THRESHOLDS

RESTORE, COMPLETE, ANNEAL = range(3)


@inlined
def anneal(s: ExamState, until: int) -> None:
    """Make moves until the cost is at its floor, or `s.moves` reaches `until`."""
    while s.moves < until and s.cost > s.floor:
        s.moves += 1
        bits = random_bits(s)  # separate stretches of them serve for the threshold, the move and the exam
        allowed, e = s.thresholds[bits & THRESHOLDS - 1], (bits >> 36) * s.exams.count >> 27
        if s.now.sitting[e] == NONE:
            continue
        if bits >> 12 & 255 < s.mix.room_share:
            change_rooms(s, e, allowed)
        else:
            swap_sittings(s, e, allowed)
        if s.cost < s.best_cost and s.moves - s.saved_at > 4 * s.exams.count:
            save_best(s)
    if s.cost < s.best_cost:
        save_best(s)


def work(s: ExamState, job: int, moves: int) -> None:
    """Do a job. Completing and annealing stop after about so many moves."""
    if job == ANNEAL:
        anneal(s, s.moves + moves)
    elif job == COMPLETE:
        complete(s, s.moves + moves)
    elif job == RESTORE:
        restore_best(s)
