"""Who and what is unavailable when."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product

from pipeline.model.students import Students
from pipeline.model.term import Absence, Term
from pipeline.rules.days_and_weeks import Closed
from pipeline.rules.placed_classes import PlacedClass


class Absences:
    def __init__(self, term: Term, students: Students) -> None:
        self.term, self.students = term, students
        self.rows: dict[tuple[str, str | None], list[Absence]] = defaultdict(list)
        for row in term.absences:
            self.rows[row.kind, None if row.kind == "all" else row.name].append(row)
        self.absent_groups: dict[int, list[str]] = defaultdict(list)
        for kind, name in self.rows:
            if kind == "group" and name:
                for unit in students.units_of[name]:
                    self.absent_groups[unit].append(name)
        self.breaks = self._closed([("all", None)])
        self.break_weeks = set(self.breaks.values())
        self._of_group: dict[str | None, Closed] = {None: self.breaks}

    def of_teacher(self, name: str) -> Closed:
        return self._closed([("all", None), ("teacher", name)])

    def of_unit(self, unit: int) -> Closed:
        return self._closed([("all", None), *(("group", name) for name in self.absent_groups.get(unit, ()))])

    def of_group(self, name: str | None) -> Closed:
        """For a student of this group, or of none: when any part of it is away."""
        if name not in self._of_group:
            units = self.students.units_of[name or ""]
            absent = {other for unit in units for other in self.absent_groups.get(unit, ())}
            self._of_group[name] = self._closed([("all", None), *(("group", other) for other in absent)])
        return self._of_group[name]

    def met_by(self, one_class: PlacedClass) -> list[Absence]:
        """The absences that a class runs into: its people's, its rooms', its own, and breaks."""
        placement = one_class.placement
        groups = {name for unit in one_class.units for name in self.absent_groups.get(unit, ())}
        holders: list[tuple[str, str | None]] = [("all", None), ("assignment", placement.assignment)]
        holders += [("teacher", name) for name in one_class.assignment.teachers]
        holders += [("group", name) for name in sorted(groups)]
        holders += [("room", name) for name in (placement.room, *placement.parts)]
        return [
            row
            for holder in holders
            for row in self.rows.get(holder, ())
            if row.day in (None, one_class.day)
            and (row.period is None or row.period in one_class.periods)
            and self.term.mask(row.weeks) & one_class.weeks
        ]

    def _closed(self, holders: Iterable[tuple[str, str | None]]) -> Closed:
        closed: Closed = {}
        for holder in holders:
            for row in self.rows.get(holder, ()):
                days = range(len(self.term.days)) if row.day is None else [row.day]
                periods = range(len(self.term.periods)) if row.period is None else [row.period]
                weeks = self.term.mask(row.weeks)
                for slot in product(days, periods):
                    closed[slot] = closed.get(slot, 0) | weeks
        return closed
