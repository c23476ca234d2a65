"""Which classes share people, for the terms that `kernel/rivalry.py` is for."""

from typing import TYPE_CHECKING

import numpy as np

from pipeline.placement.kernel.state import HARD
from pipeline.placement.kernel.term_structs import (
    Rivals,
)

if TYPE_CHECKING:
    from pipeline.placement.arrays.problem import Problem

MOST_CLASSES = 8192
FEWEST_PEOPLE = 12  # calendars of the average class


def rivals_of(problem: "Problem") -> Rivals:
    """Empty unless looking through a slot's rooms is quicker than through a class's people."""
    classes, options, calendars, venues = problem.classes, problem.options, problem.calendars, problem.venues
    people = len(options.calendar_list) / max(1, classes.count)
    is_crowded = people >= max(FEWEST_PEOPLE, venues.rooms / 2) and classes.count <= MOST_CLASSES
    is_plain = (
        problem.grid.layers == 1 and len(options.layers) == classes.count and (classes.length == 1).all()
    )
    in_real_rooms = len(problem.domains.venue_list) > 0 and problem.domains.venue_list.max() < venues.rooms
    rooms_matter = calendars.room_price.any() or problem.relations.room_price.any()
    if not (is_crowded and is_plain and in_real_rooms) or rooms_matter or HARD in problem.rules.weight:
        return Rivals.zeros(words=0, bits=0)
    from scipy.sparse import csr_array

    entries = (np.ones(len(options.calendar_list), bool), options.calendar_list, options.calendar_from)
    attends, words = csr_array(entries, (classes.count, calendars.count)), -(-classes.count // 32)
    share = np.zeros((classes.count, 32 * words), bool)
    share[:, : classes.count] = (attends @ attends.T).toarray()
    return Rivals(words=words, bits=np.packbits(share, axis=1, bitorder="little").view("<i4"))
