"""Seeded random terms that, between them, use every feature of the model and every rule."""

import datetime
import math
from dataclasses import replace
from random import Random
from typing import NamedTuple

from pipeline.model.classes import classes_of
from pipeline.model.rules import Rule
from pipeline.model.term import (
    Absence,
    Assignment,
    DatedAbsence,
    Fixed,
    Group,
    Holiday,
    Period,
    Room,
    Teacher,
    Term,
    Travel,
)
from pipeline.model.term_dates import DAY
from pipeline.model.timetable import Placement
from pipeline.model.weeks import week_numbers, week_text
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.declaration import Family
from tests.support.random_people import with_pools, with_random_people, with_students

RULES_ON_STUDENTS = tuple(
    name for name, rule in CATALOGUE.items() if rule.only_for == "student" or rule.family is Family.SECTIONS
)
RULES_ON_POOLS = tuple(name for name, rule in CATALOGUE.items() if rule.team_prices)
EVERY_RULE = tuple(  # that a term without students and pools can break
    name for name in CATALOGUE if name not in RULES_ON_STUDENTS + RULES_ON_POOLS
)
RULES_IN_PROOFS = tuple(  # a proof leaves any other rule out, and so may miss that a term is impossible
    name
    for name, rule in CATALOGUE.items()
    if rule.encoding or rule.start_prices or rule.room_prices or rule.dated_prices or rule.closes_rooms
)
A_MONDAY = datetime.date(2027, 2, 8)
KINDS, SUBJECTS = ("lecture", "practical", "lab"), ("Physics", "History")


class Size(NamedTuple):
    days: tuple[int, int]  # least and most
    periods: tuple[int, int]
    teachers: int
    groups: int
    rooms: int
    classes: tuple[int, int]
    absences: int


SIZES = {
    "tiny": Size((2, 2), (2, 3), 2, 2, 2, (3, 5), 2),  # for brute force; about half can be solved
    "small": Size((3, 5), (4, 6), 5, 3, 4, (10, 16), 6),
    "medium": Size((5, 6), (5, 7), 14, 8, 9, (50, 70), 18),
}
VALUES = {  # where 1 or 2 would not do
    "max_gaps_per_day": (0, 1),
    "max_gaps_per_week": (0, 2),
    "max_periods_per_day": (2, 3),
    "min_periods_per_day": (2, 3),
    "max_periods_in_a_row": (1, 3),
    "max_span_per_day": (2, 4),
    "max_days_per_week": (1, 3),
    "min_days_per_week": (1, 3),
    "early_start": (0, 2),
    "min_rest_between_days": (1, 4),
    "max_building_changes_per_day": (0, 1),
    "max_building_changes_per_week": (0, 2),
    "max_room_changes_per_day": (0, 1),
    "max_room_changes_per_week": (0, 2),
    "max_classes_per_room": (0, 2),
    "max_single_gaps": (0, 1),
    "min_working_days": (1, 3),
    "max_slots_used": (1, 3),
    "max_periods_per_week": (2, 8),
    "min_periods_per_week": (1, 3),
}


def random_term(seed, rules=(), size="small", hard=None, students=False, pools=False):
    """A valid term with one or two rows for each name in `rules`.

    `hard` makes those rows all hard (True) or all weighted (False); by default a third are hard.
    The same seed and size give the same people, rooms and assignments whatever the rules.
    With `students` or `pools` it has those too, and the rules may select the students.
    """
    rng, shape = Random(f"{size} {seed}"), SIZES[size]
    term = Term(
        name=f"{size}-{seed}",
        days=("Mon", "Tue", "Wed", "Thu", "Fri", "Sat")[: rng.randint(*shape.days)],
        periods=(Period(),) * rng.randint(*shape.periods),
        teachers=tuple(Teacher(f"T{i}", f"D{i % 2}") for i in range(shape.teachers)),
        groups=_groups(rng, shape.groups),
        rooms=_rooms(rng, shape.rooms),
        weeks=rng.choice((2, 4, 5)),
        default_costs=rng.random() < 0.7,
    )
    term = replace(term, assignments=_assignments(rng, term, rng.randint(*shape.classes)))
    term = replace(
        term,
        absences=tuple(dict.fromkeys(_absence(rng, term) for _ in range(rng.randint(0, shape.absences)))),
        fixed=tuple(_fixed(rng, term, row) for row in term.assignments if rng.random() < 0.12),
        travel=_travel(rng, term),
    )
    if students or set(rules) & set(RULES_ON_STUDENTS):
        term = with_students(term, seed)
    if pools or set(rules) & set(RULES_ON_POOLS):
        term = with_pools(term, seed)
    copies = 1 if size == "tiny" else 2
    rows = [_rule(rng, term, name, hard) for name in rules for _ in range(rng.randint(1, copies))]
    term = replace(term, rules=tuple(dict.fromkeys(rows)))
    return with_dates(term, seed) if any(CATALOGUE[name].dated_prices for name in rules) else term


def with_dates(term, seed):
    """With a calendar: holidays, absences by dates, and at times a late first day or a moved day."""
    rng = Random(f"dates {seed}")
    dates = [A_MONDAY + (7 * week + day) * DAY for week in range(term.weeks) for day in range(len(term.days))]
    holidays = [Holiday(date) for date in rng.sample(dates, rng.randint(1, 1 + len(dates) // 6))]
    if rng.random() < 0.3:
        holidays.append(Holiday(rng.choice(dates), moved_to=A_MONDAY + 6 * DAY))
    absences = []
    for _ in range(rng.randint(1, len(term.teachers))):
        row, first = _absence(rng, term), rng.choice(dates)
        slot = rng.choice(((None, None), (row.day, row.period)))
        absences.append(DatedAbsence(row.kind, row.name, first, first + rng.randrange(12) * DAY, *slot))
    first_day = A_MONDAY + rng.choice((0, 0, 1)) * DAY
    return replace(term, first_day=first_day, holidays=tuple(holidays), dated_absences=tuple(absences))


def with_totals(term, seed):
    """About half of the assignments get a total instead, with as many classes. Pins may name their weeks."""
    rng, rows, pinned = Random(f"totals {seed}"), [], {}
    for row in term.assignments:
        weeks = week_numbers(term.mask(row.weeks))
        if rng.random() < 0.5:
            some = sorted(rng.sample(weeks, rng.randint(1, len(weeks))))
            pinned[row.name] = rng.choice((None, ";".join(map(str, some))))
            row = replace(row, per_week=0, total=(math.ceil(row.per_week) - 1) * len(weeks) + len(some))
        rows.append(row)
    fixed = tuple(replace(row, weeks=pinned.get(row.assignment, row.weeks)) for row in term.fixed)
    return replace(term, assignments=tuple(rows), fixed=fixed)


def random_timetable(term, seed, placed=1.0):
    """About that share of the classes, each anywhere within a day and in any room, clashes and all."""
    rng, timetable = Random(seed), []
    for one in classes_of(term):
        if rng.random() < placed:
            room = rng.choice([*term.rooms, None])
            timetable.append(
                Placement(
                    one.assignment.name,
                    one.number,
                    rng.randrange(len(term.days)),
                    rng.randint(0, len(term.periods) - one.assignment.length),
                    week_text(rng.choice(one.options), term.week_count),
                    room and room.name,
                    tuple(map(rng.choice, room.parts)) if room else (),
                )
            )
    return with_random_people(term, timetable, seed)


def _some(rng, rows, most, least=1):
    return tuple(row.name for row in rng.sample(rows, min(len(rows), rng.randint(least, most))))


def _groups(rng, count):
    groups = []
    for name in (f"G{i}" for i in range(count)):
        size = rng.choice((None, 12, 16, 20, 20))
        groups.append(Group(name, size))
        for division, halves in (("labs", "12"), ("language", ("en", "de")))[: rng.choice((0, 1, 1, 2))]:
            own = rng.choice((None, size and size // 2))
            groups += [Group(f"{name}/{half}", own, name, division) for half in halves]
    if rng.random() < 0.3:
        groups.append(Group("Elective", includes=_some(rng, groups, 2, least=2)))
    return tuple(groups)


def _rooms(rng, count):
    """The first seats anyone and has everything, so that most classes fit somewhere."""
    rooms = [Room("R0", rng.choice((None, 60, 60)), "North", ("projector", "bench"))]
    for i in range(1, count):
        features = tuple(feature for feature in ("projector", "bench") if rng.random() < 0.5)
        rooms.append(
            Room(
                f"R{i}",
                rng.choice((None, 15, 25, 40)),
                rng.choice(("North", "South", "South", "East", "")),
                features,
            )
        )
    if rng.random() < 0.35:
        parts = (_some(rng, rooms[:-1], 2), (rooms[-1].name, *_some(rng, rooms[:-1], 1, least=0)))
        rooms.append(Room("Suite", rng.choice((None, 70)), rng.choice(("North", "")), ("projector",), parts))
    return tuple(rooms)


def _weeks(rng, term, plain):
    return (
        "all"
        if rng.random() < plain
        else rng.choice(("odd", "even", "1-2", f"2-{term.weeks}" if term.weeks > 2 else "2"))
    )


def _assignments(rng, term, classes):
    rows = []
    while classes > 0:
        per_week = min(rng.choice((0.5, 1, 1, 1, 1.5, 2, 2, 3)), classes if rows else 2)
        classes -= math.ceil(per_week)
        weeks = _weeks(rng, term, 0.8)
        row = Assignment(
            name=f"A{len(rows)}",
            per_week=float(per_week),
            subject=rng.choice(SUBJECTS),
            kind=rng.choice(KINDS),
            teachers=_some(rng, term.teachers, *rng.choice([(1, 1)] * 8 + [(0, 0), (2, 2)])),
            groups=_some(rng, term.groups, *rng.choice([(1, 1)] * 9 + [(0, 0), (2, 2), (2, 2)])),
            length=rng.choice((1, 1, 1, 1, 1, 2, 2, 3 if len(term.periods) > 4 else 1)),
            weeks="all" if per_week % 1 and weeks != "1-2" else weeks,
            priority=rng.choice((0, 0, 0, 1, 2)),
            size=rng.choice((None,) * 9 + (14,)),
            tags=("hard work",) if rng.random() < 0.2 else (),
        )
        rows.append(
            _with_room_needs(rng, term, replace(row, weeks=week_text(term.mask(row.weeks), term.weeks)))
        )
    return tuple(rows)


def _with_room_needs(rng, term, row):
    need = rng.choice(("any", "any", "any", "any", "feature", "listed", "listed", "optional", "none"))
    if need == "feature":
        return replace(row, features=(rng.choice(("projector", "bench")),))
    if need in ("listed", "optional"):
        rooms = (
            ("Suite",) if "Suite" in term.room and rng.random() < 0.5 else _some(rng, term.rooms, 3, least=2)
        )
        return replace(row, rooms=rooms, needs_room=need == "listed")
    return replace(row, needs_room=need != "none")


def _slot(rng, term):
    """Mostly one period; else a whole day, or one period of every day."""
    day, period = rng.randrange(len(term.days)), rng.randrange(len(term.periods))
    return rng.choice([(day, period)] * 3 + [(day, None), (None, period)])


def _absence(rng, term):
    rows = {
        "teacher": term.teachers,
        "group": term.groups,
        "room": term.rooms,
        "assignment": term.assignments,
    }
    kind = rng.choice(("teacher", "teacher", "group", "room", "assignment", "all"))
    name = None if kind == "all" else rng.choice(rows[kind]).name
    weeks = week_text(term.mask(_weeks(rng, term, 0.7)), term.weeks)
    return Absence(kind, name, *_slot(rng, term), weeks, rng.choice(("", "meeting")))


def _fixed(rng, term, row):
    day, period = _slot(rng, term)
    halves = row.per_week % 1 and row.weeks == "all"
    return Fixed(
        row.name,
        day,
        None if period is None else min(period, len(term.periods) - row.length),
        rng.choice((None, "odd", "even")) if halves else None,
        rng.choice((None, rng.choice(row.rooms or ("R0",)))) if row.rooms or row.needs_room else None,
    )


def _travel(rng, term):
    buildings = sorted({room.building for room in term.rooms} - {""})
    if len(buildings) < 2 or rng.random() < 0.65:
        return ()
    here, there = rng.sample(buildings, 2)
    return (Travel(here, there, 1), Travel(there, here, rng.choice((0, 2))))[: rng.randint(1, 2)]


def _rule(rng, term, name, hard):
    kind = CATALOGUE[name]
    target = kind.only_for or rng.choice([one for one in kind.targets if one != "student" or term.students])
    if kind.family is Family.RELATION and rng.random() < 0.5:
        target = "assignment"
    is_hard = rng.random() < 1 / 3 if hard is None else hard
    columns = {*kind.needs, *(column for column in kind.may_have if rng.random() < 0.6)}
    if _lists_allowed_times(kind):
        columns.add("times")
    filters = kind.family not in (Family.ROOM, Family.SEQUENCE)
    return Rule(
        rule=name,
        target=target,
        names=_selection(rng, term, kind.family, target),
        value=rng.randint(*VALUES.get(name, (1, 2))) if "value" in columns else None,
        weight=None if is_hard else rng.choice((0.5, 1.0, 2.0, 3.0, 7.0)),
        times=_times(rng, term, name) if "times" in columns else (),
        rooms=_some(rng, term.rooms, 1 if name == "forbidden_rooms" else 3) if "rooms" in columns else (),
        subject=rng.choice(term.assignments).subject if filters and rng.random() < 0.1 else "",
        kind=_kind(rng, term) if "kind" in columns or (filters and rng.random() < 0.15) else "",
        then_kind=_kind(rng, term) if "then_kind" in columns else "",
        option=1 if "option" in columns else 0,
    )


def _lists_allowed_times(kind):
    """With blank `times` such a rule allows no time at all."""
    return kind.family is Family.PRICE and "times" in kind.may_have


def _kind(rng, term):
    row = rng.choice(term.assignments)
    return rng.choice((row.kind, *row.tags))


def _selection(rng, term, family, target):
    rows = {
        "teacher": term.teachers,
        "group": term.groups,
        "room": term.rooms,
        "assignment": term.assignments,
    }
    rows["student"] = term.students
    if family is Family.SEQUENCE:
        return _some(rng, term.assignments, 3, least=2)
    if rng.random() < 0.35:
        return ()
    return _some(rng, rows[target], 3, least=2) if target == "assignment" else _some(rng, rows[target], 2)


def _times(rng, term, name):
    if name == "lunch_break":
        first, day = rng.randrange(len(term.periods) - 1), rng.choice((None, None, 0))
        return tuple((day, period) for period in range(first, min(first + 3, len(term.periods))))
    draws = len(term.days) + len(term.periods) if _lists_allowed_times(CATALOGUE[name]) else rng.randint(1, 3)
    return tuple(dict.fromkeys(_slot(rng, term) for _ in range(draws)))
