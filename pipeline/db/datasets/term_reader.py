"""A dataset's rows as a term."""

from collections import defaultdict
from collections.abc import Callable
from operator import attrgetter
from typing import Any

from sqlalchemy import Table

from pipeline.db.datasets.edited_session import on_its_sittings
from pipeline.db.datasets.stored_rows import Stored, place
from pipeline.db.schema import exams, source
from pipeline.model.errors import InputError
from pipeline.model.rules import Rule, Slot
from pipeline.model.term import (
    DEFAULTS_EDITION,
    Absence,
    Assignment,
    DatedAbsence,
    DayBell,
    Enrolment,
    Exam,
    Fixed,
    Group,
    Holiday,
    Period,
    Room,
    Sitting,
    Student,
    Teacher,
    Term,
    Travel,
)
from pipeline.model.weeks import ALL


def term_of(stored: Stored) -> Term:
    reader = _Reader(stored)
    term = reader.term()
    if reader.problems:
        raise InputError(reader.problems)
    return on_its_sittings(term) if term.is_session and not stored[source.datasets][0].snapshot else term


def dated_absences_of(stored: Stored) -> list[DatedAbsence]:
    """From what `read_dated_rows` gives."""
    reader = _Reader(stored)
    absences = list(reader.each(source.unavailable, reader.absence))
    if reader.problems:
        raise InputError(reader.problems)
    return absences


class _Reader:
    def __init__(self, stored: Stored) -> None:
        self.stored = stored
        self.problems: list[str] = []
        self.days = {row.name: index for index, row in enumerate(self.by_number(source.days))}

    def term(self) -> Term:
        (dataset,) = self.stored[source.datasets]
        absences = self.each(source.unavailable, self.absence)
        return Term(
            name=dataset.term,
            days=tuple(self.days),
            periods=self.periods(),
            teachers=self.each(source.teachers, lambda row, at: Teacher(row.name, row.department, at)),
            groups=self.groups(),
            rooms=self.rooms(),
            assignments=self.assignments(),
            absences=tuple(row for row in absences if isinstance(row, Absence)),
            dated_absences=tuple(row for row in absences if isinstance(row, DatedAbsence)),
            day_bells=tuple(self.day_bell(row) for row in self.stored[source.day_bells]),
            fixed=self.each(source.fixed, self.fixed),
            rules=self.rules(),
            travel=self.each(
                source.travel, lambda row, at: Travel(row.origin, row.destination, row.periods, at)
            ),
            holidays=self.each(source.holidays, self.holiday),
            students=self.each(source.students, lambda row, at: Student(row.name, row.group_name, at)),
            enrolments=self.each(
                source.enrolments, lambda row, at: Enrolment(row.student, row.course, row.assignment, at)
            ),
            sittings=self.each(
                exams.sittings,
                lambda row, at: Sitting(row.date, row.start_time, row.minutes, row.penalty or 0.0, at),
            ),
            first_day=dataset.first_day,
            weeks=dataset.weeks,
            time_zone=dataset.time_zone,
            default_costs=dataset.default_costs,
            defaults_edition=dataset.defaults_edition if dataset.snapshot else DEFAULTS_EDITION,
            skipped=tuple(row.description for row in self.stored[source.skipped]),
        )

    def by_number(self, table: Table) -> list[Any]:
        return sorted(self.stored[table], key=attrgetter("number"))

    def each(self, table: Table, make: Callable[[Any, str], Any]) -> tuple[Any, ...]:
        """A row that was added by SQL is known in messages by its table and id."""
        rows = self.by_number(table) if "number" in table.columns else self.stored[table]
        return tuple(make(row, row.source or place(table, row.id)) for row in rows)

    def lists(self, table: Table, owner: str, item: str | Callable[[Any], Any]) -> dict[Any, tuple[Any, ...]]:
        pick = attrgetter(item) if isinstance(item, str) else item
        lists = defaultdict(list)
        for row in self.stored[table]:
            lists[getattr(row, owner)].append(pick(row))
        return defaultdict(tuple, {name: tuple(items) for name, items in lists.items()})

    def parts(self, table: Table, owner: str, number: str, item: str) -> dict[str, tuple[Any, ...]]:
        """By owner: its lists, in the order of their numbers."""
        parts: dict[str, tuple[Any, ...]] = defaultdict(tuple)
        for name, own in self.lists(table, owner, attrgetter(number, item)).items():
            numbers = sorted({part for part, _ in own})
            parts[name] = tuple(tuple(one for part, one in own if part == wanted) for wanted in numbers)
        return parts

    def slot(self, row: Any) -> Slot:
        return (
            None if row.day is None else self.days[row.day],
            None if row.period is None else row.period - 1,
        )

    def periods(self) -> tuple[Period, ...]:
        rows = self.by_number(source.periods)
        if rows and rows[-1].number != len(rows):
            numbers = ", ".join(str(row.number) for row in rows)
            self.problems.append(
                f"table periods: the numbers are {numbers}; make them run from 1 with no gap"
            )
        return tuple(Period(row.start_time, row.end_time, row.name) for row in rows)

    def groups(self) -> tuple[Group, ...]:
        includes = self.lists(source.group_includes, "group_name", "included")
        return self.each(
            source.groups,
            lambda row, at: Group(row.name, row.size, row.parent, row.division, includes[row.name], at),
        )

    def rooms(self) -> tuple[Room, ...]:
        features = self.lists(source.room_features, "room", "feature")
        parts = self.parts(source.room_parts, "room", "part", "real_room")

        def room(row: Any, at: str) -> Room:
            return Room(
                row.name,
                row.capacity,
                row.building,
                features[row.name],
                parts[row.name],
                at,
                row.exam_capacity,
            )

        return self.each(source.rooms, room)

    def assignments(self) -> tuple[Assignment, ...]:
        teachers = self.lists(source.assignment_teachers, "assignment", "teacher")
        groups = self.lists(source.assignment_groups, "assignment", "group_name")
        rooms = self.lists(source.assignment_rooms, "assignment", "room")
        features = self.lists(source.assignment_features, "assignment", "feature")
        tags = self.lists(source.assignment_tags, "assignment", "tag")
        pools = self.parts(source.assignment_pools, "assignment", "pool", "teacher")
        as_exam = {
            row.assignment: Exam(row.minutes, row.alone, row.date, row.start_time)
            for row in self.stored[exams.exams]
        }

        def assignment(row: Any, at: str) -> Assignment:
            return Assignment(
                name=row.name,
                per_week=row.per_week,
                subject=row.subject,
                kind=row.kind,
                teachers=teachers[row.name],
                groups=groups[row.name],
                length=row.length,
                weeks=row.weeks,
                features=features[row.name],
                rooms=rooms[row.name],
                needs_room=row.needs_room,
                priority=row.priority,
                size=row.size,
                tags=tags[row.name],
                total=row.total,
                note=row.note,
                link=row.link,
                source=at,
                pools=pools[row.name],
                course=row.course,
                limit=row.places,
                with_section=row.with_section,
                exam=as_exam.get(row.name),
            )

        return self.each(source.assignments, assignment)

    def day_bell(self, row: Any) -> DayBell:
        return DayBell(self.days[row.day], row.period - 1, row.start_time, row.end_time)

    def holiday(self, row: Any, at: str) -> Holiday:
        return Holiday(row.date, row.name, row.last_date, row.moved_to, row.counted, at)

    def absence(self, row: Any, at: str) -> Absence | DatedAbsence:
        name = None if row.kind == "all" else getattr(row, source.TARGETS[row.kind])
        if not (row.first_date or row.last_date):
            return Absence(row.kind, name, *self.slot(row), row.weeks, row.reason, at)
        if not row.first_date or row.weeks != ALL:
            self.problems.append(
                f"{place(source.unavailable, row.id)}: give it a first_date, or weeks, and not both"
            )
        last = row.last_date or row.first_date
        return DatedAbsence(row.kind, name, row.first_date, last, *self.slot(row), row.reason, at)

    def fixed(self, row: Any, at: str) -> Fixed:
        return Fixed(row.assignment, *self.slot(row), row.weeks, row.room, at)

    def rules(self) -> tuple[Rule, ...]:
        selected = self.lists(source.rule_names, "rule_number", lambda row: row)
        times = self.lists(source.rule_times, "rule_number", self.slot)
        rooms = self.lists(source.rule_rooms, "rule_number", "room")

        def rule(row: Any, at: str) -> Rule:
            return Rule(
                rule=row.rule,
                target=row.applies_to.removesuffix("s"),
                names=self.names(row, selected[row.number]),
                value=row.value,
                weight=row.weight,
                times=times[row.number],
                rooms=rooms[row.number],
                subject=row.subject,
                kind=row.kind,
                then_kind=row.then_kind,
                option=row.option,
                source=at,
            )

        return self.each(source.rules, rule)

    def names(self, rule: Any, selected: tuple[Any, ...]) -> tuple[str, ...]:
        """A rule that has lost its names must not come to bind everyone."""
        target = rule.applies_to.removesuffix("s")
        names = tuple(getattr(row, source.RULE_TARGETS[target]) for row in selected)
        where = f'{place(source.rules, rule.id)}: rule {rule.number} applies to "{rule.applies_to}"'
        if None in names:
            self.problems.append(f"{where}, but rule_names gives it something else; correct those rows")
        elif names and rule.applies_to != target:
            self.problems.append(f'{where}, but has rule_names; delete them, or make it "{target}"')
        elif not names and rule.applies_to == target:
            self.problems.append(f'{where}, but has no rule_names; add some, or make it "{target}s" for all')
        return names
