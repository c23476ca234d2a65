"""People as resource calendars, with the rules on each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from pipeline.matrices.extract import Flags, Matrices, layer_list
from pipeline.model.rules import Rule
from pipeline.placement.arrays.option_arrays import OptionList
from pipeline.placement.arrays.packing import Columns, Runs, Scale, Times, columns, day_masks, packed
from pipeline.placement.arrays.person_rows import KERNEL_COLUMNS, Row, checks_of, for_single_periods, row_of
from pipeline.placement.arrays.rule_functions import ON_PEOPLE, built_in, function_of
from pipeline.placement.kernel.rules.registry import BuiltIn, RuleFunction
from pipeline.placement.kernel.rules.week_rules import OF_KIND, OF_THEN_KIND, single_class_day
from pipeline.placement.kernel.state import HARD, NONE
from pipeline.placement.kernel.term_structs import Calendars, PersonRules
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.days_and_weeks import whose_days
from pipeline.rules.declaration import Family
from pipeline.rules.selection import counts, has_kind
from pipeline.rules.team_selection import TeamBinding

TABLE_ROOM = 1 << 21  # entries of all day tables together; the days beyond are computed
RULE_RANGES = ("day_rules", "week_rules", "checks", "rules_end")  # the fields of `Calendars`

Weights = dict[Row, int]
OpenMasks = tuple[int, ...]  # by day


class Calendar(NamedTuple):
    """People whose weeks have the same options and open periods share one."""

    options: tuple[int, ...]
    open: OpenMasks
    overlapping: int = NONE  # its number among the students' calendars, which no option lists


class CalendarList:
    """All the calendars of a term, each with the summed weights of its rules.

    A person has *offers*: an assignment's index stands for all its options, and each further number for those
    of one assignment with one team. `StudentList` adds the students, and calls `drop_redundant`.
    """

    def __init__(self, matrices: Matrices, options: OptionList, scale: Scale, times: Times) -> None:
        self.matrices, self.options, self.scale, self.times = matrices, options, scale, times
        self.exclusive = 0
        self._marks = Runs()
        self._weights: dict[Calendar, Weights] = defaultdict(dict)
        self._rules: list[tuple[Rule, Row]] = []
        self._rules_of: dict[tuple[str, int], list[int]] = defaultdict(list)  # by target and person
        self._offered = list(matrices.term.assignments)  # by offer
        self._options_in: dict[tuple[int, int], list[int]] = defaultdict(list)  # by layer and offer
        teachers, first_offer = list(matrices.teachers), {}
        for i, teams in matrices.team_prices.items():
            first_offer[i] = len(self._offered)
            self._offered += [self._offered[i]] * len(teams)
            teachers += [tuple(matrices.teacher_index[name] for name in one.team) for one in teams]
        for option, (i, layers) in enumerate(zip(options.assignment_of, options.layers, strict=True)):
            for layer in layer_list(layers):
                self._options_in[layer, i].append(option)
                if i in first_offer:
                    self._options_in[layer, first_offer[i] + int(options.team[option])].append(option)
        self._read_bindings()
        self._add_people("teacher", teachers, matrices.teacher_free)
        self._add_people("group", matrices.units, matrices.unit_free)

    def _read_bindings(self) -> None:
        matrices, options = self.matrices, self.options
        selected: dict[tuple[Rule, RuleFunction], list[TeamBinding]] = defaultdict(list)
        sure = (TeamBinding(*binding, {}) for binding in matrices.bindings)
        for rule, members, teams in chain(sure, matrices.team_bindings):
            function = function_of(rule, ON_PEOPLE)
            if function and CATALOGUE[rule.rule].family is Family.PERSON:
                self._bind(rule, row_of(rule, function, self._data(rule)), members)
            elif function:  # it selects classes, and is judged in the weeks of their people
                selected[whose_days(rule), function].append(TeamBinding(rule, members, teams))
            elif built_in(rule) is BuiltIn.CALENDAR and not teams:
                self._add_calendars(members, [(0,) * self.times.days] * len(matrices.layers), [], 1)
        for (rule, function), own in selected.items():
            rows = Counter((i, team) for one in own for i in one.members for team in one.teams.get(i, [NONE]))
            by_option = zip(options.assignment_of, options.team.tolist(), strict=True)
            marks = self._marks.add(rows[i, NONE] + rows[i, team] for i, team in by_option)
            people = {person for i, _ in rows for person in self._possible(rule.target, i)}
            self._bind(rule, row_of(rule, function, marks), tuple(people))

    def _possible(self, target: str, i: int) -> Iterable[int]:
        """An assignment's smallest subgroups, or all who may teach it."""
        if target == "group":
            return self.matrices.units[i]
        return (self.matrices.teacher_index[name] for name in self._offered[i].possible_teachers)

    def _bind(self, rule: Rule, row: Row, people: tuple[int, ...]) -> None:
        for person in people:
            self._rules_of[rule.target, person].append(len(self._rules))
        self._rules.append((rule, row))

    def rules_of(self, target: str, person: int) -> tuple[int, ...]:
        """The numbers of a person's rules."""
        return tuple(self._rules_of.get((target, person), ()))

    def rule(self, number: int) -> Rule:
        return self._rules[number][0]

    def _data(self, rule: Rule) -> int:
        if "rooms" in CATALOGUE[rule.rule].may_have:
            listed = (not rule.rooms or room.name in rule.rooms for room in self.matrices.term.rooms)
            return self._marks.add((self.times.of_rule(rule), *listed))
        if not rule.then_kind:
            return self.times.of_rule(rule)
        return self._marks.add(
            OF_KIND * has_kind(row, rule.kind) + OF_THEN_KIND * has_kind(row, rule.then_kind)
            for row in map(self._offered.__getitem__, self.options.assignment_of)
        )

    def _add_people(self, target: str, attending: list[tuple[int, ...]], free: Flags) -> None:
        open_masks = day_masks(free, self.times.periods).tolist()
        offers: dict[int, list[int]] = defaultdict(list)
        for offer, people in enumerate(attending):
            for person in people:
                offers[person].append(offer)
        alike = Counter(
            (tuple(own), self.rules_of(target, person), tuple(map(tuple, open_masks[person])))
            for person, own in offers.items()
        )
        for (own, rules, is_open), people_count in alike.items():
            self.add_person(target, own, rules, list(is_open), people_count)

    def add_person(
        self, target: str, own: tuple[int, ...], rules: tuple[int, ...], is_open: list[OpenMasks], people: int
    ) -> None:
        """The calendars of so many people who have these offers and rules. `is_open` is by layer."""
        rows = self._offered
        seeing: dict[tuple[int, ...], list[tuple[Rule, Row]]] = {own: []}
        for rule, row in map(self._rules.__getitem__, rules):
            seen = tuple(i for i in own if counts(rule, rows[i])) if rule.kind or rule.subject else own
            if target == "student" and all(rows[i].length == 1 for i in seen):
                row = for_single_periods(row)
            seeing.setdefault(seen, []).append((rule, row))
        for seen, its_rules in seeing.items():
            self._add_calendars(seen, is_open, its_rules, people)

    def _add_calendars(
        self, seen: tuple[int, ...], is_open: list[OpenMasks], rules: list[tuple[Rule, Row]], people: int
    ) -> None:
        """One for each layer in which some of these offers may meet.

        Whether a teacher of a pool gets enough classes shows only once all are placed, so that is deferred.
        """
        is_in_a_pool = bool(seen) and seen[-1] >= len(self.matrices.classes_in)
        for layer, weeks in enumerate(self.matrices.layers):
            options = tuple(sorted(option for i in seen for option in self._options_in.get((layer, i), ())))
            if not options:
                continue
            weights = self._weights[Calendar(options, is_open[layer])]
            for rule, row in rules:
                price = self.scale.price(rule.weight, weeks.bit_count() * people)
                if row.is_hard and is_in_a_pool and CATALOGUE[rule.rule].asks_for_classes:
                    row, price = row._replace(is_hard=False), self.scale.deferred
                weights[row] = price if row.is_hard else weights.get(row, 0) + price

    def add_overlapping(self, is_open: OpenMasks, rules: list[int], weeks: int) -> int:
        """A calendar of `Students`, for so many weeks of all its people. Gives its price of a lone class."""
        weights = self._weights[Calendar((), is_open, len(self._weights) - self.exclusive)]
        lone_price = 0
        for rule, row in map(self._rules.__getitem__, rules):
            price = self.scale.deferring(rule.weight, weeks)
            if row.function is single_class_day:
                lone_price += price
            else:
                row = row._replace(is_hard=False) if row.is_hard else row
                weights[row] = weights.get(row, 0) + price
        return lone_price

    def drop_redundant(self) -> None:
        """A calendar with no rule only keeps classes apart, which a larger one may do already."""
        bare = [calendar for calendar, weights in self._weights.items() if not weights]
        firsts = {calendar.options[0] for calendar in bare}
        holding = defaultdict(list)
        for calendar in self._weights:
            for option in firsts.intersection(calendar.options):
                holding[option].append(calendar)
        for calendar in bare:
            options = set(calendar.options)
            others = (one for one in holding[calendar.options[0]] if one != calendar and one in self._weights)
            if len(options) == 1 or any(options.issubset(other.options) for other in others):
                del self._weights[calendar]
        self.exclusive = len(self._weights)

    @cached_property
    def of_option(self) -> list[list[int]]:
        """By option: the calendars that it takes."""
        of_option: list[list[int]] = [[] for _ in self.options.layers]
        for number, calendar in enumerate(self._weights):
            for option in calendar.options:
                of_option[option].append(number)
        return of_option

    def structs(self) -> tuple[Calendars, PersonRules]:
        rows, ranges = self._rows()
        table_at = np.fromiter(self._table_places(), np.int64)
        last_table = int(table_at.max(initial=NONE))
        calendars = Calendars.zeros(
            count=len(self._weights),
            exclusive=self.exclusive,
            open=[calendar.open for calendar in self._weights],
            table_at=table_at,
            day_table=0 if last_table == NONE else last_table + (1 << self.times.periods),
            **ranges,
            **packed("of_class", self.options.union_by_class(self.of_option)),
            room_price=np.minimum(self._room_prices(), HARD),
        )
        return calendars, PersonRules(**rows, marks=self._marks.items)

    def _room_prices(self) -> list[int]:
        prices, class_of = [0] * len(self.matrices.classes), self.options.class_of.tolist()
        for calendar, weights in self._weights.items():
            price = sum(weight for row, weight in weights.items() if row.reads_rooms)
            for option in calendar.options:
                prices[class_of[option]] += price
        return prices

    def _rows(self) -> tuple[Columns, Columns]:
        """The rows of rules, and each calendar's ranges of them. Calendars with the same rules share rows."""
        rows: list[tuple[int, ...]] = []
        known: dict[tuple[tuple[Row, int], ...], tuple[int, ...]] = {}
        ranges = []
        for weights in self._weights.values():
            priced = tuple(sorted(weights.items()))
            if priced not in known:
                checks = [
                    (row, HARD) for row in checks_of([row for row in weights if row.is_hard], self.times)
                ]
                first, daily = len(rows), sum(not row.is_weekly for row in weights)
                rows += [(*row[: len(KERNEL_COLUMNS)], weight) for row, weight in (*priced, *checks)]
                known[priced] = (first, first + daily, first + len(priced), len(rows))
            ranges.append(known[priced])
        return columns((*KERNEL_COLUMNS, "weight"), rows), columns(RULE_RANGES, ranges)

    def _table_places(self) -> Iterator[int]:
        """For each calendar and day. Days with the same rules, reading the same periods, share a table."""
        size = 1 << self.times.periods
        places: dict[tuple[object, ...], int] = {}
        for calendar, weights in self._weights.items():
            daily = tuple(sorted((row, weight) for row, weight in weights.items() if not row.is_weekly))
            reads_open = any(row.reads_open for row, _ in daily)
            timed = [row.data for row, _ in daily if row.data != self.times.always]
            for day, open_today in enumerate(calendar.open):
                key = (daily, reads_open and open_today, *(self.times.items[data + day] for data in timed))
                if key not in places and (len(places) + 1) * size <= TABLE_ROOM:
                    places[key] = len(places) * size
                yield places.get(key, NONE)
