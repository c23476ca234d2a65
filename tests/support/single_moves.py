"""Making the kernel's moves one at a time, from a timetable that a test chooses."""

from collections import defaultdict
from dataclasses import replace
from itertools import count

from pipeline.matrices.extract import extract
from pipeline.model.timetable import Placement
from pipeline.placement.editions import Edition
from pipeline.placement.kernel import jobs
from pipeline.placement.kernel.state import HARD
from pipeline.placement.parameters import ALWAYS
from pipeline.placement.search import Engine

SWAP_TIMES = {"ejection_chain_share": 0, "room_swap_share": 0, "wide_share": 0, "new_room_share": 0}
SWAP_ROOMS = {"ejection_chain_share": 0, "room_swap_share": ALWAYS}
EJECT_AND_REINSERT = {"ejection_chain_share": ALWAYS}
ANY_RISE = HARD // 4
TRIES = 400


def timetable_of(text):
    """`a 0 R0; b 1 R0 odd`: each class's assignment, period of the first day, room, and perhaps weeks."""
    rows = [[*row.split(), "all"] for row in text.split(";")]
    numbers = defaultdict(count)
    return tuple(
        Placement(name, next(numbers[name]), 0, int(period), weeks, room)
        for name, period, room, weeks, *_ in rows
    )


def text_of(timetable):
    rows = sorted(f"{one.assignment} {one.period} {one.room} {one.weeks}" for one in timetable)
    return "; ".join(row.removesuffix(" all") for row in rows)


def neighbours(term, text, move, **parameters):
    """Every other timetable that one such move makes of this one, as text."""
    return set(tries_that_move(term, text, move, **parameters))


def tries_that_move(term, text, move, allowed=ANY_RISE, **parameters):
    """The new timetable from each of many seeds with which one such move changes this one."""
    matrices, timetable = extract(term), timetable_of(text)
    engine = Engine(matrices, (), print).in_edition(Edition())
    given = Engine(matrices, timetable, print).problem.kept
    found = []
    for seed in range(TRIES):
        state = engine.problem.fresh_state(seed * 7919, engine.tuning.breach_price)
        for name in ("option", "start", "venue"):
            getattr(state.best, name)[:] = getattr(given, name)
        engine.work(state, jobs.RESTORE, 0)
        engine.work(state, jobs.RECOUNT, 0)
        assert text_of(engine.problem.timetable(state.now)) == text
        state.floors.total = -1
        state.improving = replace(engine.tuning.annealing(1), **move | parameters)
        state.annealing.thresholds[:] = allowed
        engine.work(state, jobs.ANNEAL, 1)
        found.append(text_of(engine.problem.timetable(state.now)))
    return [one for one in found if one != text]
