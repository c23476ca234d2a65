"""A bare term relaxed for the breakout search: its weighted rules are gone, and its hard ones have prices.

Only clashes, blocks, and the starts and rooms of each class stay hard. Classes, options and venues keep their
numbers, so a timetable of either term is one of the other.
"""

import numpy as np
from numpy.typing import NDArray

from pipeline.matrices.extract import Flags
from pipeline.placement.arrays.block_arrays import PINNED_EJECTION_COST
from pipeline.placement.arrays.calendar_arrays import RULE_RANGES
from pipeline.placement.arrays.option_arrays import Numbers, starts_at
from pipeline.placement.arrays.packing import Columns, columns
from pipeline.placement.arrays.person_rows import KERNEL_COLUMNS
from pipeline.placement.arrays.problem import Problem
from pipeline.placement.kernel.rules.week_rules import WEEK_RULES, max_days_per_week, periods_on_surplus_days
from pipeline.placement.kernel.state import HARD, HARD_SHIFT, NONE, State
from pipeline.placement.kernel.term_structs import Calendars, Floors, PersonRules

BREACH = 1000  # the lowest price of a breach
PRICES = np.rint(BREACH * 1.2 ** np.arange(24)).astype(np.int64)  # those for which days are tabulated
TABLE_ROOM = 1 << 22  # entries of the day tables at all prices; where that is too few, some prices go


class Relaxation:
    """It has a price for each *constraint*: each day of each calendar, then each week, then each relation."""

    def __init__(self, problem: Problem, starts: Flags) -> None:
        """`problem` is a bare term. `starts` is option x slot: those that its classes may take."""
        self.problem, calendars = problem, problem.calendars
        days = calendars.count * problem.grid.days
        self._days, self._weeks = slice(days), slice(days, days + calendars.count)
        self._relations = slice(self._weeks.stop, None)
        self.constraints = self._weeks.stop + problem.relations.count
        self.is_relation = np.arange(self.constraints) >= self._weeks.stop
        self._is_hard = problem.relations.weight == HARD
        self._rules, ranges, self._calendar_of = _own_rules(calendars, problem.rules)
        self._table_at, self._amounts = _hard_tables(calendars, days, 1 << problem.grid.periods)
        self._prices = PRICES[:: 1 + len(PRICES) * len(self._amounts) // TABLE_ROOM]
        self._calendars = calendars.replaced(
            day_table=np.outer(self._prices, self._amounts),
            room_price=BREACH * (calendars.room_price >= HARD),
            **ranges,
        )
        rows, start_row = np.unique(starts, axis=0, return_inverse=True)
        self._starts = starts_at(HARD * ~rows)
        self._options = problem.options.replaced(start_row=start_row)
        is_pinned = np.logical_or.reduceat(starts, problem.classes.option_from[:-1]).sum(axis=1) == 1
        cost = np.where(is_pinned, PINNED_EJECTION_COST, problem.blocks.ejection_cost)
        self._blocks = problem.blocks.replaced(ejection_cost=cost)

    def fresh_state(self, seed: int) -> State:
        """With nothing placed, and every price at its lowest."""
        problem, state = self.problem, self.problem.fresh_state(seed, BREACH)
        state.calendars, state.rules = self._calendars, self._rules
        state.relations.room_price = BREACH * (problem.relations.room_price >= HARD)
        state.starts, state.options, state.blocks = self._starts, self._options, self._blocks
        state.domains = problem.domains.replaced(price=np.zeros_like(problem.domains.price), read_seats=False)
        state.venues = problem.venues.replaced(are_priced=False)
        state.floors = Floors.zeros(total=0, venue=problem.classes.count)
        self.set_prices(state, np.full(self.constraints, BREACH))
        return state

    def set_prices(self, state: State, prices: Numbers) -> None:
        """By constraint; a relation's may be HARD. The state's costs must then be counted again."""
        level = np.searchsorted(self._prices, prices[self._days], side="right") - 1
        tables = self._table_at + level * len(self._amounts)
        state.calendars.table_at = np.where(self._table_at == NONE, NONE, tables)
        dearest_day = prices[self._days].reshape(-1, state.grid.days).max(axis=1)  # for days with no table
        of_week = prices[self._weeks][self._calendar_of]
        state.rules.weight = np.where(self._rules.is_weekly, of_week, dearest_day[self._calendar_of])
        state.relations.weight = prices[self._relations] * self._is_hard

    def broken(self, state: State) -> NDArray[np.bool_]:
        """By constraint, from the state's costs."""
        costs, calendars = state.costs, state.calendars.count
        days = np.repeat(costs.days[:calendars] > 0, state.grid.days)
        tabled = np.flatnonzero(days & (self._table_at != NONE))
        days[tabled] = self._amounts[self._table_at[tabled] + state.now.busy[tabled]] > 0
        return np.concatenate((days, costs.week[:calendars] > 0, costs.relation > 0))


def _own_rules(calendars: Calendars, rules: PersonRules) -> tuple[PersonRules, Columns, Numbers]:
    """A copy of the hard rules for each calendar; the calendars' ranges of them; and each copy's calendar."""
    rows: list[int] = []
    ranges = []
    for calendar in range(calendars.count):
        first, end = calendars.day_rules[calendar], calendars.checks[calendar]
        own = first + np.flatnonzero(rules.weight[first:end] == HARD)
        daily = (own < calendars.week_rules[calendar]).sum()
        ranges.append((len(rows), len(rows) + daily, len(rows) + len(own), len(rows) + len(own)))
        rows += own.tolist()
    bounds = columns(RULE_RANGES, ranges)
    copies = rules.replaced(**{name: getattr(rules, name)[rows] for name in (*KERNEL_COLUMNS, "weight")})
    limits_days = (copies.is_weekly != 0) & (copies.kind == WEEK_RULES.kind_of(max_days_per_week))
    copies.kind[limits_days] = WEEK_RULES.kind_of(periods_on_surplus_days)
    return copies, bounds, np.repeat(np.arange(len(ranges)), bounds["checks"] - bounds["day_rules"])


def _hard_tables(calendars: Calendars, days: int, size: int) -> tuple[Numbers, Numbers]:
    """Where each of the first so many days is in the tables of hard breaches, or NONE; and those tables."""
    table_at = calendars.table_at[:days].astype(np.int64)
    amounts = calendars.day_table >> HARD_SHIFT
    places: dict[bytes, int] = {}
    for old in np.unique(table_at[table_at != NONE]).tolist():
        place = places.setdefault(amounts[old : old + size].tobytes(), len(places) * size)
        table_at[calendars.table_at[:days] == old] = place
    return table_at, np.frombuffer(b"".join(places), np.int64)
