"""An estimate of the students' clashes from the classes alone, for *sketching* a timetable.

Once students have fitted their sections round a large class, moving it makes many clashes at once, and it
stays where it happened to be. So annealing first places the classes by a table of how many students each two
assignments are likely to share, and only then looks at the students themselves.
"""

from pipeline.placement.kernel.bits import lowest_bit, random_below
from pipeline.placement.kernel.jit import STUDENTS, inlined, optional
from pipeline.placement.kernel.state import NONE, State


@inlined
def row_of(s: State, layer: int, slot: int) -> int:
    return (layer * s.grid.slots + slot) * s.overlaps.assignments


@inlined
def likely_cost(s: State, c: int, option: int, start: int) -> int:
    """What a class's students would pay at this start, with all other classes where the table has them."""
    sketch, assignment, length = s.sketch, s.classes.assignment[c], s.classes.length[c]
    layers, cost = s.options.layers[option], 0
    while layers:
        layer = lowest_bit(layers)
        holds_itself = sketch.start[c] != NONE and s.options.layers[sketch.option[c]] >> layer & 1
        for slot in range(start, start + length):
            price = sketch.price[row_of(s, layer, slot) + assignment]
            if holds_itself and sketch.start[c] <= slot < sketch.start[c] + length:
                price -= s.overlaps.own_price[assignment]
            cost += price * s.overlaps.layer_weeks[layer]
        layers &= layers - 1
    return cost


@inlined
def likely_change(s: State, c: int, option: int, start: int) -> int:
    return likely_cost(s, c, option, start) - likely_cost(s, c, s.sketch.option[c], s.sketch.start[c])


@optional(STUDENTS)
def likely_start(s: State, c: int, allowed: int) -> int:
    """Any other start at which the estimate rises by at most `allowed`; else the class's own."""
    option, here = s.now.option[c], s.now.start[c]
    row, most = s.options.start_row[option], likely_cost(s, c, option, here) + allowed
    chosen, found = here, 0
    for i in range(s.starts.slot_from[row], s.starts.slot_from[row + 1]):
        start = s.starts.slot_list[i]
        if likely_cost(s, c, option, start) <= most and start != here:
            found += 1
            chosen = start if random_below(s, found) == 0 else chosen
    return chosen


@inlined
def add_to_table(s: State, c: int, sign: int) -> None:
    overlaps, sketch, assignment = s.overlaps, s.sketch, s.classes.assignment[c]
    first, end = overlaps.neighbour_from[assignment], overlaps.neighbour_from[assignment + 1]
    layers = s.options.layers[sketch.option[c]] if sketch.start[c] != NONE else 0
    while layers:
        for slot in range(sketch.start[c], sketch.start[c] + s.classes.length[c]):
            row = row_of(s, lowest_bit(layers), slot)
            for i in range(first, end):
                sketch.price[row + overlaps.neighbour_list[i]] += sign * overlaps.neighbour_price[i]
            s.moves += (end - first) >> 8
        layers &= layers - 1


@optional(STUDENTS)
def sketch_class(s: State, c: int) -> None:
    """Bring the table up to where a class is now."""
    sketch, now = s.sketch, s.now
    if sketch.start[c] != now.start[c] or sketch.option[c] != now.option[c]:
        add_to_table(s, c, -1)
        sketch.option[c] = now.option[c]
        sketch.start[c] = now.start[c]
        add_to_table(s, c, 1)
