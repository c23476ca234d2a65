"""The kernel's one entry point. With one, the code that jobs share is compiled once."""

from pipeline.placement.kernel.annealing import anneal
from pipeline.placement.kernel.completion import clear_breaches, complete, restore_best
from pipeline.placement.kernel.costs import recount
from pipeline.placement.kernel.rules.amounts import tabulate_days
from pipeline.placement.kernel.sectioning import recount_students, save_with_sections
from pipeline.placement.kernel.state import State
from pipeline.placement.kernel.supports import forbid_unsupported

TABULATE, RESTORE, CLEAR_BREACHES, COMPLETE, RECOUNT, ANNEAL, PRUNE = range(7)


def work(s: State, job: int, moves: int) -> None:
    """Do a job. Completing and annealing stop after about so many moves."""
    if job == ANNEAL:
        anneal(s, s.moves + moves)
    elif job == COMPLETE:
        complete(s, s.moves + moves)
    elif job == RECOUNT:
        for_students = recount_students(s) if s.students.count or s.requests.count else 0
        recount(s)
        s.costs.total += for_students
        if s.costs.total < s.best.cost and not s.improving.ignores_room_relations:
            save_with_sections(s)
    elif job == RESTORE:
        restore_best(s)
    elif job == CLEAR_BREACHES:
        clear_breaches(s)
    elif job == TABULATE:
        tabulate_days(s)
    elif job == PRUNE:
        forbid_unsupported(s)
