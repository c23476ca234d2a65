"""A timetable in the kernel's numbers, as one search hands it to another."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pipeline.placement.arrays.problem import Problem
from pipeline.placement.kernel import jobs
from pipeline.placement.kernel.state import Best, Current, State

Work = Callable[[State, int, int], None]  # the compiled `jobs.work`
Layout = NDArray[np.int32]  # a row each of options, starts and venues, by class
START = 1  # that row
SAVES_NONE = -1  # as the best cost of a state: no timetable beats it
STRIPPED = ("options", "calendars", "relations", "students", "requests")  # what a bare term changes
BY_CALENDAR = ("now", "costs", "touched", "seen")  # those of a search that have arrays by calendar


def layout_of(timetable: Current | Best) -> Layout:
    """A copy."""
    return np.stack((timetable.option, timetable.start, timetable.venue))


def set_best(state: State, layout: Layout) -> None:
    """The best timetable's cost is left as it was."""
    state.best.option[:], state.best.start[:], state.best.venue[:] = layout


def change_term(work: Work, state: State, problem: Problem) -> None:
    """Go on with the timetable in hand, in the bare form of its term or in the whole one again."""
    layout, fresh = layout_of(state.now), problem.fresh_state(0, 0)
    for name in STRIPPED + BY_CALENDAR:
        setattr(state, name, getattr(fresh, name))
    lay_out(work, state, layout)


def lay_out(work: Work, state: State, layout: Layout) -> None:
    """Make it the timetable in hand, as far as it fits."""
    best = layout_of(state.best)
    set_best(state, layout)
    work(state, jobs.RESTORE, 0)
    set_best(state, best)
