"""The checks of single rows, and of the names that they refer to."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pipeline.model import size_limits as limits
from pipeline.model.names import Names, shown
from pipeline.model.rules import Rule
from pipeline.model.term import (
    MAX_PERIODS,
    Absence,
    Assignment,
    DatedAbsence,
    Fixed,
    Group,
    Room,
    Student,
    Term,
    Travel,
)
from pipeline.rules.catalogue import CATALOGUE
from pipeline.validation.assignment_cells import frequency_problems, link_problems, pool_problems
from pipeline.validation.course_checks import enrolment_problems, section_problems
from pipeline.validation.rule_rows import rule_problems, slot_problems

ABSENCE_KINDS = ("teacher", "group", "room", "assignment", "all")
NAMED = ("teacher", "group", "room", "assignment", "student")  # what a table gives names to


def number_problems(column: str, value: int | None, least: int, most: int) -> Iterator[str]:
    """What keeps a cell from being blank, or a whole number within these bounds."""
    if value is None or (isinstance(value, int) and least <= value <= most):
        return
    if not isinstance(value, int):
        yield f"{column} is {shown(str(value))}; it must be a whole number"
    elif value > most:
        yield f"{column} is {value}, over the limit of {most:,}"
    else:
        yield f"{column} is {value}; it " + (f"must be at least {least}" if least else "cannot be negative")


def repeated(names: Sequence[str]) -> list[str]:
    """Those that are there more than once."""
    return [name for name, count in Counter(names).items() if count > 1] if len(names) > 1 else []


class RowChecks:
    """The checks of single rows. Each says what is wrong, and `problems` adds where."""

    events = "assignment"  # what its tables call an assignment

    def __init__(self, term: Term) -> None:
        self.term = term
        self.names = {noun: Names(noun, (row.name for row in getattr(term, f"{noun}s"))) for noun in NAMED}
        self.names["assignment"].noun = self.events
        self.names["building"] = Names("building", (row.building for row in term.rooms if row.building))
        self.names["rule"] = Names("rule", CATALOGUE)

    def problems(self) -> Iterator[str]:
        term = self.term
        tables: list[tuple[str, Sequence[Any], Callable[[Any], Iterator[str]]]] = [
            ("groups", term.groups, self.group),
            ("rooms", term.rooms, self.room),
            (f"{self.events}s", term.assignments, self.assignment),
            ("unavailable", term.absences, self.absence),
            ("unavailable", term.dated_absences, self.absence),
            ("fixed", term.fixed, self.fixed),
            ("rules", term.rules, self.rule),
            ("travel", term.travel, self.travel),
            ("students", term.students, self.student),
        ]
        for table, rows, check in tables:
            for number, row in enumerate(rows, 1):
                for problem in check(row):
                    label = shown(row.name) if getattr(row, "name", None) else f"entry {number}"
                    yield f"{row.source or f'{table}, {label}'}: {problem}"
        yield from self.enrolments()

    def enrolments(self) -> Iterator[str]:
        return enrolment_problems(self.term, self.names)

    def listed(self, noun: str, names: Sequence[str]) -> Iterator[str]:
        known = self.names[noun]
        for name in names:
            if name not in known.exact:
                yield known.unknown(name)
        for name in repeated(names):
            yield f"{known.noun} {shown(name)} is listed twice"

    def weeks(self, text: str) -> Iterator[str]:
        try:
            if not self.term.mask(text):
                yield f"the term has no {text} weeks"
        except ValueError as error:
            yield str(error)

    def group(self, row: Group) -> Iterator[str]:
        yield from number_problems("size", row.size, 0, limits.MAX_SEATS)
        yield from self.listed("group", [row.parent] if row.parent else [])
        yield from self.listed("group", row.includes)

    def room(self, row: Room) -> Iterator[str]:
        yield from number_problems("capacity", row.capacity, 0, limits.MAX_SEATS)
        yield from number_problems("exam_capacity", row.exam_capacity, 0, limits.MAX_SEATS)
        for part in row.parts:
            if not part:
                yield "one of its parts lists no room"
            yield from self.listed("room", part)
            for name in part:
                if name in self.term.room and self.term.room[name].parts:
                    yield f"its part {shown(name)} is itself a combined room; list real rooms"
        real = {name for part in row.parts for name in part}
        if len(real) < len(row.parts):
            yield f"its {len(row.parts)} parts each need a room of their own, but list only {len(real)}"

    def assignment(self, row: Assignment) -> Iterator[str]:
        if row.exam:
            yield "it is an exam, but there are no sittings; add some"
        yield from frequency_problems(self.term, row)
        yield from link_problems(row.link)
        yield from number_problems("length", row.length, 1, MAX_PERIODS)
        yield from number_problems("size", row.size, 0, limits.MAX_SEATS)
        yield from number_problems("priority", row.priority, -limits.MAX_NUMBER, limits.MAX_NUMBER)
        yield from self.listed("teacher", row.teachers)
        for pool in row.pools:
            yield from self.listed("teacher", pool)
        yield from pool_problems(row)
        yield from number_problems("limit", row.limit, 0, limits.MAX_SEATS)
        yield from section_problems(self.term, row, self.names["assignment"])
        yield from self.listed("group", row.groups)
        yield from self.listed("room", row.rooms)
        yield from self.weeks(row.weeks)

    def student(self, row: Student) -> Iterator[str]:
        return self.listed("group", [row.group] if row.group else [])

    def absence(self, row: Absence | DatedAbsence) -> Iterator[str]:
        if row.kind not in ABSENCE_KINDS:
            kinds = ", ".join(ABSENCE_KINDS).replace("assignment", self.events)
            yield f"kind is {shown(row.kind)}; it must be one of {kinds}"
        elif row.kind == "all":
            if row.name:
                yield f"kind all is a break for everyone and takes no name; remove {shown(row.name)}"
        elif not row.name:
            yield f"name the {self.names[row.kind].noun}, or use kind all for everyone"
        else:
            yield from self.listed(row.kind, [row.name])
        yield from slot_problems(self.term, row.day, row.period)
        if isinstance(row, Absence):
            yield from self.weeks(row.weeks)

    def fixed(self, row: Fixed) -> Iterator[str]:
        yield from self.listed("assignment", [row.assignment])
        yield from self.listed("room", [row.room] if row.room else [])
        yield from slot_problems(self.term, row.day, row.period)
        if row.weeks:
            yield from self.weeks(row.weeks)

    def rule(self, row: Rule) -> Iterator[str]:
        return rule_problems(self.term, row, self.names)

    def travel(self, row: Travel) -> Iterator[str]:
        yield from self.listed("building", list(dict.fromkeys((row.origin, row.destination))))
        if row.origin == row.destination:
            yield f"from and to are both {shown(row.origin)}; travel is between two buildings"
        yield from number_problems("periods", row.periods, 0, MAX_PERIODS)
