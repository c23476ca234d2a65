"""Exam timetabling (ITC-2007, track 1): `.exam` instances, and their `.sln` solutions.

Exams and rooms have no names in the file, so they are E0 and R0 onward. A student is S and their number.
"""

import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from pipeline.formats.numbered_lines import Line, numbered_lines
from pipeline.model.errors import InputError
from pipeline.model.examinees import Examinees
from pipeline.model.names import refuse, shown
from pipeline.model.rules import Rule
from pipeline.model.sessions import SittingGrid, exam_row, with_grid
from pipeline.model.term import Enrolment, Exam, Room, Sitting, Student, Term
from pipeline.model.timetable import Seating, Timetable
from pipeline.validation.term_checks import problems_of

_COUNTED = ("Exams", "Periods", "Rooms")
_SECTIONS = (*_COUNTED, "PeriodHardConstraints", "RoomHardConstraints", "InstitutionalWeightings")
_HEADER = re.compile(r"\[(\w+)(?::([0-9]{1,9}))?\]")
_NUMBER = re.compile(r"[0-9]{1,9}")
_PAIR_RULES = {"AFTER": "ordered", "EXCLUSION": "different_time", "EXAM_COINCIDENCE": "same_time"}
_WEIGHTINGS = {"TWOINAROW": 1, "TWOINADAY": 1, "PERIODSPREAD": 1, "NONMIXEDDURATIONS": 1, "FRONTLOAD": 3}


def _fields(path: Path, warn: Callable[[str], None]) -> Iterator[Line]:
    """Commas part the fields as spaces do."""
    for where, words in numbered_lines(path, warn):
        if fields := " ".join(words).replace(",", " ").split():
            yield Line(where, fields)


def read_exam_file(path: Path, warn: Callable[[str], None]) -> Term:
    """An instance as a session, validated, with exactly the competition's costs."""
    instance = _Instance(path, warn)
    refuse(instance.problems)
    term = instance.session()
    refuse(instance.problems + problems_of(term, path.name))
    return term


class _Instance:
    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self.path, self.warn = path, warn
        self.problems: list[str] = []
        self.sections: dict[str, list[Line]] = {}
        stated, lines = {}, None
        for line in _fields(path, warn):
            if (header := _HEADER.fullmatch("".join(line.words))) and header[1] in _SECTIONS:
                lines = self.sections.setdefault(header[1], [])
                stated[header[1]] = line.where, header[2]
            elif lines is None:
                raise InputError(f'{line.where}: this is no exam instance, which starts with "[Exams:"')
            else:
                lines.append(line)
        for name in (*_COUNTED, _SECTIONS[-1]):
            if not self.sections.get(name):
                self.problems.append(
                    f"{path.name}: the section [{name}] is missing or empty; is the file cut short?"
                )
            elif stated[name][1] and int(stated[name][1]) != len(self.sections[name]):
                where, count = stated[name]
                self.problems.append(
                    f"{where}: the header says {count}, but it has {len(self.sections[name])} lines"
                )

    def _expected(self, line: Line, form: str) -> None:
        self.problems.append(f'{line.where}: expected "{form}", not {shown(", ".join(line.words))}')

    def _numbers(self, section: str, form: str, count: int | None = None) -> Iterator[tuple[str, list[int]]]:
        for line in self.sections[section]:
            if count in (None, len(line.words)) and all(map(_NUMBER.fullmatch, line.words)):
                yield line.where, list(map(int, line.words))
            else:
                self._expected(line, form)

    def _sittings(self) -> Iterator[Sitting]:
        latest = datetime.datetime.min
        for line in self.sections["Periods"]:
            try:
                date, start, minutes, penalty = line.words
                begins = datetime.datetime.strptime(f"{date} {start}", "%d:%m:%Y %H:%M:%S")
                yield Sitting(begins.date(), begins.time(), int(minutes), float(int(penalty)), line.where)
            except ValueError:
                self._expected(line, "dd:mm:yyyy, hh:mm:ss, minutes, penalty")
                continue
            if begins <= latest:
                self.problems.append(f"{line.where}: the periods must be in order of time")
            latest = begins

    def session(self) -> Term:
        exams, rooms = (
            list(self._numbers("Exams", "minutes, students...")),
            list(self._numbers("Rooms", "seats, penalty", 2)),
        )
        sitters, sittings = [dict.fromkeys(students) for _, (_, *students) in exams], tuple(self._sittings())
        refuse(self.problems)
        alone = set(self._alone(len(exams)))
        return with_grid(
            Term(
                name=self.path.name.removesuffix(".gz").rpartition(".")[0],
                days=(),
                periods=(),
                sittings=sittings,
                rooms=tuple(
                    Room(f"R{r}", seats, source=where) for r, (where, (seats, _)) in enumerate(rooms)
                ),
                assignments=tuple(
                    exam_row(f"E{e}", Exam(numbers[0], e in alone), source=where)
                    for e, (where, numbers) in enumerate(exams)
                ),
                students=tuple(Student(f"S{s}") for s in sorted(set().union(*sitters))),
                enrolments=tuple(
                    Enrolment(f"S{s}", f"E{e}", source=exams[e][0])
                    for e, own in enumerate(sitters)
                    for s in own
                ),
                rules=(*self._weighted([penalty for _, (_, penalty) in rooms]), *self._pairs(sitters)),
                default_costs=False,
            )
        )

    def _alone(self, exams: int) -> Iterator[int]:
        for line in self.sections.get("RoomHardConstraints", ()):
            if line.words[1:] == ["ROOM_EXCLUSIVE"] and _is_below(line.words[0], exams):
                yield int(line.words[0])
            else:
                self._expected(line, "exam, ROOM_EXCLUSIVE")

    def _pairs(self, sitters: list[dict[int, None]]) -> Iterator[Rule]:
        for line in self.sections.get("PeriodHardConstraints", ()):
            exams, rule = line.words[::2], _PAIR_RULES.get("".join(line.words[1:2]))
            if (
                len(line.words) != 3
                or rule is None
                or not all(_is_below(word, len(sitters)) for word in exams)
            ):
                self._expected(line, f"exam, {' or '.join(_PAIR_RULES)}, exam")
                continue
            later, earlier = map(int, exams)
            if rule != "same_time" or (
                later != earlier and sitters[later].keys().isdisjoint(sitters[earlier])
            ):
                yield Rule(rule, "assignment", (f"E{earlier}", f"E{later}"), source=line.where)
            elif later != earlier:
                self.warn(
                    f"{line.where}: these exams share a student, so as in the competition the rule is dropped"
                )

    def _weighted(self, room_penalties: list[int]) -> Iterator[Rule]:
        weights, source = {name: [0] * count for name, count in _WEIGHTINGS.items()}, self.path.name
        for line in self.sections[_SECTIONS[-1]]:
            name, *numbers = line.words
            if len(numbers) == _WEIGHTINGS.get(name) and all(map(_NUMBER.fullmatch, numbers)):
                weights[name] = list(map(int, numbers))
            else:
                self._expected(line, "TWOINAROW, weight; or another of the five weightings")
        given = {line.words[0] for line in self.sections[_SECTIONS[-1]]}
        self.problems += [
            f"{source}: the weighting {name} is missing" for name in _WEIGHTINGS if name not in given
        ]
        largest, last, weight = weights["FRONTLOAD"]
        yield Rule("two_in_a_row", "student", weight=float(weights["TWOINAROW"][0]), source=source)
        yield Rule("two_in_a_day", "student", weight=float(weights["TWOINADAY"][0]), source=source)
        yield Rule("period_spread", "student", value=weights["PERIODSPREAD"][0], weight=1.0, source=source)
        yield Rule(
            "mixed_durations", "assignment", weight=float(weights["NONMIXEDDURATIONS"][0]), source=source
        )
        if last:
            yield Rule(
                "front_load", "assignment", value=largest, weight=float(weight), option=last, source=source
            )
        yield Rule("split_rooms", "assignment", source=source)
        costly = defaultdict(list)
        for room, penalty in enumerate(room_penalties):
            costly[penalty].append(f"R{room}")
        for penalty in sorted(costly.keys() - {0}):
            yield Rule(
                "room_penalty",
                "assignment",
                weight=float(penalty),
                rooms=tuple(costly[penalty]),
                source=source,
            )


def _is_below(word: str, count: int) -> bool:
    return bool(_NUMBER.fullmatch(word)) and int(word) < count


def read_exam_solution(term: Term, path: Path, warn: Callable[[str], None]) -> Timetable:
    """A line `period, room` for each exam in turn; `-1, -1` leaves it unplaced."""
    lines, grid, seats = list(_fields(path, warn)), SittingGrid(term), Examinees(term).seats
    if len(lines) > len(term.assignments):
        raise InputError(
            f"{lines[len(term.assignments)].where}: there are only {len(term.assignments)} exams"
        )
    placements, problems = [], []
    for e, (where, words) in enumerate(lines):
        if (
            len(words) == 2
            and _is_below(words[0], len(term.sittings))
            and _is_below(words[1], len(term.rooms))
        ):
            seating = Seating(term.rooms[int(words[1])].name, seats[e])
            placements.append(
                grid.placement(term.assignments[e].name, int(words[0])).with_seating((seating,))
            )
        elif words != ["-1", "-1"]:
            problems.append(
                f'{where}: expected "period, room", counted from 0 to {len(term.sittings) - 1} '
                f"and to {len(term.rooms) - 1}, not {shown(', '.join(words))}"
            )
    refuse(problems)
    return tuple(placements)


def exam_solution_text(term: Term, timetable: Timetable, path: Path) -> str:
    grid, rooms = SittingGrid(term), {room.name: number for number, room in enumerate(term.rooms)}
    lines = {}
    for one in timetable:
        if len(one.seating) != 1:
            raise InputError(
                f"{path.name}: a .sln file gives an exam one room, unlike {shown(one.assignment)}; use .csv"
            )
        lines[one.assignment] = f"{grid.sitting_of(one)}, {rooms[one.seating[0].room]}"
    return "".join(f"{lines.get(row.name, '-1, -1')}\n" for row in term.assignments)
