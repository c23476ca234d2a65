"""A term with only what decides whether every class can be placed, for a search that has stalled.

Students who may have clashes are gone, and so are weighted relations. A calendar with no hard rule only keeps
classes apart, so fewer may stand in for those. A room that some classes cannot do without gets a calendar
too, which Kempe chains follow as they do a person's.

Classes, options and venues keep their numbers, so a timetable of either term is one of the other.
"""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from itertools import pairwise

import numpy as np

from pipeline.matrices.extract import layer_list
from pipeline.placement.arrays.calendar_arrays import RULE_RANGES
from pipeline.placement.arrays.clique_cover import Clique, fewer_cliques
from pipeline.placement.arrays.option_arrays import Numbers
from pipeline.placement.arrays.packing import packed
from pipeline.placement.arrays.problem import Problem
from pipeline.placement.arrays.relation_arrays import ignoring
from pipeline.placement.kernel.state import HARD, NONE
from pipeline.placement.kernel.term_structs import Calendars


def bare_term(problem: Problem, merges: bool = True) -> Problem:
    """Unless it `merges` them, every calendar keeps its classes: a full one tells the pruning something."""
    calendars, members = problem.calendars, _members(problem)
    hard_before = np.append(0, np.cumsum(problem.rules.weight == HARD))
    has_hard_rule = hard_before[calendars.rules_end] > hard_before[calendars.day_rules]
    ruled = np.flatnonzero(has_hard_rule[: calendars.exclusive]).tolist()
    plain: Sequence[Clique] = [
        *(own for calendar, own in enumerate(members) if not has_hard_rule[calendar]),
        *_room_cliques(problem),
    ]
    given = [members[calendar] for calendar in ruled]
    if merges:
        plain = fewer_cliques(plain, given, len(problem.options.layers))
    of_option: list[list[int]] = [[] for _ in problem.options.layers]
    for calendar, options in enumerate((*given, *plain)):
        for option in options:
            of_option[option].append(calendar)

    bare = copy(problem)
    bare.options = problem.options.replaced(**packed("calendar", of_option))
    bare.calendars = _calendars(problem, ruled, len(plain), problem.option_list.union_by_class(of_option))
    bare.relations = ignoring(problem.relations, problem.relations.weight != HARD)
    bare.students, bare.requests = problem.students.replaced(count=0), problem.requests.replaced(count=0)
    return bare


def _members(problem: Problem) -> list[Clique]:
    """By calendar that options list: those options."""
    members: list[list[int]] = [[] for _ in range(problem.calendars.exclusive)]
    listed = problem.options.calendar_list.tolist()
    for option, (first, end) in enumerate(pairwise(problem.options.calendar_from.tolist())):
        for calendar in listed[first:end]:
            members[calendar].append(option)
    return list(map(tuple, members))


def _room_cliques(problem: Problem) -> list[Clique]:
    """For each room and layer: the options that take it, whichever venue they have."""
    domains, options = problem.domains, problem.options
    sure = [_sure_rooms(problem, domains.venue_list[a:b].tolist()) for a, b in pairwise(domains.venue_from)]
    holders = defaultdict(list)
    for option, (domain, layers) in enumerate(zip(options.domain, options.layers.tolist(), strict=True)):
        for room in sure[domain]:
            for layer in layer_list(layers):
                holders[room, layer].append(option)
    return list(dict.fromkeys(tuple(own) for own in holders.values() if len(own) > 1))


def _sure_rooms(problem: Problem, venues: list[int]) -> list[int]:
    """The real rooms that are part of all these venues."""
    first, parts = problem.venues.part_from, problem.venues.part_list
    rooms = parts[first[venues[0]] : first[venues[0] + 1]].tolist() if venues else []
    for venue in venues:
        rooms = [room for room in rooms if room in parts[first[venue] : first[venue + 1]]]
        if not rooms:
            break
    return rooms


def _calendars(problem: Problem, ruled: list[int], plain: int, of_class: list[list[int]]) -> Calendars:
    """Those that are `ruled`, then so many with no rule, whose days share a table of zeros."""
    calendars, days = problem.calendars, problem.grid.days
    tables = len(calendars.day_table)
    zeros = np.zeros(1 << problem.grid.periods if tables else 0, np.int64)

    def rows(name: str, each: int, filler: int) -> Numbers:
        own = getattr(calendars, name).reshape(-1, each)[ruled]
        return np.append(own, np.full(plain * each, filler))

    return calendars.replaced(
        count=len(ruled) + plain,
        exclusive=len(ruled) + plain,
        open=rows("open", days, 0),
        table_at=rows("table_at", days, tables if tables else NONE),
        day_table=np.append(calendars.day_table, zeros),
        **{name: rows(name, 1, 0) for name in RULE_RANGES},
        **packed("of_class", of_class),
    )
