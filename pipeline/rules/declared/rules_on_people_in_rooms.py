"""Rules on the rooms that one person uses. Each text follows "Teacher T has"."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations, pairwise, product
from typing import TYPE_CHECKING

from pipeline.model.rules import Rule
from pipeline.model.wording import count, listing
from pipeline.rules.days_and_weeks import Day, Week, classes_on
from pipeline.rules.declaration import Family, declare
from pipeline.rules.placed_classes import (
    Breach,
    Breaches,
    PlacedClass,
    between,
    limit,
    periods_inside,
    rooms_used,
)

if TYPE_CHECKING:
    from pipeline.feasibility.subproblem.person_constraints import WeekVariables


def stays(day: Day) -> list[tuple[PlacedClass, str]]:
    """The day's classes with their rooms, passing over those that have none."""
    return [(one, one.room.name) for one in day.placed if one.room]


def room_changes_in(day: Day) -> int:
    return sum(here != there for (_, here), (_, there) in pairwise(stays(day)))


@declare(
    Family.PERSON,
    "changes of room of each day over value",
    labels={"en": "Too many changes of room in a day", "ru": "Лишние смены аудитории за день"},
    needs=("value",),
    reads_rooms=True,
    compares_rooms=True,
    always_holds=lambda value, days, periods: value >= periods,
)
def max_room_changes_per_day(rule: Rule, week: Week) -> Breaches:
    for day in week.days:
        if (found := room_changes_in(day)) > limit(rule):
            text = f"{count(found, 'change')} of room on {day.name}, over the limit of {rule.value}"
            yield Breach(found - limit(rule), text, day.placed)


@max_room_changes_per_day.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    week.at_most(week.room_changes, limit(rule))


@declare(
    Family.PERSON,
    "changes of room of the week over value",
    labels={"en": "Too many changes of room in a week", "ru": "Лишние смены аудитории за неделю"},
    needs=("value",),
    reads_rooms=True,
    compares_rooms=True,
    week_column="value",
    always_holds=lambda value, days, periods: value >= days * periods,
)
def max_room_changes_per_week(rule: Rule, week: Week) -> Breaches:
    if (found := sum(map(room_changes_in, week.days))) > limit(rule):
        text = f"{count(found, 'change')} of room a week, over the limit of {rule.value}"
        yield Breach(found - limit(rule), text, classes_on(list(filter(room_changes_in, week.days))))


@max_room_changes_per_week.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    week.model.add(sum(week.room_changes) <= limit(rule))


@declare(
    Family.PERSON,
    "pairs of a day's classes in different rooms with fewer than value periods between them",
    labels={"en": "Too little time to change rooms", "ru": "Мало времени на смену аудитории"},
    needs=("value",),
    reads_rooms=True,
    compares_rooms=True,
    value_is_minimum=True,
    always_holds=lambda value, days, periods: value == 0,
)
def min_gap_between_rooms(rule: Rule, week: Week) -> Breaches:
    for day in week.days:
        for (one, here), (later, there) in combinations(stays(day), 2):
            if here != there and (free := between(one, later)) < limit(rule):
                text = f"{count(free, 'period')} to go from {here} to {there} on {day.name}"
                yield Breach(1, f"{text}, under the minimum of {rule.value}", (one, later))


@min_gap_between_rooms.add_encoding
def _(rule: Rule, week: WeekVariables) -> None:
    for day, first in product(range(week.survey.days), range(week.survey.periods)):
        soon = slice(first, first + limit(rule) + 1)
        week.model.add_at_most_one(week.any_of(grid[day][soon]) for grid in week.rooms.values())


@declare(
    Family.PERSON,
    "for each room (of rooms, if given), the week's classes in it (within times, if given) over value; with "
    "option 1, also the further rooms used in its building",
    labels={"en": "Too many classes in one room", "ru": "Слишком много занятий в одной аудитории"},
    needs=("value",),
    may_have=("rooms", "times", "option"),
    reads_rooms=True,
    compares_rooms=True,
)
def max_classes_per_room(rule: Rule, week: Week) -> Breaches:
    """A class in a combined room is in each of its real rooms too."""
    seen = [one for one in week.placed if not rule.times or periods_inside(rule, one)]
    in_room = defaultdict(list)
    for one in seen:
        for room in dict.fromkeys((one.room.name, *one.placement.parts)) if one.room else ():
            in_room[room].append(one)
    for room, held in in_room.items():
        if len(held) > limit(rule) and (not rule.rooms or room in rule.rooms):
            when = " at the listed times" if rule.times else ""
            text = f"{count(len(held), 'class')} a week in {room}{when}, over the limit of {rule.value}"
            yield Breach(len(held) - limit(rule), text, tuple(held))
    if rule.option:
        yield from further_rooms(rule, seen)


def further_rooms(rule: Rule, placed: list[PlacedClass]) -> Breaches:
    """The rooms beyond the first, in each building in which one of the row's rooms is used."""
    in_building = defaultdict(list)
    for one in placed:
        if one.room and one.room.building:
            in_building[one.room.building].append(one)
    for building, held in in_building.items():
        rooms = rooms_used(held)
        if len(rooms) > 1 and (not rule.rooms or set(rooms) & set(rule.rooms)):
            text = f"{len(rooms)} rooms in {building} ({listing(rooms)}) instead of one"
            yield Breach(len(rooms) - 1, text, tuple(held))
