"""Arc consistency: a start is of use only if each class related to it has a start that goes with it."""

from pipeline.placement.kernel.booking import start_price
from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.rules.amounts import relation_breach
from pipeline.placement.kernel.rules.set_rules import members_of
from pipeline.placement.kernel.state import HARD, NONE, State

MOST_MEMBERS = 8  # larger relations take too long, and seldom bind any one pair


@inlined
def can_join(s: State, relation: int, c: int) -> bool:
    """Whether an unplaced class has a start at which the relation could still hold."""
    for option in range(s.classes.option_from[c], s.classes.option_from[c + 1]):
        for start in range(s.grid.slots):
            if start_price(s, option, start) < HARD:
                s.now.option[c], s.now.start[c] = option, start
                breach = relation_breach(s, relation)
                s.now.start[c] = NONE
                if breach <= 0:
                    return True
    return False


@inlined
def is_supported(s: State, c: int) -> bool:
    """Whether the one placed class leaves a start to each that a hard relation on time ties to it."""
    relations = s.relations
    for i in range(relations.of_class_from[c], relations.on_rooms_from[c]):
        relation = relations.of_class_list[i]
        first, end = members_of(s, relation)
        if relations.weight[relation] == HARD and end - first <= MOST_MEMBERS:
            for j in range(first, end):
                if relations.member_list[j] != c and not can_join(s, relation, relations.member_list[j]):
                    return False
    return True


@inlined
def forbid_unsupported(s: State) -> None:
    """For a state with nothing placed, and a row of start prices of its own for each option."""
    for c in range(s.classes.count):
        for option in range(s.classes.option_from[c], s.classes.option_from[c + 1]):
            for start in range(s.grid.slots):
                s.now.option[c], s.now.start[c] = option, start
                if start_price(s, option, start) < HARD and not is_supported(s, c):
                    s.starts.price[option * s.grid.slots + start] = HARD
        s.now.start[c] = NONE
