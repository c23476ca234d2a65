"""Exam sessions of a few rows, and seeded random ones that use every rule."""

import datetime
from dataclasses import replace
from random import Random

from pipeline.model.rules import Rule
from pipeline.model.sessions import SittingGrid, exam_row, with_grid
from pipeline.model.term import DatedAbsence, Enrolment, Exam, Group, Room, Sitting, Student, Teacher, Term
from pipeline.model.timetable import Seating
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE

FIRST_DATE = datetime.date(2027, 6, 7)  # a Monday
STARTS = (datetime.time(9), datetime.time(13), datetime.time(17))


def date(day):
    return FIRST_DATE + datetime.timedelta(days=day)


def sittings(days=(0, 1), a_day=2):
    """Of three hours each, on so many days after the first date."""
    return tuple(Sitting(date(day), start, 180) for day in days for start in STARTS[:a_day])


def exam(name, groups="", examiners="", minutes=120, alone=False, on=None, at=None, **columns):
    """Lists are separated by spaces."""
    people = {"groups": tuple(groups.split()), "teachers": tuple(examiners.split())}
    return exam_row(name, Exam(minutes, alone, on, at), **people, **columns)


def session(*exams, enrolled=None, teachers="", **tables):
    """Groups of 20 and teachers come from the exams, and students from `enrolled`: each exam's names."""
    enrolments = [Enrolment(name, one) for one, names in (enrolled or {}).items() for name in names]
    examiners = [name for row in exams for name in row.teachers]
    defaults = {
        "sittings": sittings(),
        "teachers": map(Teacher, dict.fromkeys([*examiners, *teachers.split()])),
        "groups": (Group(name, 20) for name in dict.fromkeys(name for row in exams for name in row.groups)),
        "rooms": [Room("Hall", 200)],
        "students": map(Student, sorted({row.student for row in enrolments})),
        "enrolments": enrolments,
    }
    fields = {
        name: rows if isinstance(rows, bool) else tuple(rows) for name, rows in (defaults | tables).items()
    }
    return with_grid(Term("exams", (), (), assignments=exams, time_zone="Europe/Berlin", **fields))


def held(term, name, sitting, *seating):
    """An exam's placement. Each of `seating` is a room, its students, and perhaps its invigilators."""
    parts = tuple(Seating(room, students, tuple(names)) for room, students, *names in seating)
    return SittingGrid(term).placement(name, sitting).with_seating(parts)


def random_session(seed, tiny=False, rules=tuple(EXAM_CATALOGUE)):
    """With a row for each of `rules`, a fifth of them hard. A tiny one is for brute force."""
    rng = Random(f"session {seed}")
    count, days = (4, (0, rng.choice((1, 2)))) if tiny else (rng.randint(10, 18), (0, 1, 2, 4, 7, 8))
    groups = [Group("G", 12), Group("G/1", None, "G"), Group("G/2", None, "G"), Group("H", 9), Group("K", 14)]
    rooms = [
        Room(f"R{n}", rng.choice((10, 16, 24, 40)), rng.choice("NS"), ("pc",) * (n == 0), exam_capacity=seats)
        for n, seats in enumerate((None, 12, None, None)[: 2 if tiny else 4])
    ]
    exams = [_random_exam(rng, f"E{n}", groups, rooms) for n in range(count)]
    students = [Student(name, rng.choice((None, None, "G/1", "H"))) for name in "abcdefgh"]
    term = session(
        *exams,
        teachers="T0 T1 T2 T3 T4",
        groups=groups,
        rooms=rooms,
        students=students,
        enrolled={row.name: rng.sample("abcdefgh", rng.choice((0, 0, 1, 2))) for row in exams},
        sittings=[
            replace(one, minutes=rng.choice((120, 180, 180)), penalty=rng.choice((0.0, 0.0, 3.0)))
            for one in sittings(days, 2 if tiny else 3)
        ][: rng.randint(2, 3) if tiny else None],
        default_costs=rng.random() < 0.7,
    )
    away = [("teacher", "T0"), ("group", "G/1"), ("room", "R0"), ("assignment", "E0")]
    absences = [
        DatedAbsence(kind, name, (on := rng.choice(term.sittings).date), on, None, rng.choice((None, 0)))
        for kind, name in rng.sample(away, rng.randint(0, 1 if tiny else 3))
    ]
    return replace(
        term, dated_absences=tuple(absences), rules=tuple(_random_rule(rng, term, name) for name in rules)
    )


def _random_exam(rng, name, groups, rooms):
    return exam(
        name,
        " ".join(
            row.name
            for row in rng.sample(groups[1:] if rng.random() < 0.7 else groups[::3], rng.choice((0, 1, 1, 2)))
        ),
        rng.choice(("", "T0", "T1", "T2", "T3")),
        rng.choice((60, 120, 120, 180)),
        alone=rng.random() < 0.15,
        on=FIRST_DATE if rng.random() < 0.06 else None,
        features=("pc",) * (rng.random() < 0.05),
        rooms=tuple(row.name for row in rng.sample(rooms, 2)) if rng.random() < 0.15 else (),
    )


def _random_rule(rng, term, name):
    declared = EXAM_CATALOGUE[name]
    target = rng.choice(declared.targets)
    rows = getattr(term, f"{target}s")
    is_listed = declared.needs_names or (declared.takes_names and rng.random() < 0.5)
    return Rule(
        name,
        target,
        tuple(row.name for row in rng.sample(rows, rng.randint(2, 3))) if is_listed else (),
        value=rng.randint(1, 3) * (10 if name == "invigilators" else 1)
        if "value" in declared.needs
        else None,
        weight=None if rng.random() < 0.2 and name != "invigilators" else rng.choice((0.5, 1.0, 3.0, 8.0)),
        rooms=(rng.choice(term.rooms).name,) if "rooms" in declared.needs else (),
        option=rng.randint(1, len(term.sittings) // 2) if "option" in declared.needs else 0,
    )
