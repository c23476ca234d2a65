"""The lists of a `.fet` file, all but its constraints, as rows of the model."""

import datetime
import re
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from xml.etree.ElementTree import Element

from pipeline.formats.fet.fields import FieldError, Fields, Names, Positions, Problems, whole_number
from pipeline.formats.fet.remarks import placed_activities
from pipeline.model.errors import InputError
from pipeline.model.term import MAX_DAYS, MAX_PERIODS, Assignment, Group, Period, Room, Teacher

ANY_NUMBER = 30000  # the capacity that FET gives a room when none is set
_LEVELS = ("Year", "Group", "Subgroup")
_CLOCK = r"\s*([01]?[0-9]|2[0-3])[:.h]([0-5][0-9])\s*"
_CLOCK_RANGE = re.compile(f"{_CLOCK}[-–]{_CLOCK}")


class Institution:
    """Faults go to `problems`, except those of the week, without which nothing else can be read."""

    def __init__(self, root: Element, file: str, problems: Problems) -> None:
        self.root, self.file, self.problems = root, file, problems
        self.day_names = self._week("Days_List", "Day", MAX_DAYS)
        self.hour_names = self._week("Hours_List", "Hour", MAX_PERIODS)
        self.days, self.hours = Positions("day", self.day_names), Positions("hour", self.hour_names)
        self.subjects = Names("subject", self._listed("Subjects_List", "Subject"))
        self.tags = Names("activity tag", self._listed("Activity_Tags_List", "Activity_Tag"))
        self.teachers = Names("teacher", self._listed("Teachers_List", "Teacher"))
        self.buildings = Names("building", self._listed("Buildings_List", "Building"))
        self.rooms = Names("room", self._listed("Rooms_List", "Room"), exact=True)
        self.sets = Names("students set", (n.text or "" for n in root.iterfind("Students_List//Name")))
        self.teacher_rows = tuple(Teacher(name, source=file) for name in self.teachers.ours.values())
        self.room_rows: dict[str, Room] = {}
        self.group_rows: dict[str, Group] = {}
        self.activities: dict[str, Assignment] = {}  # the active ones, by id
        self.component: dict[str, int] = {}  # of every activity: its place in a split one, from 1
        self._within: dict[str, dict[str, None]] = defaultdict(dict)
        self._level: dict[str, int] = {}
        for n, room in enumerate(root.iterfind("Rooms_List/Room"), 1):
            with problems.at(f"{file}, room no. {n}"):
                self._add_room(Fields(room))
        for n, year in enumerate(root.iterfind("Students_List/Year"), 1):
            with problems.at(f"{file}, year no. {n}"):
                self._add_set(Fields(year), 0, None)
        self._include_shared_sets()
        for place, activity in placed_activities(root):
            with problems.at(f"{file}, {place}"):
                self._add_activity(Fields(activity))
            if problems.full:
                break

    def _listed(self, section: str, tag: str) -> list[str]:
        """Early files of version 5 put the names of days and hours straight into the list."""
        nodes = self.root.findall(f"{section}/{tag}")
        names = [node.findtext("Name") or "" for node in nodes]
        names += [node.text or "" for node in self.root.iterfind(f"{section}/Name")]
        for name, count in Counter(names).items():
            if not name:
                self.problems.append(f"{self.file}, {section}: a <{tag}> has no <Name>; give it one")
            elif count > 1:
                self.problems.append(f'{self.file}, {section}: "{name}" is listed {count} times; keep one')
        return [name for name in names if name]

    def _week(self, section: str, tag: str, limit: int) -> tuple[str, ...]:
        names = self._listed(section, tag)
        if not 1 <= len(names) <= limit:
            self.problems.append(f"{self.file}, {section}: {len(names)} are listed; give from 1 to {limit}")
        if self.problems:
            raise InputError(self.problems)
        return tuple(names)

    @property
    def periods(self) -> tuple[Period, ...]:
        """Hours that are all named like `8:00-8:45`, in rising order, also give their times."""
        ranges = [match for name in self.hour_names if (match := _CLOCK_RANGE.fullmatch(name))]
        times = [datetime.time(int(match[i]), int(match[i + 1])) for match in ranges for i in (1, 3)]
        starts, ends = times[::2], times[1::2]
        rising = all(a <= b for a, b in pairwise(times)) and all(map(datetime.time.__lt__, starts, ends))
        if len(ranges) == len(self.hour_names) and rising:
            return tuple(map(Period, starts, ends, self.hour_names))
        return tuple(Period(name=name) for name in self.hour_names)

    def _add_room(self, fields: Fields) -> None:
        name, capacity = fields.required("Name"), fields.number_or_none("Capacity")
        building = self.buildings[fields.text("Building")] if fields.text("Building") else ""
        sets = fields.nested("Set_of_Real_Rooms") if fields.flag("Virtual", False) else []
        parts = tuple(self.rooms.each(one.texts("Real_Room")) for one in sets)
        if fields.flag("Virtual", False) and not (parts and all(parts)):
            raise FieldError(f'virtual room "{name}" needs sets of real rooms, none of them empty')
        seats = None if capacity == ANY_NUMBER else capacity
        self.room_rows[name] = Room(name, seats, building, parts=parts, source=f'{self.file}, room "{name}"')

    def _add_set(self, fields: Fields, level: int, holder: str | None) -> None:
        name = self.sets[fields.required("Name")]
        if self._level.setdefault(name, level) != level or (holder is None and name in self.group_rows):
            first = _LEVELS[self._level[name]].lower()
            raise FieldError(f'"{name}" is already the name of a {first}; rename one of them')
        size = fields.number_or_none("Number_of_Students") or 0
        if holder:
            self._within[holder][name] = None
        if name not in self.group_rows:
            self.group_rows[name] = Group(name, size, holder, source=f'{self.file}, students set "{name}"')
            for inner in fields.nested(*_LEVELS[level + 1 : level + 2]):
                self._add_set(inner, level + 1, name)

    def _include_shared_sets(self) -> None:
        """A set that stands in several others is a child of the first, and the rest include it."""
        for holder, names in self._within.items():
            if shared := tuple(name for name in names if self.group_rows[name].parent != holder):
                self.group_rows[holder] = replace(self.group_rows[holder], includes=shared)

    def _add_activity(self, fields: Fields) -> None:
        number, first = fields.number("Id"), fields.number_or_none("Activity_Group_Id")
        name = str(number)
        if name in self.component:
            raise FieldError("two activities have this id; give each its own")
        self.component[name] = number - first + 1 if first else 1
        if not fields.flag("Active", True):
            return
        length = fields.number("Duration")
        if not 1 <= length <= len(self.hours):
            raise FieldError(f"<Duration> is {length}; give from 1 to the day's {len(self.hours)} hours")
        groups = self.sets.each(fields.texts("Students"))
        tags = self.tags.each(fields.texts("Activity_Tag"))
        size = fields.number_or_none("Number_of_Students")
        if size is None and len(groups) > 1:  # FET adds them up even where they share students
            size = sum(self.group_rows[group].size or 0 for group in groups if group in self.group_rows)
        self.activities[name] = Assignment(
            name,
            per_week=1,
            subject=self.subjects[fields.required("Subject")],
            kind=tags[0] if tags else "",
            teachers=self.teachers.each(fields.texts("Teacher")),
            groups=groups,
            length=length,
            needs_room=False,
            size=size,
            tags=tags[1:],
            source=f"{self.file}, activity {name}",
        )

    def active(self, ids: list[str]) -> tuple[str, ...]:
        """The active ones among these activities, each once."""
        names = dict.fromkeys(str(whole_number(text, "Activity_Id")) for text in ids)
        for name in names:
            if name not in self.component:
                raise FieldError(f"no activity has the id {name}")
        return tuple(name for name in names if name in self.activities)

    def matching(self, fields: Fields) -> tuple[str, ...]:
        """The activities that pass a constraint's filter, of which an empty field passes all."""
        index, chosen = self._index, []
        for tag, names in (
            ("Teacher", self.teachers),
            ("Subject", self.subjects),
            ("Activity_Tag", self.tags),
        ):
            if fields.text(tag):
                chosen.append(index[tag, names[fields.text(tag)]])
        for tag in ("Duration", "Component_Number"):
            if (number := fields.number_or_none(tag)) is not None:
                chosen.append(index[tag, number])
        if fields.text("Students"):
            leaves = self._leaves(self.sets[fields.text("Students")])
            chosen.append(set().union(*(index["Students", leaf] for leaf in leaves)))
        if not chosen:
            return tuple(self.activities)
        return tuple(sorted(min(chosen, key=len).intersection(*chosen), key=int))

    def _leaves(self, name: str) -> set[str]:
        inner = self._within.get(name)
        return set().union(*map(self._leaves, inner)) if inner else {name}

    @cached_property
    def _index(self) -> dict[tuple[str, str | int], set[str]]:
        index: dict[tuple[str, str | int], set[str]] = defaultdict(set)
        leaves = {name: self._leaves(name) for name in self.sets.ours.values()}
        for name, row in self.activities.items():
            facts: dict[str, list[str] | list[int]] = {
                "Teacher": [*row.teachers],
                "Subject": [row.subject],
                "Activity_Tag": [row.kind, *row.tags],
                "Students": [leaf for group in row.groups for leaf in leaves[group]],
                "Duration": [row.length],
                "Component_Number": [self.component[name]],
            }
            for tag, values in facts.items():
                for value in values:
                    index[tag, value].add(name)
        return index
