"""Week rules on the rooms that one person uses. Each takes its row of `s.rules`, and the calendar."""

from pipeline.placement.kernel.booking import busy_on, first_class, without
from pipeline.placement.kernel.jit import inlined
from pipeline.placement.kernel.rules.joint_bound import WEEK_RULES  # with the bound among them
from pipeline.placement.kernel.rules.week_rules import changes_of, periods_between
from pipeline.placement.kernel.state import NONE, State


@WEEK_RULES.register("max_room_changes_per_day", is_rare=True)
def max_room_changes_per_day(s: State, rule: int, calendar: int) -> int:
    amount = 0
    for day in range(s.grid.days):
        amount += max(0, changes_of(s, s.venues.room, calendar, day) - s.rules.value[rule])
    return amount


@WEEK_RULES.register("max_room_changes_per_week", is_rare=True)
def max_room_changes_per_week(s: State, rule: int, calendar: int) -> int:
    changes = 0
    for day in range(s.grid.days):
        changes += changes_of(s, s.venues.room, calendar, day)
    return changes - s.rules.value[rule]


@WEEK_RULES.register("min_gap_between_rooms", is_rare=True)
def min_gap_between_rooms(s: State, rule: int, calendar: int) -> int:
    amount = 0
    for day in range(s.grid.days):
        busy = busy_on(s, calendar, day)
        while busy:
            c = first_class(s, calendar, day, busy)
            here = s.venues.room[s.now.venue[c]]
            later = busy = without(s, busy, c)
            while later and here != NONE:
                other = first_class(s, calendar, day, later)
                there = s.venues.room[s.now.venue[other]]
                if there != NONE and there != here:
                    amount += periods_between(s, c, other) < s.rules.value[rule]
                later = without(s, later, other)
    return amount


@inlined
def is_listed(s: State, rule: int, room: int) -> bool:
    """The row's marks are where its times are, and then a flag for each room."""
    return s.rules.marks[s.rules.data[rule] + 1 + room] != 0


@inlined
def tally_rooms(s: State, rule: int, calendar: int, with_parts: bool) -> None:
    """Count the classes within the row's times, by room."""
    venues, tally = s.venues, s.seen.tally
    times = s.rules.marks[s.rules.data[rule]]
    for day in range(s.grid.days):
        busy = busy_on(s, calendar, day) & s.times[times + day]
        while busy:
            c = first_class(s, calendar, day, busy)
            busy = without(s, busy, c)
            venue = s.now.venue[c]
            if venues.room[venue] != NONE:
                tally[venues.room[venue]] += 1
            if with_parts and venue > venues.rooms:  # a combined room
                for i in range(venues.part_from[venue], venues.part_from[venue + 1]):
                    tally[venues.part_list[i]] += 1


@inlined
def further_rooms(s: State, rule: int, calendar: int) -> int:
    """The rooms beyond the first, in each building in which a listed room is used."""
    buildings, tally = s.buildings, s.seen.tally
    tally_rooms(s, rule, calendar, False)
    amount = 0
    for building in range(buildings.count):
        used = listed = 0
        for i in range(buildings.venue_from[building], buildings.venue_from[building + 1]):
            room = buildings.venue_list[i]
            if room < s.venues.rooms and tally[room]:
                used += 1
                listed += is_listed(s, rule, room)
        amount += used - 1 if listed else 0
    for room in range(s.venues.rooms):
        tally[room] = 0
    return amount


@WEEK_RULES.register("max_classes_per_room", is_rare=True)
def max_classes_per_room(s: State, rule: int, calendar: int) -> int:
    amount = further_rooms(s, rule, calendar) if s.rules.option[rule] else 0
    tally = s.seen.tally
    tally_rooms(s, rule, calendar, True)
    for room in range(s.venues.rooms):
        if tally[room] and is_listed(s, rule, room):
            amount += max(0, tally[room] - s.rules.value[rule])
        tally[room] = 0
    return amount
