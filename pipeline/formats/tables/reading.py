"""Our tables as a term."""

import zoneinfo
from collections.abc import Callable
from itertools import product
from pathlib import Path

from pipeline.formats.tables import cells
from pipeline.formats.tables.bell_rows import read_periods
from pipeline.formats.tables.date_ranges import read_ranges
from pipeline.formats.tables.definitions import LAYOUTS, vocabulary
from pipeline.formats.tables.escapes import split, unescaped
from pipeline.formats.tables.finding import find_sheets
from pipeline.formats.tables.references import References, Spellings, defined_names, list_items
from pipeline.formats.tables.slots import Slots, day_names
from pipeline.formats.tables.table import Table
from pipeline.model.errors import InputError
from pipeline.model.names import Names, refuse, shown, word_key
from pipeline.model.rules import Rule
from pipeline.model.size_limits import MAX_ROWS
from pipeline.model.term import (
    Absence,
    Assignment,
    DatedAbsence,
    Enrolment,
    Fixed,
    Group,
    Holiday,
    Room,
    Student,
    Teacher,
    Term,
    Travel,
)
from pipeline.model.weeks import ALL
from pipeline.rules.catalogue import CATALOGUE
from pipeline.validation.term_checks import is_time_zone, problems_of
from pipeline.validation.term_warnings import warnings_of

_NOUNS = vocabulary(
    {
        "teacher": "teachers, all teachers, преподаватель, преподаватели",
        "group": "groups, all groups, subgroup, группа, группы, подгруппа",
        "student": "students, all students, студент, студенты",
        "room": "rooms, all rooms, аудитория, аудитории",
        "assignment": "assignments, all assignments, поручение, поручения, занятие, занятия",
        "all": "everyone, все",
    }
)
_DATE_COLUMNS = {
    "term": ("first_day",),
    "holidays": ("date", "to", "moved_to"),
    "unavailable": ("from", "to"),
}
_RULE_NAMES = vocabulary(dict.fromkeys(CATALOGUE, ""))


def read_tables(path: Path, warn: Callable[[str], None]) -> Term:
    """Read and validate a folder or a workbook, reporting what cannot be read and what is wrong together."""
    sheets = find_sheets(path, warn)
    problems: list[str] = []
    tables = {name: Table(layout, sheets.get(name), problems, warn) for name, layout in LAYOUTS.items()}
    head = tables["term"]
    if head.readable and len(head.rows) != 1:
        problems.append(f"{head.where}: there must be one filled row under the header, not {len(head.rows)}")
    if not head.rows or not all(table.readable for table in tables.values()):
        refuse(problems)
    term = _Reader(tables, problems).term()
    refuse(problems + problems_of(term, head.sources[0]))
    for warning in warnings_of(term):
        warn(warning)
    return term


class _Reader:
    def __init__(self, tables: dict[str, Table], problems: list[str]) -> None:
        self.tables, self.problems = tables, problems
        nouns = ("teacher", "group", "room", "assignment", "student")
        self.defined = {noun: defined_names(tables[f"{noun}s"], noun) for noun in nouns}
        self.refer = {noun: References(noun, names) for noun, names in self.defined.items()}
        rooms, assignments = tables["rooms"], tables["assignments"]
        self.features = Spellings(list_items(rooms.texts("features") + assignments.texts("features")))
        self.buildings = Spellings(rooms.texts("building"))
        self.subjects = Spellings(assignments.texts("subject"))
        self.courses = Spellings(assignments.texts("course"))
        self.kinds = Spellings(assignments.texts("kind") + list_items(assignments.texts("tags")))
        self.dates = cells.Dates(
            text
            for table, columns in _DATE_COLUMNS.items()
            for column in columns
            for text in set(tables[table].texts(column))
        )
        self.days = tables["term"].column("days", day_names, ())[0]
        self.periods, self.day_bells = read_periods(tables["periods"], self.days)
        self.slots = Slots(self.days, self.periods)

    def term(self) -> Term:
        tables, head = self.tables, self.tables["term"]
        assignments, absences = (
            self._assignments(tables["assignments"]),
            self._absences(tables["unavailable"]),
        )
        return Term(
            name=defined_names(head, "name")[0],
            days=self.days,
            periods=self.periods,
            teachers=self._teachers(tables["teachers"]),
            groups=self._groups(tables["groups"]),
            rooms=self._rooms(tables["rooms"]),
            assignments=assignments,
            absences=tuple(row for row in absences if isinstance(row, Absence)),
            dated_absences=tuple(row for row in absences if isinstance(row, DatedAbsence)),
            day_bells=self.day_bells,
            fixed=self._fixed(tables["fixed"]),
            rules=self._rules(tables["rules"]),
            travel=self._travel(tables["travel"]),
            holidays=self._holidays(tables["holidays"]),
            students=self._students(tables["students"]),
            enrolments=self._enrolments(tables["enrolments"], assignments),
            first_day=head.column("first_day", self.dates, None)[0],
            weeks=head.column("weeks", cells.whole, None)[0],
            time_zone=head.column("time_zone", _time_zone, "")[0],
            default_costs=head.column("default_costs", cells.yes_or_no, True)[0],
            skipped=tuple(map(unescaped, split(head.texts("skipped")[0], ";"))),
        )

    def _teachers(self, table: Table) -> tuple[Teacher, ...]:
        departments = table.column("department", Spellings(table.texts("department")).one, "")
        return tuple(map(Teacher, self.defined["teacher"], departments, table.sources))

    def _groups(self, table: Table) -> tuple[Group, ...]:
        return tuple(
            map(
                Group,
                self.defined["group"],
                table.column("size", cells.whole, None),
                table.column("parent", self.refer["group"].one, None),
                table.column("division", Spellings(table.texts("division")).one, ""),
                table.column("includes", self.refer["group"].many, ()),
                table.sources,
            )
        )

    def _rooms(self, table: Table) -> tuple[Room, ...]:
        return tuple(
            map(
                Room,
                self.defined["room"],
                table.column("capacity", cells.whole, None),
                table.column("building", self.buildings.one, ""),
                table.column("features", self.features.many, ()),
                table.column("parts", self.refer["room"].parts, ()),
                table.sources,
            )
        )

    def _assignments(self, table: Table) -> tuple[Assignment, ...]:
        rooms = table.column("rooms", self.refer["room"].rooms, ((), True))
        teachers = table.column("teachers", self.refer["teacher"].teachers, ((), ()))
        totals = table.column("total", cells.whole, None)
        per_week = [
            typed if typed is not None else 1.0 if source in table.reported and total is None else 0.0
            for typed, total, source in zip(
                table.column("per_week", cells.number, None), totals, table.sources, strict=True
            )
        ]
        return tuple(
            map(
                Assignment,
                self.defined["assignment"],
                per_week,
                table.column("subject", self.subjects.one, ""),
                table.column("kind", self.kinds.one, ""),
                [sure for sure, _ in teachers],
                table.column("groups", self.refer["group"].many, ()),
                table.column("length", cells.whole, 1),
                table.column("weeks", cells.weeks, ALL),
                table.column("features", self.features.many, ()),
                [listed for listed, _ in rooms],
                [needed for _, needed in rooms],
                table.column("priority", cells.whole, 0),
                table.column("size", cells.whole, None),
                table.column("tags", self.kinds.many, ()),
                totals,
                table.words("note"),
                table.words("link"),
                table.sources,
                [pools for _, pools in teachers],
                table.column("course", self.courses.one, ""),
                table.column("limit", cells.whole, None),
                table.column("with", self.refer["assignment"].one, None),
            )
        )

    def _students(self, table: Table) -> tuple[Student, ...]:
        groups = table.column("group", self.refer["group"].one, None)
        return tuple(map(Student, self.defined["student"], groups, table.sources))

    def _enrolments(self, table: Table, assignments: tuple[Assignment, ...]) -> tuple[Enrolment, ...]:
        """A row with a cell that cannot be read is reported, and left out of the further checks."""
        courses = References("course", (row.course for row in assignments if row.course))
        enrolments = map(
            Enrolment,
            table.column("student", self.refer["student"].one, ""),
            table.column("course", courses.one, ""),
            table.column("assignment", self.refer["assignment"].one, None),
            table.sources,
        )
        return tuple(row for row in enrolments if row.source not in table.reported)

    def _absences(self, table: Table) -> list[Absence | DatedAbsence]:
        """A row that lists several days or periods is an absence for each."""
        rows = zip(
            table.column("kind", lambda text: _NOUNS.get(word_key(text), text), "all"),
            table.column("name", str, None),
            table.column("day", self.slots.day_list, [None]),
            table.column("period", self.slots.period_list, [None]),
            table.column("weeks", cells.weeks, ALL),
            read_ranges(table, self.dates, "from"),
            table.words("reason"),
            table.sources,
            strict=True,
        )
        absences: list[Absence | DatedAbsence] = []
        for kind, typed, days, periods, weeks, dates, reason, source in rows:
            name = self.refer[kind].one(typed) if typed and kind in self.refer else typed
            slots = product(days, periods)
            if dates is None:
                absences += [Absence(kind, name, *slot, weeks, reason, source) for slot in slots]
            else:
                first, last = dates[0], dates[1] or dates[0]
                absences += [DatedAbsence(kind, name, first, last, *slot, reason, source) for slot in slots]
            if dates and weeks != ALL:
                self.problems.append(f"{source}: give weeks or dates, and not both")
            if len(absences) > MAX_ROWS:
                raise InputError(f"{source}: with each day and period, over the limit of {MAX_ROWS:,} rows")
        return absences

    def _fixed(self, table: Table) -> tuple[Fixed, ...]:
        return tuple(
            map(
                Fixed,
                table.column("assignment", self.refer["assignment"].one, ""),
                table.column("day", self.slots.day, None),
                table.column("period", self.slots.period, None),
                table.column("weeks", cells.weeks, None),
                table.column("room", self.refer["room"].one, None),
                table.sources,
            )
        )

    def _selection(self, text: str) -> tuple[str, tuple[str, ...]]:
        noun, colon, listed = text.partition(":")
        target = _NOUNS.get(word_key(noun), "")
        names = self.refer[target].many(listed) if target in self.refer else ()
        if target not in self.refer or (colon and not names):
            raise ValueError(
                f"{shown(text)} is not groups, teachers, students, assignments or rooms, or a selection "
                "such as group:NAME, teacher:NAME or assignment:A;B"
            )
        return target, names

    def _rules(self, table: Table) -> tuple[Rule, ...]:
        """A row with a cell that cannot be read is reported, and left out of the further checks."""
        selections = table.column("applies_to", self._selection, ("", ()))
        rules = map(
            Rule,
            table.column("rule", lambda text: _RULE_NAMES.get(word_key(text), text), ""),
            [target for target, _ in selections],
            [names for _, names in selections],
            table.column("value", cells.whole, None),
            table.column("weight", cells.weight, None),
            table.column("times", self.slots.times, ()),
            table.column("rooms", self.refer["room"].many, ()),
            table.column("subject", self.subjects.one, ""),
            table.column("kind", self.kinds.one, ""),
            table.column("then_kind", self.kinds.one, ""),
            table.column("option", cells.whole, 0),
            table.sources,
        )
        return tuple(rule for rule in rules if rule.source not in table.reported)

    def _travel(self, table: Table) -> tuple[Travel, ...]:
        origins, destinations = (table.column(end, self.buildings.one, "") for end in ("from", "to"))
        return tuple(
            map(Travel, origins, destinations, table.column("periods", cells.whole, 0), table.sources)
        )

    def _holidays(self, table: Table) -> tuple[Holiday, ...]:
        rows = zip(
            read_ranges(table, self.dates, "date"),
            table.words("name"),
            table.column("moved_to", self.dates, None),
            table.column("counted", cells.yes_or_no, True),
            table.sources,
            strict=True,
        )
        return tuple(
            Holiday(dates[0], name, dates[1], moved_to, counted, source)
            for dates, name, moved_to, counted, source in rows
            if dates
        )


def _time_zone(text: str) -> str:
    """The zone's own spelling, if only the letter case or a space for `_` differs."""
    if is_time_zone(text) and text[0].isupper() and not text.partition("/")[2].isupper():
        return text
    return Names("time zone", zoneinfo.available_timezones()).find(text.replace(" ", "_")) or text
