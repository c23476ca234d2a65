"""Give a class another option where it is, and with that as a rule another team. Its assignment follows."""

from pipeline.placement.kernel.bits import random_below, random_bits
from pipeline.placement.kernel.booking import eject, is_frozen, undo
from pipeline.placement.kernel.forcing import force_block, option_count
from pipeline.placement.kernel.insertion import gather_ejected
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.moves.eject_and_reinsert import begin_chain, close_chain
from pipeline.placement.kernel.state import NONE, State

MOST_TIED = 32  # classes that are taken off beforehand


@inlined
def eject_tied(s: State, c: int) -> None:
    """Those that must have c's teachers, or half the time only its own assignment's."""
    only_siblings, other = random_bits(s) & 1, s.teams.next_tied[c]
    for _ in range(MOST_TIED):
        if other == c:
            return
        is_sibling = s.classes.assignment[other] == s.classes.assignment[c]
        if (is_sibling or not only_siblings) and not is_frozen(s, other):
            eject(s, other)
        other = s.teams.next_tied[other]


@compiled
def change_teachers(s: State, c: int, allowed: int) -> None:
    """Whatever is in the new team's way is ejected, and the chain closes as any other."""
    leader, start = s.blocks.leader[c], s.now.start[c]
    option = s.classes.option_from[leader] + random_below(s, option_count(s, leader))
    if option == s.now.option[c]:
        return
    begin_chain(s)
    eject(s, c)
    eject_tied(s, c)
    limit = s.improving.chain_ejection_limit
    if force_block(s, leader, option, start, limit) >= limit:
        undo(s, 0)
        return
    s.conflicts.steps += 1
    s.conflicts.placed_at[leader] = s.conflicts.steps
    gather_ejected(s, 0)
    close_chain(s, c, NONE, allowed)
