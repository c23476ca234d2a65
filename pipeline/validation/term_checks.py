"""Every check of a term's meaning, whichever reader or SQL edit made it."""

import math
import zoneinfo
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pipeline.model import size_limits as limits
from pipeline.model.classes import classes_of, layers_of
from pipeline.model.errors import InputError
from pipeline.model.names import Names, refuse, shown
from pipeline.model.rules import Rule
from pipeline.model.term import (
    MAX_DAYS,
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
from pipeline.model.weeks import MAX_WEEKS
from pipeline.rules.catalogue import CATALOGUE
from pipeline.validation.assignment_cells import frequency_problems, link_problems, pool_problems
from pipeline.validation.calendar_checks import bell_problems, date_problems
from pipeline.validation.course_checks import combination_problems, enrolment_problems, section_problems
from pipeline.validation.group_tree import tree_problems
from pipeline.validation.rule_rows import rule_problems, slot_problems

ABSENCE_KINDS = ("teacher", "group", "room", "assignment", "all")
_NAMED = ("teacher", "group", "room", "assignment", "student")  # what a table gives names to


def validate(term: Term) -> None:
    """Raise InputError with all that is wrong with the term."""
    refuse(problems_of(term))


def problems_of(term: Term, where: str = "term") -> list[str]:
    """`where` names the place of the term's own row."""
    problems = list(_over_limits(term, where))
    if problems:
        return problems
    problems += _calendar(term, where)
    problems += _duplicates(term)
    problems += _Rows(term).problems()
    problems += tree_problems(term)
    return problems or [*_as_a_whole(term), *combination_problems(term)]


def _over_limits(term: Term, where: str) -> Iterator[str]:
    """Sizes that make the other checks slow or meaningless."""
    sizes = [
        (where, "days", len(term.days), MAX_DAYS),
        ("periods", "periods", len(term.periods), MAX_PERIODS),
    ]
    for table in (*(f"{noun}s" for noun in _NAMED), "enrolments", "absences", "fixed", "rules", "travel"):
        sizes.append((table, "rows", len(getattr(term, table)), limits.MAX_ROWS))
    sizes.append(("unavailable", "rows", len(term.dated_absences), limits.MAX_ROWS))
    for place, what, size, limit in sizes:
        if size > limit:
            yield f"{place}: {size:,} {what} are over the limit of {limit:,}"
    yield from (f"{where}: {problem}" for problem in _number("weeks", term.weeks, 1, MAX_WEEKS))


def _number(column: str, value: int | None, least: int, most: int) -> Iterator[str]:
    if value is None or (isinstance(value, int) and least <= value <= most):
        return
    if not isinstance(value, int):
        yield f"{column} is {shown(str(value))}; it must be a whole number"
    elif value > most:
        yield f"{column} is {value}, over the limit of {most:,}"
    else:
        yield f"{column} is {value}; it " + (f"must be at least {least}" if least else "cannot be negative")


def _calendar(term: Term, where: str) -> Iterator[str]:
    if not term.name.strip():
        yield f"{where}: the term has no name"
    if not term.days:
        yield f"{where}: the term has no days; list them, as in Mon;Tue;Wed;Thu;Fri"
    yield from (f"{where}: day {shown(day)} is listed twice" for day in _repeated(term.days))
    if term.time_zone and not is_time_zone(term.time_zone):
        zones = Names("time zone", sorted(zoneinfo.available_timezones()))
        yield f"{where}: {zones.unknown(term.time_zone)}; use a name such as Europe/Berlin"
    yield from date_problems(term, where)
    if not term.periods:
        yield "periods: a day has no periods; add a row for each"
    yield from bell_problems(term)


def is_time_zone(name: str) -> bool:
    try:
        zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True


def _repeated(names: Sequence[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1] if len(names) > 1 else []


def _duplicates(term: Term) -> Iterator[str]:
    for noun in _NAMED:
        first: dict[str, str] = {}
        for row in getattr(term, f"{noun}s"):
            where = row.source or f"{noun}s"
            if not row.name:
                yield f"{where}: the {noun} has no name"
            elif len(row.name) > limits.MAX_NAME:
                yield f"{where}: the name {shown(row.name)} is over the limit of {limits.MAX_NAME} characters"
            elif row.name in first:
                yield f"{where}: {noun} {shown(row.name)} is listed twice (also in {first[row.name]})"
            first.setdefault(row.name, where)
    routes = set()
    for route in term.travel:
        if (route.origin, route.destination) in routes:
            way = f"from {shown(route.origin)} to {shown(route.destination)}"
            yield f"{route.source or 'travel'}: the way {way} is listed twice"
        routes.add((route.origin, route.destination))


class _Rows:
    """The checks of single rows. Each says what is wrong, and `problems` adds where."""

    def __init__(self, term: Term) -> None:
        self.term = term
        self.names = {noun: Names(noun, (row.name for row in getattr(term, f"{noun}s"))) for noun in _NAMED}
        self.names["building"] = Names("building", (row.building for row in term.rooms if row.building))
        self.names["rule"] = Names("rule", CATALOGUE)

    def problems(self) -> Iterator[str]:
        term = self.term
        tables: list[tuple[str, Sequence[Any], Callable[[Any], Iterator[str]]]] = [
            ("groups", term.groups, self.group),
            ("rooms", term.rooms, self.room),
            ("assignments", term.assignments, self.assignment),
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
        yield from enrolment_problems(term, self.names)

    def listed(self, noun: str, names: Sequence[str]) -> Iterator[str]:
        known = self.names[noun]
        for name in names:
            if name not in known.exact:
                yield known.unknown(name)
        for name in _repeated(names):
            yield f"{noun} {shown(name)} is listed twice"

    def weeks(self, text: str) -> Iterator[str]:
        try:
            if not self.term.mask(text):
                yield f"the term has no {text} weeks"
        except ValueError as error:
            yield str(error)

    def group(self, row: Group) -> Iterator[str]:
        yield from _number("size", row.size, 0, limits.MAX_SEATS)
        yield from self.listed("group", [row.parent] if row.parent else [])
        yield from self.listed("group", row.includes)

    def room(self, row: Room) -> Iterator[str]:
        yield from _number("capacity", row.capacity, 0, limits.MAX_SEATS)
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
        yield from frequency_problems(self.term, row)
        yield from link_problems(row.link)
        yield from _number("length", row.length, 1, MAX_PERIODS)
        yield from _number("size", row.size, 0, limits.MAX_SEATS)
        yield from _number("priority", row.priority, -limits.MAX_NUMBER, limits.MAX_NUMBER)
        yield from self.listed("teacher", row.teachers)
        for pool in row.pools:
            yield from self.listed("teacher", pool)
        yield from pool_problems(row)
        yield from _number("limit", row.limit, 0, limits.MAX_SEATS)
        yield from section_problems(self.term, row, self.names["assignment"])
        yield from self.listed("group", row.groups)
        yield from self.listed("room", row.rooms)
        yield from self.weeks(row.weeks)

    def student(self, row: Student) -> Iterator[str]:
        return self.listed("group", [row.group] if row.group else [])

    def absence(self, row: Absence | DatedAbsence) -> Iterator[str]:
        if row.kind not in ABSENCE_KINDS:
            yield f"kind is {shown(row.kind)}; it must be one of {', '.join(ABSENCE_KINDS)}"
        elif row.kind == "all":
            if row.name:
                yield f"kind all is a break for everyone and takes no name; remove {shown(row.name)}"
        elif not row.name:
            yield f"name the {row.kind}, or use kind all for everyone"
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
        yield from _number("periods", row.periods, 0, MAX_PERIODS)


def _as_a_whole(term: Term) -> Iterator[str]:
    """What can be told only once every row is sound."""
    classes = sum(math.ceil(row.per_week) for row in term.assignments)
    holders = len(term.teachers) + len(term.groups) + len(term.rooms) + classes
    layers, slots = len(layers_of(term)), len(term.days) * len(term.periods)
    if classes > limits.MAX_CLASSES:
        yield f"assignments: {classes:,} classes a week are over the limit of {limits.MAX_CLASSES:,}"
    elif holders * layers * slots > limits.MAX_RESERVE:
        yield (
            f"term: {holders:,} people, rooms and classes x {layers} different weeks x {slots} periods "
            f"a week are over the limit of {limits.MAX_RESERVE:,}; use fewer different lists of weeks"
        )
    elif term.fixed:
        try:
            classes_of(term)
        except InputError as error:
            yield from error.problems
