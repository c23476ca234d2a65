"""Back from the arrays to the source rows: which absence, fixed row or rule took a start or a room away."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from pipeline.feasibility.phrases import Row
from pipeline.feasibility.survey import Numbers, Survey
from pipeline.matrices.dated_prices import weeks_in_breach
from pipeline.matrices.extract import Flags, layer_list, whole_runs
from pipeline.matrices.prices import Prices, slots_inside
from pipeline.model.rules import Rule
from pipeline.model.term import Absence, Fixed
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.lost_weeks import LostWeeks, lost_weeks_of
from pipeline.rules.selection import Binding


def owner(row: Row) -> object:
    """The same for all the absences of one teacher, group, room or assignment; any other row is its own."""
    return (row.kind, row.name) if isinstance(row, Absence) else row


class Causes:
    def __init__(self, survey: Survey) -> None:
        self.survey, self.matrices, self.term = survey, survey.matrices, survey.term
        self.breaks: list[Row] = []
        self.absences: dict[int, list[Row]] = defaultdict(list)  # by person
        self.closures: dict[int, list[Row]] = defaultdict(list)  # by room
        self._on_times: dict[int, list[Row]] = defaultdict(list)  # by assignment
        self._on_rooms: dict[int, list[Row]] = defaultdict(list)
        self._priced: dict[tuple[int, Row | None], tuple[Flags, Numbers]] = {}
        self._left_by: dict[tuple[Row, int, int], Flags] = {}  # by row, layers and length
        self._file_absences()
        for rule, members in survey.hard:
            self._file_rule(rule, members)

    def _file_rule(self, rule: Rule, members: tuple[int, ...]) -> None:
        declared = CATALOGUE[rule.rule]
        if declared.closes_rooms:
            file = self.closures
        elif declared.start_prices or declared.dated_prices:
            file = self._on_times
        elif declared.room_prices:
            file = self._on_rooms
        else:
            return
        for member in members:
            file[member].append(rule)

    def _file_absences(self) -> None:
        term = self.term
        files = {
            "teacher": (self.absences, {row.name: i for i, row in enumerate(term.teachers)}),
            "room": (self.closures, {row.name: i for i, row in enumerate(term.rooms)}),
            "assignment": (self._on_times, {row.name: i for i, row in enumerate(term.assignments)}),
        }
        for row in term.absences:
            if row.kind == "all":
                self.breaks.append(row)
            elif row.kind == "group":
                for unit in self.matrices.students.units_of[row.name or ""]:
                    self.absences[self.survey.teacher_count + unit].append(row)
            else:
                file, index = files[row.kind]
                file[index[row.name or ""]].append(row)

    def time_rows(self, c: int) -> list[Row]:
        """The rows that bear on when the class may meet, rooms aside."""
        fixed = self.matrices.classes[c].fixed
        rows = [*self.breaks, *(row for person in self.survey.people_in(c) for row in self.absences[person])]
        rows += [*self._on_times[self.matrices.assignment_of[c]], *([fixed] if fixed else [])]
        return list(dict.fromkeys(rows))

    def room_rows(self, c: int) -> list[Row]:
        """The rows that bear on which rooms the class may take."""
        fixed = self.matrices.classes[c].fixed
        return [*self._on_rooms[self.matrices.assignment_of[c]], *([fixed] if fixed and fixed.room else [])]

    def closures_of(self, rooms: Iterable[int]) -> list[Row]:
        """The rows that close these rooms, or their parts."""
        every = {
            real for room in rooms for part in [{room}, *self.survey.parts.get(room, ())] for real in part
        }
        return list(dict.fromkeys(row for room in sorted(every) for row in self.closures.get(room, ())))

    def shuts(self, row: Row) -> Flags:
        """Layer x slot: when an absence, or a rule on a room's times, applies."""
        survey = self.survey
        grid = np.zeros((len(self.matrices.layers), survey.days, survey.periods), bool)
        if isinstance(row, Rule):
            grid[:] = slots_inside(row, survey.days, survey.periods).reshape(grid.shape[1:])
        else:
            weeks = self.term.mask(row.weeks or "all")
            day, period = (slice(None) if part is None else part for part in (row.day, row.period))
            grid[[bool(layer & weeks) for layer in self.matrices.layers], day, period] = True
        return grid.reshape(len(grid), -1)

    def starts(self, c: int, layers: int, rows: Iterable[Row]) -> Flags:
        """The starts in these layers that the day's end and some of the class's `time_rows` leave."""
        length, periods = int(self.survey.length[c]), self.survey.periods
        left = np.arange(self.matrices.slots) % periods + length <= periods
        for row in rows:
            if (key := (row, layers, length)) not in self._left_by:
                self._left_by[key] = self._starts_under(c, layers, row)
            left &= self._left_by[key]
        return left

    @cached_property
    def _lost(self) -> LostWeeks | None:
        return lost_weeks_of(self.term, self.matrices.students)

    def _starts_under(self, c: int, layers: int, row: Row) -> Flags:
        if isinstance(row, Absence):
            return whole_runs(
                ~np.any(self.shuts(row)[layer_list(layers)], axis=0), int(self.survey.length[c])
            )
        if isinstance(row, Rule) and CATALOGUE[row.rule].dated_prices and self._lost:
            return weeks_in_breach(self._lost, row, self.matrices.weeks_in(layers)) == 0
        if isinstance(row, Rule):
            return self._price(c, row)[0]
        day, period = np.divmod(np.arange(self.matrices.slots), self.survey.periods)
        return ((day == row.day) | (row.day is None)) & ((period == row.period) | (row.period is None))

    def rooms(self, c: int, rows: Iterable[Row]) -> Numbers:
        """The rooms that the assignment's own columns and some of the class's `room_rows` leave."""
        left = self._price(c, None)[1]
        for row in rows:
            left = np.intersect1d(left, self._price(c, row)[1], assume_unique=True)
        return left

    def _price(self, c: int, row: Row | None) -> tuple[Flags, Numbers]:
        """The starts and rooms that the class would have under this row alone."""
        key = (self.matrices.assignment_of[c], row)
        if key not in self._priced:
            alone = replace(self.term, assignments=(self.matrices.classes[c].assignment,))
            prices = Prices(
                alone, self.matrices.students, [Binding(row, (0,))] if isinstance(row, Rule) else []
            )
            domain = prices.domain(0, row if isinstance(row, Fixed) else None)
            self._priced[key] = prices.allowed_starts[0], prices.room_domains[domain].rooms
        return self._priced[key]

    def narrowing(self, c: int) -> list[Row]:
        """Rows that between them take away every start that the class has lost, none of them needless."""
        options = self.matrices.options[c]

        def left_by(rows: list[Row]) -> Flags:
            return np.array([self.starts(c, layers, rows) for layers in options], bool).ravel()

        whole = left_by([])
        taken = {row: whole & ~left_by([row]) for row in self.time_rows(c)}
        times_taken = sum(taken.values(), np.zeros(len(whole), np.int64))
        by_owner: Counter[object] = Counter()
        for row, starts in taken.items():
            by_owner[owner(row)] += int(starts.sum())
        for row in sorted(taken, key=lambda row: (by_owner[owner(row)], int(taken[row].sum()))):
            if (times_taken[taken[row]] > 1).all():
                times_taken -= taken.pop(row)
        rows = list(taken)
        lost = (self.matrices.starts[c] & ~self.survey.starts[c]).any()
        if lost:
            rows += self.closures_of(self.matrices.room_domains[self.matrices.domain_of[c]].rooms.tolist())
        return rows
