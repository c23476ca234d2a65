"""How many students each two assignments are likely to share, as a price on their overlapping."""

from collections import defaultdict

import numpy as np

from pipeline.matrices.extract import Matrices
from pipeline.placement.arrays.packing import Scale
from pipeline.placement.kernel.term_structs import Overlaps
from pipeline.rules.catalogue import CATALOGUE

# A clash that no choice of sections can mend counts so many times. Those classes then settle first, among
# themselves: the blur of all the likely clashes would hide the few places that are free of sure ones.
SURE_WEIGHT = 40
UNAVOIDED = 0.3  # of the clashes that a section picked at random would have, once the student may choose
NEGLIGIBLE = 0.05  # of one clash
LARGEST_TABLE = 1 << 25  # assignments x layers x slots


def overlaps_of(matrices: Matrices, scale: Scale, is_wanted: bool) -> Overlaps:
    """Empty unless some student's clashes have a weight."""
    count, weeks = len(matrices.classes_in), [layer.bit_count() for layer in matrices.layers]
    prices = _clash_prices(matrices, scale)
    if not (is_wanted and prices) or count * len(weeks) * matrices.slots > LARGEST_TABLE:
        empty = dict.fromkeys(("own_price", "neighbour_from", "neighbour_list", "neighbour_price"), 0)
        return Overlaps.zeros(assignments=0, layer_weeks=weeks, **empty)
    from scipy.sparse import coo_array, diags_array

    def shared(cells: list[tuple[int, int, float]]) -> coo_array:
        assignments, students, chances = np.array(cells, float).reshape(-1, 3).T
        shape = (count, len(matrices.term.students))
        attends = coo_array((chances, (assignments.astype(int), students.astype(int))), shape).tocsr()
        return attends @ diags_array([float(prices.get(n, 0)) for n in range(shape[1])]) @ attends.T

    in_sections, with_group = _chances(matrices)
    sure = [cell for cell in in_sections if cell[2] == 1]
    table = shared(in_sections + with_group) + (SURE_WEIGHT - 1) * shared(sure + with_group)
    table = (
        table - SURE_WEIGHT * shared(with_group)
    ).tocsr()  # two classes of a group are no student's clash
    table.data = np.rint(table.data) * (table.data >= NEGLIGIBLE * min(prices.values()))
    table.eliminate_zeros()
    table.sort_indices()
    return Overlaps(
        assignments=count,
        layer_weeks=weeks,
        own_price=table.diagonal(),
        neighbour_from=table.indptr,
        neighbour_list=table.indices,
        neighbour_price=table.data,
    )


def _clash_prices(matrices: Matrices, scale: Scale) -> dict[int, int]:
    """By student, for one week. Those who may have no clash at all are kept apart by other means."""
    prices: dict[int, int] = defaultdict(int)
    strict: set[int] = set()
    for rule, students in matrices.bindings:
        if CATALOGUE[rule.rule].counts_clashes and not (rule.kind or rule.subject):
            if rule.weight is None:
                strict.update(students)
            for student in students if rule.weight else ():
                prices[student] += scale.price(rule.weight, 1)
    return {student: price for student, price in prices.items() if student not in strict}


def _chances(matrices: Matrices) -> tuple[list[tuple[int, int, float]], list[tuple[int, int, float]]]:
    """Each assignment and student with how much they count there: for sections, and for groups' classes."""
    courses, in_sections = matrices.courses, []
    assert courses is not None
    known: dict[int, list[tuple[int, float]]] = {}
    for student, _, combinations in courses.requests:
        if id(combinations) not in known:
            kinds = [set(sections) for sections in zip(*combinations, strict=True)]
            known[id(combinations)] = [
                (i, 1 if len(own) == 1 else UNAVOIDED / len(own)) for own in kinds for i in own
            ]
        in_sections += [(i, student, chance) for i, chance in known[id(combinations)]]
    students = range(len(matrices.term.students))
    return in_sections, [(i, n, 1.0) for n in students for i in courses.group_assignments(n)]
