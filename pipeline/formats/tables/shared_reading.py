"""Reading the tables that a term and an exam session both have."""

import zoneinfo
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from pipeline.formats.tables import cells
from pipeline.formats.tables.date_ranges import read_ranges
from pipeline.formats.tables.definitions import vocabulary
from pipeline.formats.tables.escapes import split, unescaped
from pipeline.formats.tables.references import References, Spellings, defined_names, list_items
from pipeline.formats.tables.slots import Slots
from pipeline.formats.tables.table import Table
from pipeline.model.errors import InputError
from pipeline.model.names import Names, shown, word_key
from pipeline.model.rules import Rule
from pipeline.model.size_limits import MAX_ROWS
from pipeline.model.term import (
    Absence,
    DatedAbsence,
    Group,
    Room,
    Student,
    Teacher,
)
from pipeline.model.weeks import ALL
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE
from pipeline.validation.term_checks import is_time_zone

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
_SESSION_NOUNS = _NOUNS | dict.fromkeys(
    vocabulary({"exam": "exams, all exams, экзамен, экзамены"}), "assignment"
)
_RULE_NAMES = vocabulary(dict.fromkeys([*CATALOGUE, *EXAM_CATALOGUE], ""))


class SharedReader:
    """Problems go to the shared list."""

    def __init__(
        self, tables: dict[str, Table], problems: list[str], event: str, dated: Mapping[str, Sequence[str]]
    ) -> None:
        """`event` is what the tables call an assignment. `dated` has each table's columns of dates."""
        self.tables, self.problems, self.event = tables, problems, event
        self.nouns = _SESSION_NOUNS if event == "exam" else _NOUNS
        words = {
            "teacher": "teacher",
            "group": "group",
            "room": "room",
            "assignment": event,
            "student": "student",
        }
        self.defined = {noun: defined_names(tables[f"{word}s"], word) for noun, word in words.items()}
        self.refer = {noun: References(words[noun], names) for noun, names in self.defined.items()}
        rooms, events = tables["rooms"], tables[f"{event}s"]
        self.features = Spellings(list_items(rooms.texts("features") + events.texts("features")))
        self.buildings = Spellings(rooms.texts("building"))
        self.subjects = Spellings(events.texts("subject"))
        self.kinds = Spellings(events.texts("kind") + list_items(events.texts("tags")))
        self.dates = cells.Dates(
            text
            for table, columns in dated.items()
            for column in columns
            for text in set(tables[table].texts(column))
        )

    def shared_fields(self, slots: Slots, periods_away: Sequence[Sequence[int | None]]) -> dict[str, Any]:
        """Of a `Term`. `periods_away` has the periods of each row of `unavailable`."""
        tables, head = self.tables, self.tables["term"]
        absences = self._absences(tables["unavailable"], slots, periods_away)
        return {
            "name": defined_names(head, "name")[0],
            "teachers": self._teachers(tables["teachers"]),
            "groups": self._groups(tables["groups"]),
            "rooms": self._rooms(tables["rooms"]),
            "absences": tuple(row for row in absences if isinstance(row, Absence)),
            "dated_absences": tuple(row for row in absences if isinstance(row, DatedAbsence)),
            "rules": self._rules(tables["rules"], slots),
            "students": self._students(tables["students"]),
            "time_zone": head.column("time_zone", _time_zone, "")[0],
            "default_costs": head.column("default_costs", cells.yes_or_no, True)[0],
            "skipped": tuple(map(unescaped, split(head.texts("skipped")[0], ";"))),
        }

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
                table.column("exam_capacity", cells.whole, None),
            )
        )

    def _students(self, table: Table) -> tuple[Student, ...]:
        groups = table.column("group", self.refer["group"].one, None)
        return tuple(map(Student, self.defined["student"], groups, table.sources))

    def _absences(
        self, table: Table, slots: Slots, periods_away: Sequence[Sequence[int | None]]
    ) -> list[Absence | DatedAbsence]:
        """A row that lists several days or periods is an absence for each."""
        rows = zip(
            table.column("kind", lambda text: self.nouns.get(word_key(text), text), "all"),
            table.column("name", str, None),
            table.column("day", slots.day_list, [None]),
            periods_away,
            table.column("weeks", cells.weeks, ALL),
            read_ranges(table, self.dates, "from"),
            table.words("reason"),
            table.sources,
            strict=True,
        )
        absences: list[Absence | DatedAbsence] = []
        for kind, typed, days, periods, weeks, dates, reason, source in rows:
            name = self.refer[kind].one(typed) if typed and kind in self.refer else typed
            times = product(days, periods)
            if dates is None:
                absences += [Absence(kind, name, *slot, weeks, reason, source) for slot in times]
            else:
                first, last = dates[0], dates[1] or dates[0]
                absences += [DatedAbsence(kind, name, first, last, *slot, reason, source) for slot in times]
            if dates and weeks != ALL:
                self.problems.append(f"{source}: give weeks or dates, and not both")
            if len(absences) > MAX_ROWS:
                raise InputError(f"{source}: with each day and period, over the limit of {MAX_ROWS:,} rows")
        return absences

    def _selection(self, text: str) -> tuple[str, tuple[str, ...]]:
        noun, colon, listed = text.partition(":")
        target = self.nouns.get(word_key(noun), "")
        names = self.refer[target].many(listed) if target in self.refer else ()
        if target not in self.refer or (colon and not names):
            raise ValueError(
                f"{shown(text)} is not groups, teachers, students, {self.event}s or rooms, or a selection "
                f"such as group:NAME, teacher:NAME or {self.event}:A;B"
            )
        return target, names

    def _rules(self, table: Table, slots: Slots) -> tuple[Rule, ...]:
        """A row with a cell that cannot be read is reported, and left out of the further checks."""
        selections = table.column("applies_to", self._selection, ("", ()))
        rules = map(
            Rule,
            table.column("rule", lambda text: _RULE_NAMES.get(word_key(text), text), ""),
            [target for target, _ in selections],
            [names for _, names in selections],
            table.column("value", cells.whole, None),
            table.column("weight", cells.weight, None),
            table.column("times", slots.times, ()),
            table.column("rooms", self.refer["room"].many, ()),
            table.column("subject", self.subjects.one, ""),
            table.column("kind", self.kinds.one, ""),
            table.column("then_kind", self.kinds.one, ""),
            table.column("option", cells.whole, 0),
            table.sources,
        )
        return tuple(rule for rule in rules if rule.source not in table.reported)


def _time_zone(text: str) -> str:
    """The zone's own spelling, if only the letter case or a space for `_` differs."""
    if is_time_zone(text) and text[0].isupper() and not text.partition("/")[2].isupper():
        return text
    return Names("time zone", zoneinfo.available_timezones()).find(text.replace(" ", "_")) or text
