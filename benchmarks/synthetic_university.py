"""A synthetic university of electives: python -m benchmarks.synthetic_university --help

It is built around a timetable in which no student has a clash. The classes get random times first. Each
student then draws courses, four in five from their own faculty, and keeps those that have sections which fit.
"""

import argparse
import math
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from random import Random

from pipeline.formats.tables import write_tables
from pipeline.model.term import Assignment, Enrolment, Period, Room, Student, Teacher, Term
from pipeline.model.timetable import Placement, Timetable

DAYS, PERIODS = ("Mon", "Tue", "Wed", "Thu", "Fri"), 7
FACULTIES, COURSES, STUDENTS = 20, 50, 1000  # the last two for each faculty
COURSES_EACH = 5
SHAPES = (  # the sections of a course: kind, how many, and classes a week
    (("lecture", 1, 2), ("seminar", 2, 1)),
    (("lecture", 1, 1), ("lab", 2, 1)),
    (("lecture", 3, 2),),
)
ROOM_SIZES = (20, 30, 45, 70, 100, 150, 220, 320, 480, 720)
SPARE_PLACES, SPARE_ROOMS = 1.1, 1.1


class _Planter:
    def __init__(self, faculties: int, seed: int) -> None:
        self.rng, self.faculties = Random(seed), faculties
        self.rows: list[Assignment] = []
        self.slots: dict[str, list[int]] = {}
        self.subparts: dict[str, list[list[str]]] = {}  # by course
        self.members: dict[str, list[str]] = defaultdict(list)
        for course in range(faculties * COURSES):
            self._add_course(f"C{course:04}", f"T{course:04}", f"T{course ^ 1:04}")

    def _add_course(self, course: str, teacher: str, colleague: str) -> None:
        """One teacher has it all. A tenth of the sections could go to a colleague instead."""
        week = range(len(DAYS) * PERIODS)
        free, self.subparts[course] = self.rng.sample(week, len(week)), []
        for kind, sections, per_week in self.rng.choice(SHAPES):
            names = [f"{course} {kind} {number + 1}" for number in range(sections)]
            self.subparts[course].append(names)
            for name in names:
                self.slots[name] = [free.pop() for _ in range(per_week)]
                row = Assignment(name, per_week, course, kind, (teacher,), course=course)
                is_pooled = self.rng.random() < 0.1
                self.rows.append(
                    replace(row, teachers=(), pools=((teacher, colleague),)) if is_pooled else row
                )

    def enrol(self, student: str, faculty: int) -> list[Enrolment]:
        """Within a faculty, the first courses are several times as popular as the last."""
        taken: list[str] = []
        busy: set[int] = set()
        while len(taken) < COURSES_EACH:
            home = faculty if self.rng.random() < 0.8 else self.rng.randrange(self.faculties)
            course = f"C{home * COURSES + int(COURSES * self.rng.random() ** 1.3):04}"
            fitting = [
                [name for name in own if busy.isdisjoint(self.slots[name])] for own in self.subparts[course]
            ]
            if course not in taken and all(fitting):
                taken.append(course)
                for names in fitting:
                    section = min(names, key=lambda name: len(self.members[name]))
                    self.members[section].append(student)
                    busy.update(self.slots[section])
        return [Enrolment(student, course) for course in taken]

    def with_limits(self) -> tuple[Assignment, ...]:
        """Rival sections have one limit, so that it does not tell which was the fuller."""
        limits = {
            name: math.ceil(SPARE_PLACES * max(len(self.members[other]) for other in names))
            for subparts in self.subparts.values()
            for names in subparts
            for name in names
        }
        return tuple(replace(row, limit=limits[row.name]) for row in self.rows)

    def seat(self) -> tuple[tuple[Room, ...], Timetable]:
        """Each class in a room of the least size that seats it."""
        in_use: Counter[tuple[int, int]] = Counter()
        timetable = []
        for row in self.rows:
            students = tuple(self.members[row.name])
            size = next(size for size in ROOM_SIZES if size >= len(students))
            for number, slot in enumerate(self.slots[row.name]):
                in_use[size, slot] += 1
                one = Placement(
                    row.name, number, *divmod(slot, PERIODS), "all", f"{size}-{in_use[size, slot]}"
                )
                timetable.append(one.with_people(tuple(pool[0] for pool in row.pools), students))
        most = {size: max(in_use[size, slot] for slot in range(len(DAYS) * PERIODS)) for size in ROOM_SIZES}
        rooms = (
            Room(f"{size}-{number + 1}", size)
            for size, count in most.items()
            for number in range(math.ceil(SPARE_ROOMS * count))
        )
        return tuple(rooms), tuple(timetable)


def university(faculties: int = FACULTIES, seed: int = 0) -> tuple[Term, Timetable]:
    """The term, and its planted timetable."""
    planter = _Planter(faculties, seed)
    students = tuple(Student(f"S{number:05}") for number in range(faculties * STUDENTS))
    enrolments = [row for n, one in enumerate(students) for row in planter.enrol(one.name, n // STUDENTS)]
    rooms, timetable = planter.seat()
    term = Term(
        name="university",
        days=DAYS,
        periods=(Period(),) * PERIODS,
        teachers=tuple(Teacher(f"T{number:04}") for number in range(faculties * COURSES)),
        rooms=rooms,
        assignments=planter.with_limits(),
        students=students,
        enrolments=tuple(enrolments),
    )
    return term, timetable


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.synthetic_university", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--faculties", type=int, default=FACULTIES, help=f"of {STUDENTS} students each")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    write_tables(university(options.faculties, options.seed)[0], options.folder)


if __name__ == "__main__":
    main()
