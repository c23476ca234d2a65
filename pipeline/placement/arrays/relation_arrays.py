"""Relations, one for each set of layers that their classes do not tell apart."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.matrices.extract import Matrices
from pipeline.model.rules import Rule
from pipeline.model.term import has_kind
from pipeline.placement.arrays.packing import Columns, Runs, Scale, Times, columns, packed
from pipeline.placement.arrays.rule_functions import ON_CLASSES, built_in, function_of
from pipeline.placement.arrays.team_arrays import one_team_each
from pipeline.placement.kernel.rules.amounts import PAIR_RULES
from pipeline.placement.kernel.state import HARD, NONE
from pipeline.placement.kernel.term_structs import Relations
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family
from pipeline.rules.team_selection import TeamBinding

EVERY_LAYER = -1


class Row(NamedTuple):
    """A relation, as `Relations` has it."""

    is_pairwise: bool
    kind: int
    value: int
    option: int
    weight: int
    layer: int
    times: int
    improvement_bound: int
    bound_is_per_period: bool


class Relation(NamedTuple):
    row: Row
    members: list[int]
    reads_rooms: bool
    teams: dict[int, frozenset[int]]  # by assignment that is a member only with some teams


def relations_of(matrices: Matrices, scale: Scale, times: Times) -> Relations:
    relations = list(_relations(matrices, scale, times))
    on_time: list[list[int]] = [[] for _ in matrices.classes]
    on_rooms: dict[int, list[int]] = defaultdict(list)
    room_price = np.zeros(len(matrices.classes), np.int64)
    for number, relation in enumerate(relations):
        for c in relation.members:
            if relation.reads_rooms:
                on_rooms[c].append(number)
                room_price[c] = min(HARD, room_price[c] + relation.row.weight)
            else:
                on_time[c].append(number)
    of_class = packed("of_class", [own + on_rooms.get(c, []) for c, own in enumerate(on_time)])
    return Relations(
        count=len(relations),
        **columns(Row._fields, [relation.row for relation in relations]),
        **packed("member", [relation.members for relation in relations]),
        **of_class,
        on_rooms_from=of_class["of_class_from"][:-1] + [len(own) for own in on_time],
        room_price=room_price,
        **_team_columns(matrices, relations),
    )


def weighted_on_rooms(relations: Relations) -> NDArray[np.bool_]:
    """By relation: whether it reads rooms, and is not hard."""
    places = np.arange(len(relations.of_class_list))
    is_on_rooms = places >= np.repeat(relations.on_rooms_from, np.diff(relations.of_class_from))
    reads_rooms = np.isin(np.arange(relations.count), relations.of_class_list[is_on_rooms])
    return reads_rooms & (relations.weight < HARD)


def ignoring(relations: Relations, is_ignored: NDArray[np.bool_]) -> Relations:
    """These relations stay in the arrays, but they weigh nothing, and no class lists them."""
    is_listed = ~is_ignored[relations.of_class_list]
    listed_before = np.append(0, np.cumsum(is_listed))
    return relations.replaced(
        weight=np.where(is_ignored, 0, relations.weight),
        of_class_list=relations.of_class_list[is_listed],
        of_class_from=listed_before[relations.of_class_from],
        on_rooms_from=listed_before[relations.on_rooms_from],
    )


def _team_columns(matrices: Matrices, relations: list[Relation]) -> Columns:
    flags, teams_at, teams_from = Runs(), list[int](), []
    for relation in relations:
        teams_from.append(len(teams_at) if relation.teams else NONE)
        for i in (matrices.assignment_of[c] for c in relation.members) if relation.teams else ():
            teams = range(len(matrices.team_prices.get(i, ())) or 1)
            teams_at.append(flags.add(team in relation.teams.get(i, teams) for team in teams))
    return {"teams_from": teams_from, "teams_at": teams_at, "binds_team": flags.items}


def _relations(matrices: Matrices, scale: Scale, times: Times) -> Iterator[Relation]:
    open_times = [times.of_flags(flags) for flags in matrices.term_open]
    sure = (TeamBinding(*binding, {}) for binding in chain(matrices.bindings, one_team_each(matrices)))
    for rule, assignments, teams in chain(sure, matrices.team_bindings):
        function = function_of(rule, ON_CLASSES)
        if function is None or (built_in(rule) and not teams):
            continue
        declared, is_pairwise = CATALOGUE[rule.rule], function.registry is PAIR_RULES
        classes = [c for i in assignments for c in matrices.classes_in[i]]
        if len(classes) < 2 and (is_pairwise or not function.binds_one_class):
            continue
        value, option = rule.value or 0, rule.option
        if declared.family is Family.SEQUENCE:
            value = len(matrices.classes_in[assignments[0]])
        elif rule.then_kind:
            classes, value, option = _by_kind(matrices, rule, classes)
        by_layer = open_times if function.reads_breaks else [times.of_rule(rule)] * len(open_times)
        for layer, weeks, its_times in _views(matrices, rule, classes, by_layer):
            weight = scale.price(rule.weight, weeks)
            bound = declared.improvement_bound, declared.bound_is_per_period
            row = Row(is_pairwise, function.kind, value, option, weight, layer, its_times, *bound)
            yield Relation(row, classes, declared.reads_rooms, teams)


def _by_kind(matrices: Matrices, rule: Rule, classes: list[int]) -> tuple[list[int], int, int]:
    """Those of `kind` alone, of both kinds, and of `then_kind` alone; and the bounds of the middle ones."""
    first = {c for c in classes if has_kind(matrices.classes[c].assignment, rule.kind)}
    second = {c for c in classes if has_kind(matrices.classes[c].assignment, rule.then_kind)}
    in_order = sorted(classes, key=lambda c: (c in second) - (c in first))
    return in_order, len(first - second), len(first)


def _views(
    matrices: Matrices, rule: Rule, classes: list[int], times: list[int]
) -> list[tuple[int, int, int]]:
    """For each set of layers that look alike: the bit of one of them, their weeks, and their times."""
    if CATALOGUE[rule.rule].across_weeks:
        return [(EVERY_LAYER, matrices.term.week_count, times[0])]
    masks = {layers for c in classes for layers in matrices.options[c]}
    alike = defaultdict(list)
    for layer, its_times in enumerate(times):
        if any(present := tuple(mask >> layer & 1 for mask in masks)):
            alike[present, its_times].append(layer)
    return [
        (1 << layers[0], sum(matrices.layers[layer].bit_count() for layer in layers), its_times)
        for (_, its_times), layers in alike.items()
    ]
