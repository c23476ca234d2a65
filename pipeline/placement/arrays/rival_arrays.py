"""Which classes share people, for the terms that `kernel/rivalry.py` is for."""

import numpy as np

from pipeline.placement.kernel.term_structs import (
    Calendars,
    Classes,
    Grid,
    Options,
    Relations,
    Rivals,
    Venues,
)

MOST_CLASSES = 8192
FEWEST_PEOPLE = 12  # calendars of the average class


def rivals_of(
    grid: Grid, classes: Classes, options: Options, calendars: Calendars, relations: Relations, venues: Venues
) -> Rivals:
    """Empty unless looking through a slot's rooms is quicker than through a class's people."""
    people = len(options.calendar_list) / max(1, classes.count)
    is_plain = grid.layers == 1 and len(options.layers) == classes.count and (classes.length == 1).all()
    rooms_are_alike = not (
        calendars.room_price.any() or relations.room_price.any() or venues.count > venues.rooms + 1
    )
    is_crowded = people >= max(FEWEST_PEOPLE, venues.rooms / 2) and classes.count <= MOST_CLASSES
    if not (is_plain and rooms_are_alike and is_crowded and venues.rooms):
        return Rivals.zeros(words=0, bits=0)
    from scipy.sparse import csr_array

    entries = (np.ones(len(options.calendar_list), bool), options.calendar_list, options.calendar_from)
    attends, words = csr_array(entries, (classes.count, calendars.count)), -(-classes.count // 32)
    share = np.zeros((classes.count, 32 * words), bool)
    share[:, : classes.count] = (attends @ attends.T).toarray()
    return Rivals(words=words, bits=np.packbits(share, axis=1, bitorder="little").view("<i4"))
