"""The amount and the price of any rule, whichever function is registered for it."""

from pipeline.placement.kernel.bits import rarely
from pipeline.placement.kernel.booking import busy_on
from pipeline.placement.kernel.jit import compiled, inlined
from pipeline.placement.kernel.rules.day_rules import DAY_RULES
from pipeline.placement.kernel.rules.pair_rules import PAIR_RULES
from pipeline.placement.kernel.rules.room_rules import WEEK_RULES  # the last file to add to them
from pipeline.placement.kernel.rules.set_rules import SET_RULES, STEPS_IN_A_MOVE, meets, members_of
from pipeline.placement.kernel.rules.week_rules import open_on
from pipeline.placement.kernel.state import NONE, State

_of_day, _of_week = DAY_RULES.amount, WEEK_RULES.amount
_of_pair, _of_set = PAIR_RULES.amount, SET_RULES.amount


@inlined
def day_amount(s: State, rule: int, day: int, busy: int, is_open: int) -> int:
    return max(0, _of_day(s.rules.kind[rule], s, rule, day, busy, is_open))


@compiled
def week_amount(s: State, rule: int, calendar: int) -> int:
    """For any rule of a calendar, day rules too."""
    if s.rules.is_weekly[rule]:
        return max(0, _of_week(s.rules.kind[rule], s, rule, calendar))
    amount = 0
    for day in range(s.grid.days):
        amount += day_amount(s, rule, day, busy_on(s, calendar, day), open_on(s, calendar, day))
    return amount


@inlined
def pair_amount(s: State, relation: int, a: int, b: int) -> int:
    return max(0, _of_pair(s.relations.kind[relation], s, s.relations.value[relation], a, b))


@compiled
def amount_among_placed(s: State, relation: int) -> int:
    if not s.relations.is_pairwise[relation]:
        return max(0, _of_set(s.relations.kind[relation], s, relation))
    members = s.relations.member_list
    first, end = members_of(s, relation)
    s.moves += (end - first) ** 2 // STEPS_IN_A_MOVE
    amount = 0
    for i in range(first, end - 1):
        if meets(s, relation, members[i]):
            for j in range(i + 1, end):
                if meets(s, relation, members[j]):
                    amount += pair_amount(s, relation, members[i], members[j])
    return amount


@inlined
def pass_over_other_teams(s: State, relation: int) -> int:
    """Have the members whose team it does not bind seem unplaced. Gives how many others are placed."""
    relations, now, bound = s.relations, s.now, 0
    first, end = members_of(s, relation)
    for i in range(first, end):
        c, flags = relations.member_list[i], relations.teams_at[relations.teams_from[relation] + i - first]
        s.seen.start[c] = now.start[c]
        if not relations.binds_team[flags + s.teams.of_option[now.option[c]]]:
            now.start[c] = NONE
        bound += now.start[c] != NONE
    return bound


@compiled
def amount_among_teams(s: State, relation: int) -> int:
    amount = amount_among_placed(s, relation) if pass_over_other_teams(s, relation) else 0
    first, end = members_of(s, relation)
    for i in range(first, end):
        s.now.start[s.relations.member_list[i]] = s.seen.start[s.relations.member_list[i]]
    return amount


@inlined
def follows_teams(s: State, relation: int) -> bool:
    """Whether the relation binds some member only with some of its teams."""
    return rarely(s.teams.exist) != 0 and s.relations.teams_from[relation] != NONE


@inlined
def relation_amount(s: State, relation: int) -> int:
    return amount_among_teams(s, relation) if follows_teams(s, relation) else amount_among_placed(s, relation)


@compiled
def compute_day(s: State, calendar: int, day: int, busy: int) -> int:
    cost = 0
    for rule in range(s.calendars.day_rules[calendar], s.calendars.week_rules[calendar]):
        cost += s.rules.weight[rule] * day_amount(s, rule, day, busy, open_on(s, calendar, day))
    return cost


@inlined
def price_day(s: State, calendar: int, day: int, busy: int) -> int:
    """What a calendar's day rules would charge for these busy periods."""
    table = s.calendars.table_at[calendar * s.grid.days + day]
    return s.calendars.day_table[table + busy] if table != NONE else compute_day(s, calendar, day, busy)


@inlined
def price_days(s: State, calendar: int) -> int:
    cost = 0
    for day in range(s.grid.days):
        cost += price_day(s, calendar, day, busy_on(s, calendar, day))
    return cost


@inlined
def price_week(s: State, calendar: int) -> int:
    cost = 0
    for rule in range(s.calendars.week_rules[calendar], s.calendars.checks[calendar]):
        cost += s.rules.weight[rule] * week_amount(s, rule, calendar)
    return cost


@inlined
def price_relation(s: State, relation: int) -> int:
    return s.relations.weight[relation] * relation_amount(s, relation)


@inlined
def calendar_breach(s: State, rule: int, calendar: int) -> int:
    """How far a hard rule is broken even if the calendar's unplaced classes all help. At most 0 if it is not.

    Taking a class off never raises it, so ejecting classes cannot break a rule elsewhere.
    """
    return week_amount(s, rule, calendar) - s.rules.improvement_bound[rule] * s.now.waiting[calendar]


@inlined
def relation_breach(s: State, relation: int) -> int:
    """The same for a hard relation."""
    amount, bound = relation_amount(s, relation), s.relations.improvement_bound[relation]
    if bound:
        first, end = members_of(s, relation)
        for i in range(first, end):
            c = s.relations.member_list[i]
            if s.now.start[c] == NONE:
                amount -= bound * (s.classes.length[c] if s.relations.bound_is_per_period[relation] else 1)
    return amount


@inlined
def tabulate_days(s: State) -> None:
    """Tables are numbered in the order in which calendars first use them."""
    days, filled = s.grid.days, 0
    for cell in range(s.calendars.count * days):
        if s.calendars.table_at[cell] == filled:
            for busy in range(1 << s.grid.periods):
                s.calendars.day_table[filled + busy] = compute_day(s, cell // days, cell % days, busy)
            filled += 1 << s.grid.periods
