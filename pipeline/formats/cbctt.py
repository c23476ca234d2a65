"""Curriculum-based course timetabling (ITC-2007, track 3): `.ctt` and `.ectt` instances, `.sol` solutions."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from pipeline.formats.decoding import clean
from pipeline.formats.numbered_lines import Line, numbered_lines
from pipeline.model.errors import InputError
from pipeline.model.names import Names, refuse, shown
from pipeline.model.rules import Rule
from pipeline.model.term import MAX_DAYS, MAX_PERIODS, Absence, Assignment, Group, Period, Room, Teacher, Term
from pipeline.model.timetable import Placement, Timetable
from pipeline.model.weeks import ALL
from pipeline.validation.term_checks import problems_of

_WEEK = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
# Each section, and the lines of the header that may count its entries.
_SECTIONS = {
    "courses": ("courses",),
    "rooms": ("rooms",),
    "curricula": ("curricula",),
    "unavailability_constraints": ("constraints", "unavailabilityconstraints"),
    "room_constraints": ("roomconstraints",),
}
_NUMBER = re.compile(r"-?[0-9]{1,12}")


def read_cbctt(path: Path, warn: Callable[[str], None]) -> Term:
    """An instance, validated, with exactly the competition's costs. The extra fields of .ectt have none."""
    instance = _Instance(path, warn)
    refuse(instance.problems)
    term = instance.term()
    refuse(instance.problems + problems_of(term, path.name))
    return term


class _Instance:
    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self.path, self.warn = path, warn
        self.problems: list[str] = []
        self.header: dict[str, Line] = {}
        self.sections: dict[str, list[Line]] = defaultdict(list)
        self._split(numbered_lines(path, warn))
        self.days = self._size("days", MAX_DAYS)
        self.periods = self._size("periods_per_day", MAX_PERIODS)
        for section, keys in _SECTIONS.items():
            stated = next((self.header[key] for key in keys if key in self.header), None)
            if stated and stated.words != [str(found := len(self.sections[section]))]:
                self.problems.append(
                    f"{stated.where}: the header says {shown(' '.join(stated.words))}, but {section.upper()} "
                    f"has {found} entries"
                )

    def _split(self, lines: Iterator[Line]) -> None:
        section, ended = None, False
        for line in lines:
            text = " ".join(line.words)
            key, colon, value = (part.strip() for part in text.partition(":"))
            if ended:
                raise InputError(f"{line.where}: there is more text after END.")
            if text.upper() in ("END.", "END"):
                ended = True
            elif colon and not value and key.lower() in _SECTIONS:
                section = key.lower()
            elif section:
                self.sections[section].append(line)
            elif colon:
                self.header[key.lower()] = Line(line.where, value.split())
        if not self.header:
            raise InputError(f'{self.path.name}: this is no CB-CTT instance, which starts with "Name:"')
        if not ended:
            raise InputError(f'{self.path.name}: the file is cut short: its last line should be "END."')

    def _size(self, key: str, most: int) -> int:
        line = self.header.get(key, Line(self.path.name, []))
        if len(line.words) == 1 and _NUMBER.fullmatch(line.words[0]) and 1 <= int(line.words[0]) <= most:
            return int(line.words[0])
        self.problems.append(
            f'{line.where}: "{key.capitalize()}:" needs a number from 1 to the limit of {most}'
        )
        return 0

    def _entries(
        self, section: str, form: str, names: int, extra: int = 0
    ) -> Iterator[tuple[Line, list[int]]]:
        """Lines of so many names and then numbers; .ectt may add one more field."""
        width = len(form.split())
        for line in self.sections[section]:
            numbers = line.words[names:width]
            if width <= len(line.words) <= width + extra and all(map(_NUMBER.fullmatch, numbers)):
                yield line, [int(word) for word in numbers]
            else:
                self.problems.append(f'{line.where}: expected "{form}", not {shown(" ".join(line.words))}')

    def _curricula(self, courses: Names) -> dict[str, list[str]]:
        curricula_of: dict[str, list[str]] = defaultdict(list)
        for where, (name, *rest) in self.sections["curricula"]:
            if rest[:1] != [str(len(rest) - 1)]:
                self.problems.append(f"{where}: expected a curriculum, a number, and that many courses")
            for course in dict.fromkeys(rest[1:]):
                if found := courses.find(course):
                    curricula_of[found].append(name)
                else:
                    self.problems.append(f"{where}: {courses.unknown(course)}")
        return curricula_of

    def term(self) -> Term:
        courses = Names("course", (line.words[0] for line in self.sections["courses"]))
        curricula_of = self._curricula(courses)
        assignments, teachers, idle = [], {}, set()
        by_minimum: dict[int, list[str]] = defaultdict(list)
        for line, numbers in self._entries(
            "courses", "course teacher lectures min_days students", 2, extra=1
        ):
            (name, teacher), (lectures, days, students) = line.words[:2], numbers
            if not lectures:
                self.warn(f"{line.where}: course {shown(name)} has no lectures, and is left out")
                idle.add(name)
                continue
            teachers[teacher] = Teacher(teacher, source=line.where)
            groups = tuple(curricula_of[name])
            assignments.append(
                Assignment(
                    name, float(lectures), name, "", (teacher,), groups, size=students, source=line.where
                )
            )
            by_minimum[days].append(name)
        rooms = self._entries("rooms", "room capacity", 1, extra=1)
        absences = self._entries("unavailability_constraints", "course day period", 1)
        return Term(
            name=" ".join(self.header["name"].words if "name" in self.header else ()) or self.path.stem,
            days=_WEEK[: self.days] if self.days <= 7 else tuple(f"Day {n + 1}" for n in range(self.days)),
            periods=(Period(),) * self.periods,
            teachers=tuple(teachers.values()),
            groups=tuple(Group(line.words[0], source=line.where) for line in self.sections["curricula"]),
            rooms=tuple(Room(line.words[0], seats, source=line.where) for line, (seats,) in rooms),
            assignments=tuple(assignments),
            absences=tuple(
                Absence("assignment", courses.find(words[0]) or words[0], day, period, source=where)
                for (where, words), (day, period) in absences
                if words[0] not in idle
            ),
            rules=_competition_costs(by_minimum, self.path.name),
            default_costs=False,
        )


def _competition_costs(by_minimum: dict[int, list[str]], source: str) -> tuple[Rule, ...]:
    return (
        Rule("room_capacity", "assignment", weight=1.0, source=source),
        *(
            Rule("min_working_days", "assignment", tuple(names), days, 5.0, source=source)
            for days, names in sorted(by_minimum.items())
            if days
        ),
        Rule("compactness", "group", weight=2.0, source=source),
        Rule("room_stability", "assignment", weight=1.0, source=source),
    )


def read_solution(term: Term, path: Path, warn: Callable[[str], None]) -> Timetable:
    """As in the official validator, a course's second lecture in one period is skipped, and so is missing."""
    _check_expressible(term, path)
    courses, rooms = Names("course", term.assignment), Names("room", term.room)
    held: dict[str, set[tuple[int, int]]] = defaultdict(set)
    placements, problems = [], []
    for where, words in numbered_lines(path, warn):
        if len(words) != 4 or not all(map(_NUMBER.fullmatch, words[2:])):
            problems.append(f'{where}: expected "course room day period", not {shown(" ".join(words))}')
            continue
        course, room, day, period = courses.find(words[0]), rooms.find(words[1]), int(words[2]), int(words[3])
        if course is None:
            problems.append(f"{where}: {courses.unknown(words[0])}")
        elif room is None and words[1] != "-":
            problems.append(f"{where}: {rooms.unknown(words[1])}")
        elif not (0 <= day < len(term.days) and 0 <= period < len(term.periods)):
            problems.append(
                f"{where}: days count from 0 to {len(term.days) - 1}, and periods to {len(term.periods) - 1}"
            )
        elif (day, period) in held[course]:
            warn(f"{where}: {shown(course)} already has a lecture in this period; the repeat is not counted")
        else:
            placements.append(Placement(course, len(held[course]), day, period, ALL, room))
            held[course].add((day, period))
    refuse(problems)
    return tuple(placements)


def solution_text(term: Term, timetable: Timetable, path: Path) -> str:
    """A class with no room gets a dash in its place."""
    _check_expressible(term, path)
    for row in timetable:
        for name in (row.assignment, row.room or "-"):
            if clean(name).split() != [name]:
                raise InputError(
                    f"{path.name}: a .sol file cannot hold the spaces of {shown(name)}; use .csv"
                )
    return "".join(f"{row.assignment} {row.room or '-'} {row.day} {row.period}\n" for row in timetable)


def _check_expressible(term: Term, path: Path) -> None:
    if any(row.per_week % 1 or term.mask(row.weeks) != term.mask(ALL) for row in term.assignments):
        raise InputError(f"{path.name}: a .sol file cannot say in which weeks a class meets; use .csv")
    if any(room.parts for room in term.rooms):
        raise InputError(f"{path.name}: a .sol file cannot hold the parts of a combined room; use .csv")
