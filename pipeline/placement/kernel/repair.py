"""Ejecting the cheapest classes that make a hard rule hold again.

Each repair gives the ejection cost that it spent: at least `budget` if it gave up. The block `spared` stays.
"""

from pipeline.placement.kernel.bits import random_bits
from pipeline.placement.kernel.booking import busy_on, eject, first_class, periods_at, without
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.rules.amounts import (
    calendar_breach,
    follows_teams,
    pair_amount,
    relation_breach,
)
from pipeline.placement.kernel.rules.set_rules import meets, members_of
from pipeline.placement.kernel.state import HARD, NEVER, NONE, State
from pipeline.placement.parameters import KEPT_EJECTION_COST

TABU_COST = 1 << 20
MOVES_IN_A_REPAIR = 4


@inlined
def ejection_cost(s: State, c: int) -> int:
    """What it costs to eject a class's block."""
    leader = s.blocks.leader[c]
    cost = s.blocks.ejection_cost[leader] + s.insertion.uses_learning * s.conflicts.learned_weight[leader]
    if s.kept.exists and s.now.start[c] == s.kept.start[c]:
        cost += KEPT_EJECTION_COST
    return cost + TABU_COST if s.conflicts.placed_at[leader] >= s.insertion.tabu_from else cost


@inlined
def ejection_rank(s: State, c: int) -> int:
    """The ejection cost, with random low bits to break ties."""
    return ejection_cost(s, c) << 8 | random_bits(s) & 255


@inlined
def pay_to_eject(s: State, c: int) -> int:
    cost = ejection_cost(s, c)
    eject(s, c)
    return cost


@inlined
def breach_without(s: State, rule: int, calendar: int, day: int, periods: int, count: int) -> int:
    """The breach, were the classes in these `count` periods unplaced."""
    now, cell = s.now, calendar * s.grid.days + day
    now.busy[cell] ^= periods
    now.waiting[calendar] += count
    amount = calendar_breach(s, rule, calendar)
    now.busy[cell] ^= periods
    now.waiting[calendar] -= count
    return amount


@inlined
def pick_class(s: State, rule: int, calendar: int, amount: int, spared: int) -> int:
    """The cheapest class whose removal lessens the breach, or NONE."""
    best, best_rank = NONE, NEVER
    for day in range(s.grid.days):
        busy = busy_on(s, calendar, day)
        while busy:
            c = first_class(s, calendar, day, busy)
            busy = without(s, busy, c)
            rank = ejection_rank(s, c)
            if rank < best_rank and s.blocks.leader[c] != spared:
                periods = periods_at(s, c, s.now.start[c])
                if breach_without(s, rule, calendar, day, periods, s.classes.length[c]) < amount:
                    best, best_rank = c, rank
    return best


@inlined
def pick_from_day(s: State, rule: int, calendar: int, amount: int, spared: int) -> int:
    """Where no one class helps: a class of the cheapest day whose clearing does, or NONE."""
    best, best_total = NONE, NEVER
    for day in range(s.grid.days):
        busy = busy_on(s, calendar, day)
        cheapest, cheapest_rank = NONE, NEVER
        periods = count = total = 0
        while busy:
            c = first_class(s, calendar, day, busy)
            busy = without(s, busy, c)
            if s.blocks.leader[c] != spared:
                periods |= periods_at(s, c, s.now.start[c])
                count += s.classes.length[c]
                rank = ejection_rank(s, c)
                total += rank
                if rank < cheapest_rank:
                    cheapest, cheapest_rank = c, rank
        if periods and total < best_total and breach_without(s, rule, calendar, day, periods, count) < amount:
            best, best_total = cheapest, total
    return best


@compiled
def repair_calendar(s: State, calendar: int, spared: int, budget: int) -> int:
    spent = 0
    for rule in range(s.calendars.checks[calendar], s.calendars.rules_end[calendar]):
        while spent < budget:
            amount = calendar_breach(s, rule, calendar)
            if amount <= 0:
                break
            s.moves += MOVES_IN_A_REPAIR
            victim = pick_class(s, rule, calendar, amount, spared)
            if victim == NONE:
                victim = pick_from_day(s, rule, calendar, amount, spared)
            if victim == NONE:
                return budget
            spent += pay_to_eject(s, victim)
    return spent


@compiled
def repair_relation(s: State, relation: int, spared: int, budget: int) -> int:
    """Where no one class helps, any goes."""
    first, end = members_of(s, relation)
    spent = 0
    while spent < budget and s.relations.weight[relation] == HARD:
        amount = relation_breach(s, relation)
        if amount <= 0:
            break
        victim, victim_rank = NONE, NEVER
        for i in range(first, end):
            c = s.relations.member_list[i]
            start, rank = s.now.start[c], ejection_rank(s, c)
            if start != NONE and s.blocks.leader[c] != spared and rank < victim_rank:
                s.now.start[c] = NONE
                rank += 0 if relation_breach(s, relation) < amount else NEVER >> 1
                s.now.start[c] = start
                if rank < victim_rank:
                    victim, victim_rank = c, rank
        if victim == NONE:
            return budget
        spent += pay_to_eject(s, victim)
    return spent


@inlined
def repair_around(s: State, relation: int, c: int, budget: int) -> int:
    """Repair a relation that held until c's block was placed.

    A rule on pairs can then be broken only by the pairs that c is in, and their other class must go.
    """
    leader = s.blocks.leader
    if not s.relations.is_pairwise[relation] or follows_teams(s, relation):
        return repair_relation(s, relation, leader[c], budget)
    if s.relations.weight[relation] != HARD or not meets(s, relation, c):
        return 0
    first, end = members_of(s, relation)
    spent = 0
    for i in range(first, end):
        other = s.relations.member_list[i]
        if other != c and meets(s, relation, other) and pair_amount(s, relation, c, other):
            if leader[other] == leader[c] or spent >= budget:
                return max(spent, budget)
            spent += pay_to_eject(s, other)
    return spent
