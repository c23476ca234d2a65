"""Dropping a time swap before its chain is whole.

A *screened* swap is dropped once the classes so far cost more than is allowed, though later ones might make
up for it. As with Lin and Kernighan's gain criterion, such a chain can mostly be found from another of its
classes, one that gains.
"""

from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.rules.amounts import price_relation
from pipeline.placement.kernel.state import State


@inlined
def has_twin_at(s: State, c: int, start: int) -> bool:
    """Whether a class of c's assignment has this start in c's weeks. Swapping the two would change little."""
    now, layers, shared = s.now, s.options.layers, 0
    for sibling in range(s.classes.sibling_from[c], s.classes.sibling_to[c]):
        shared |= layers[now.option[sibling]] * (now.start[sibling] == start)
    return shared & layers[now.option[c]] != 0


@inlined
def lone_change(s: State, c: int, target: int) -> int:
    """The change in the prices of c's relations on time, if it alone moved."""
    relations, start, change = s.relations, s.now.start[c], 0
    s.now.start[c] = target
    for i in range(relations.of_class_from[c], relations.on_rooms_from[c]):
        relation = relations.of_class_list[i]
        change += price_relation(s, relation) - s.costs.relation[relation]
    s.now.start[c] = start
    return change


@inlined
def at_stake(s: State, option: int) -> int:
    """The most that the option's calendars could save."""
    total = 0
    for i in range(s.options.calendar_from[option], s.options.calendar_from[option + 1]):
        calendar = s.options.calendar_list[i]
        total += s.costs.days[calendar] + s.costs.week[calendar]
    return total
