"""Blocks of classes that must start together, the order of their first tries, and their ejection costs."""

import numpy as np

from pipeline.matrices.extract import Matrices
from pipeline.placement.arrays.option_arrays import Numbers
from pipeline.placement.arrays.packing import rings
from pipeline.placement.arrays.rule_functions import built_in
from pipeline.placement.kernel.rules.registry import BuiltIn
from pipeline.placement.kernel.term_structs import Blocks, Calendars, Classes, RoomDomains
from pipeline.placement.parameters import EJECTION_UNIT

PINNED_EJECTION_COST = 100 * EJECTION_UNIT  # a class with one start would only come straight back


def blocks_of(
    matrices: Matrices, classes: Classes, domains: RoomDomains, calendars: Calendars, rank: Numbers
) -> Blocks:
    """Ordered by `rank` of priority, then those with the least choice first."""
    leader, next_class = _rings(matrices)
    starts = _common_starts(matrices, leader)
    rooms = np.diff(domains.venue_from)[matrices.domain_of]
    hopeless = (starts == 0) | (np.bincount(leader, rooms == 0, classes.count) > 0)
    people = np.bincount(leader, (1 + np.diff(calendars.of_class_from)) * classes.length, classes.count)
    choice = starts * np.minimum(rooms + 3, 8) / np.sqrt(people + 1)
    order = np.lexsort((choice, starts > 1, -rank))
    order = order[(leader[order] == order) & ~hopeless[order]]
    bulk = np.clip(people / np.median(people[order]), 1, 16) ** 0.75 if len(order) else 1
    cost = np.round(EJECTION_UNIT * bulk * (1 + 2 * rank / rank.max(initial=1)))
    return Blocks(
        count=len(order),
        order=order,
        leader=leader,
        next_class=next_class,
        size=np.bincount(leader)[leader],
        ejection_cost=np.where(starts == 1, PINNED_EJECTION_COST, cost),
    )


def _rings(matrices: Matrices) -> tuple[Numbers, list[int]]:
    """By class: the leader of its block, and the next class round it."""
    together = (members for rule, members in matrices.bindings if built_in(rule) is BuiltIn.BLOCK)
    classes = ([c for i in members for c in matrices.classes_in[i]] for members in together)
    leader, next_class = rings(len(matrices.classes), classes)
    return np.array(leader, np.int64), next_class


def _common_starts(matrices: Matrices, leader: Numbers) -> Numbers:
    """By class: how many starts it has; for a leader, how many its whole block has."""
    starts = np.any(matrices.starts, axis=1)
    for i, teams in matrices.team_prices.items():
        for c in matrices.classes_in[i]:
            starts[c] = np.any([matrices.team_starts(c, team) for team in teams], axis=(0, 1))
    for c in np.flatnonzero(leader != np.arange(len(leader))).tolist():
        starts[leader[c]] &= starts[c]
    return starts.sum(axis=1)
