"""Prices on one class's room, and on a room's time. Each text follows the class."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pipeline.model.rules import Rule
from pipeline.model.wording import count, listing
from pipeline.rules.declaration import Family, declare
from pipeline.rules.placed_classes import Breach, Breaches, PlacedClass, periods_inside

if TYPE_CHECKING:
    from pipeline.matrices.prices import Amounts, RoomOffer


@declare(
    Family.PRICE,
    "classes not in one of rooms, or in no room",
    labels={"en": "Classes outside preferred rooms", "ru": "Занятия вне желаемых аудиторий"},
    needs=("rooms",),
    reads_rooms=True,
    overrides_home_rooms=True,
)
def preferred_rooms(rule: Rule, one: PlacedClass) -> Breaches:
    if one.placement.room not in rule.rooms:
        text = f"is in {one.placement.room or 'no room'} instead of {listing(rule.rooms, 'or')}"
        yield Breach(1, text, (one,))


@preferred_rooms.add_room_prices
def _(rule: Rule, rooms: RoomOffer) -> Amounts:
    return ~rooms.among(rule.rooms)


@declare(
    Family.PRICE,
    "classes in one of rooms",
    labels={"en": "Classes in forbidden rooms", "ru": "Занятия в запрещённых аудиториях"},
    needs=("rooms",),
    reads_rooms=True,
)
def forbidden_rooms(rule: Rule, one: PlacedClass) -> Breaches:
    if one.placement.room in rule.rooms:
        yield Breach(1, f"is in the forbidden room {one.placement.room}", (one,))


@forbidden_rooms.add_room_prices
def _(rule: Rule, rooms: RoomOffer) -> Amounts:
    return rooms.among(rule.rooms)


@declare(
    Family.PRICE,
    "classes not in one of rooms, among those whose only teacher or only group is the one named and that "
    "no preferred_rooms rule selects",
    labels={"en": "Classes outside home rooms", "ru": "Занятия вне своих аудиторий"},
    needs=("rooms",),
    reads_rooms=True,
    binds_only_at_home=True,
)
def home_rooms(rule: Rule, one: PlacedClass) -> Breaches:
    """It differs from `preferred_rooms` only in the classes that it selects."""
    return preferred_rooms.reference(rule, one)


@home_rooms.add_room_prices
def _(rule: Rule, rooms: RoomOffer) -> Amounts:
    return ~rooms.among(rule.rooms)


@declare(
    Family.PRICE,
    "students without a seat, for each period of a class",
    labels={"en": "Students without a seat", "ru": "Нехватка мест"},
    reads_rooms=True,
    reads_seats=True,
    asks_for_seats=True,
)
def room_capacity(rule: Rule, one: PlacedClass) -> Breaches:
    if one.room and one.room.capacity is not None and (standing := one.seats - one.room.capacity) > 0:
        text = f"has {count(one.seats, 'student')} for {count(one.room.capacity, 'seat')} in {one.room.name}"
        yield Breach(standing * one.assignment.length, text, (one,))


@room_capacity.add_room_prices
def _(rule: Rule, rooms: RoomOffer) -> Amounts:
    return (-rooms.spare_seats()).clip(min=0) * rooms.length


@declare(
    Family.PRICE,
    "seats left empty, for each period of a class of known size",
    labels={"en": "Empty seats", "ru": "Пустые места"},
    reads_rooms=True,
    reads_seats=True,
)
def empty_seats(rule: Rule, one: PlacedClass) -> Breaches:
    if one.seats and one.room and one.room.capacity and (empty := one.room.capacity - one.seats) > 0:
        text = f"leaves {empty} of {one.room.capacity} seats empty in {one.room.name}"
        yield Breach(empty * one.assignment.length, text, (one,))


@empty_seats.add_room_prices
def _(rule: Rule, rooms: RoomOffer) -> Amounts:
    return rooms.spare_seats().clip(min=0) * rooms.length


@declare(
    Family.ROOM,
    "periods inside times in which a class holds the room, or holds it as a part",
    labels={"en": "Rooms used at forbidden times", "ru": "Аудитории заняты в запрещённое время"},
    needs=("times",),
    reads_rooms=True,
    closes_rooms=True,
)
def room_forbidden_times(rule: Rule, room: str, one: PlacedClass) -> Breaches:
    if inside := periods_inside(rule, one):
        yield Breach(inside, f"holds {room} for {count(inside, 'period')} at its forbidden times", (one,))
