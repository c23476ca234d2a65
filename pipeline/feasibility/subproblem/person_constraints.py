"""Hard rules on a person's days and weeks.

A class outside the subproblem could fill a gap or a short day. So the person's left-out periods are
*fillers*, which the model may put anywhere or not use at all.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise, product

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from pipeline.feasibility.subproblem.time_variables import Choice, Subproblem, total
from pipeline.matrices.prices import slots_inside
from pipeline.model.rules import Rule
from pipeline.model.term import Room
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.selection import counts

LARGE = 40  # classes; beyond it, rules that fillers can mend are kept only for people with few fillers
Grid = list[list[IntVar]]  # day x period


class WeekVariables:
    """One person's layer, holding the classes that a rule sees, for its encoding.

    A rule that a further class can mend must read `busy`, `comes` or `gaps`; any other reads `own`.
    """

    def __init__(
        self, subproblem: Subproblem, person: int, layer: int, choices: list[Choice], spare: int
    ) -> None:
        self.subproblem, self.model, self.survey = subproblem, subproblem.model, subproblem.survey
        self.layer, self.choices, self.spare = layer, choices, spare
        self.total, self.any_of, self.forbid = total, subproblem.any_of, subproblem.forbid
        free = self.survey.free[person, layer].reshape(self.survey.days, -1)  # lifted rows still excuse
        self.open_periods: list[list[int]] = [np.flatnonzero(day).tolist() for day in free]

    def _grid(self, make: Callable[[int], IntVar]) -> Grid:
        periods = self.survey.periods
        return [
            [make(day * periods + period) for period in range(periods)] for day in range(self.survey.days)
        ]

    @cached_property
    def own(self) -> Grid:
        """Periods taken by the subproblem's classes."""
        held = self.subproblem.by_slot(self.choices)
        return self._grid(lambda slot: self._sum_flag(held[self.layer, slot]))

    def _sum_flag(self, flags: list[IntVar]) -> IntVar:
        if len(flags) < 2:
            return self.subproblem.any_of(flags)
        flag = self.model.new_bool_var("")
        self.model.add(flag == total(flags))
        return flag

    @cached_property
    def busy(self) -> Grid:
        """Periods taken by the subproblem's classes or by fillers."""
        if not self.spare:
            return self.own
        busy = self._grid(lambda slot: self.model.new_bool_var(""))
        for own_day, day in zip(self.own, busy, strict=True):
            for own, period in zip(own_day, day, strict=True):
                self.model.add_implication(own, period)
        self.model.add(sum(map(total, busy)) - sum(map(total, self.own)) <= self.spare)
        return busy

    @cached_property
    def comes(self) -> list[IntVar]:
        """By day: whether any period is busy."""
        return [self.subproblem.any_of(day) for day in self.busy]

    def _so_far(self, day: list[IntVar]) -> list[IntVar]:
        """Flags that must be set from the first busy period on."""
        flags = [self.model.new_bool_var("") for _ in day]
        for cause, effect in (*zip(day, flags, strict=True), *pairwise(flags)):
            self.model.add_implication(cause, effect)
        return flags

    @cached_property
    def gaps(self) -> list[LinearExpr]:
        """By day: at least the number of gaps."""
        gaps = []
        for day, opened in zip(self.busy, self.open_periods, strict=True):
            begun, to_come = self._so_far(day), self._so_far(day[::-1])[::-1]
            idle = {period: self.model.new_bool_var("") for period in opened}
            for period, gap in idle.items():
                self.model.add_bool_or([~begun[period], ~to_come[period], day[period], gap])
            gaps.append(total(idle.values()))
        return gaps

    @cached_property
    def buildings(self) -> dict[str, Grid]:
        """By building: flags that must be set when one of the subproblem's classes is there."""
        return self._visits(lambda room: room.building)

    @cached_property
    def rooms(self) -> dict[str, Grid]:
        """The same by room."""
        return self._visits(lambda room: room.name)

    def _visits(self, place_of: Callable[[Room], str]) -> dict[str, Grid]:
        rooms, found = self.survey.term.rooms, defaultdict(list)
        for choice in self.choices:
            inside = defaultdict(list)
            for room, taken in choice.rooms.items():
                if room < len(rooms) and place_of(rooms[room]):
                    inside[place_of(rooms[room])].append(taken)
            for where, flags in inside.items():
                found[where].append((choice, self.subproblem.any_of(flags)))
        grids = {where: self._grid(lambda slot: self.model.new_bool_var("")) for where in found}
        for where, visits in found.items():
            for (choice, there), slot in product(visits, range(self.survey.matrices.slots)):
                day, period = divmod(slot, self.survey.periods)
                for place in choice.holding.get((self.layer, slot), ()):
                    self.model.add_bool_or([~there, ~place, grids[where][day][period]])
        return grids

    @cached_property
    def changes(self) -> list[LinearExpr]:
        """By day: at least the changes of building, were the person to wait in one between classes."""
        return self._changes(self.buildings)

    @cached_property
    def room_changes(self) -> list[LinearExpr]:
        """The same for changes of room."""
        return self._changes(self.rooms)

    def _changes(self, visits: dict[str, Grid]) -> list[LinearExpr]:
        changes = []
        for day in range(self.survey.days) if len(visits) > 1 else ():
            moves = [self.model.new_bool_var("") for _ in range(self.survey.periods - 1)]
            stays = [[self.model.new_bool_var("") for _ in grid[day]] for grid in visits.values()]
            for now in zip(*stays, strict=True):
                self.model.add_exactly_one(now)
            for grid, there in zip(visits.values(), stays, strict=True):
                for visit, stay in zip(grid[day], there, strict=True):
                    self.model.add_implication(visit, stay)
                for move, (stay, next_stay) in zip(moves, pairwise(there), strict=True):
                    self.model.add_bool_or([~stay, next_stay, move])
            changes.append(total(moves))
        return changes

    def inside(self, rule: Rule) -> Grid:
        """By day: the periods of `own` that the rule's `times` hold."""
        times = slots_inside(rule, self.survey.days, self.survey.periods).reshape(self.survey.days, -1)
        return [
            [day[period] for period in np.flatnonzero(on)] for day, on in zip(self.own, times, strict=True)
        ]

    def at_most(self, amounts: list[LinearExpr], most: int) -> None:
        """None of the amounts exceeds `most`."""
        for amount in amounts:
            self.model.add(amount <= most)


def add_personal_rules(subproblem: Subproblem) -> None:
    """Add each hard rule on a person that has an encoding."""
    survey = subproblem.survey
    weeks: dict[
        tuple[object, ...], WeekVariables
    ] = {}  # people with the same classes and reserve share a week
    done: set[tuple[WeekVariables, Rule]] = set()
    for person, own in subproblem.of_person.items():
        for rule in survey.personal_rules.get(person, ()):
            choices = [choice for choice in own if counts(rule, choice.assignment)]
            declared = CATALOGUE[rule.rule]
            if declared.encoding is None or rule in subproblem.lifted or not choices:
                continue
            left_out = [
                c
                for c in survey.classes_of[person]
                if survey.matrices.assignment_of[c] not in subproblem.of_assignment
                and counts(rule, survey.matrices.classes[c].assignment)
            ]
            mendable = declared.improvement_bound > 0
            for layer, spare in enumerate((survey.may_meet[:, left_out] @ survey.length[left_out]).tolist()):
                if mendable and len(subproblem.choices) > LARGE and spare > len(choices):
                    continue
                key = (layer, spare, survey.free[person, layer].tobytes(), *choices)
                if key not in weeks:
                    weeks[key] = WeekVariables(subproblem, person, layer, choices, spare)
                week = weeks[key]
                if (week, rule) not in done:
                    done.add((week, rule))
                    declared.encoding(rule, week)
