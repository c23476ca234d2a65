"""Where a class could go with all others staying: its starts, its rooms, and a swap with another class."""

from collections.abc import Iterator
from typing import NamedTuple

from pipeline.editing.appraisal import Appraisal, Appraiser, Changes, blocked_by
from pipeline.editing.concerns import reads_rooms
from pipeline.editing.editor import Editor
from pipeline.editing.edits import ClassKey
from pipeline.editing.live_layout import key_of, rooms_of
from pipeline.model.term import Room
from pipeline.model.timetable import Placement, Violation

_ROOM_CHECKS = ("room_clash", "room_missing", "room_not_allowed", "room_features", "wrong_parts")


class Option(NamedTuple):
    """One place for a class."""

    placement: Placement
    appraisal: Appraisal


class Proposal(NamedTuple):
    """Several classes that move together. The first is the one that was asked about."""

    placements: tuple[Placement, ...]
    appraisal: Appraisal


def starts_of(editor: Editor, key: ClassKey) -> Iterator[Placement]:
    """The class at each time at which it fits into the day, in each set of weeks that it may take."""
    term = editor.term
    choices = editor.weeks_for(key)
    for day in range(len(term.days)):
        for period in range(len(term.periods) - term.assignment[key[0]].length + 1):
            for weeks in choices:
                yield editor.at_start(key, day, period, weeks)


def options_for(
    editor: Editor, key: ClassKey, *, room: Room | None = None, in_full: bool = False
) -> list[Option]:
    """Every start: in `room`, or else in the room that is best there. A class that stays keeps its room.

    With `in_full`, a blocked start is priced too, and has every obstacle and not only the plainest.
    """
    editor = editor.for_class(key)
    options, now = [], editor.layout.at.get(key)
    with editor.appraising() as appraiser:
        for start in list(starts_of(editor, key)):
            if room:
                there = editor.rooms.seated_in(start, room)
                option = Option(there, appraiser.appraise({key: there}))
            elif start == now and (staying := appraiser.appraise({key: start})).free:
                option = Option(start, staying)
            else:
                option = in_best_room(editor, appraiser, start, {})
            if in_full and not option.appraisal.free:
                option = option._replace(appraisal=appraiser.appraise({key: option.placement}, in_full=True))
            options.append(option)
    return options


def in_best_room(editor: Editor, appraiser: Appraiser, start: Placement, others: Changes) -> Option:
    """The class at this time, together with the other changes: free if any room makes it so, and cheapest."""
    key = key_of(start)
    appraiser.arrange(others, leaving=key)
    vacant = editor.rooms.vacant(start)
    rooms = [next(vacant, None) or editor.rooms.least_contested(start)[0]]
    if faults := editor.layout.faults_of(rooms[0]):
        return Option(
            rooms[0], appraiser.appraise({**others, key: rooms[0]}) if others else blocked_by(faults)
        )
    rooms += vacant
    tried = []
    for placement in rooms:
        tried.append(Option(placement, appraiser.appraise({**others, key: placement})))
        if not all(reads_rooms(found.rule) for found in tried[-1].appraisal.obstacles):
            break
    return min(tried, key=lambda one: (*_rank(one.appraisal), one.placement.room != start.room))


def _rank(appraisal: Appraisal) -> tuple[int, float]:
    return len(appraisal.obstacles), appraisal.cost_change or 0.0


def rooms_for(editor: Editor, key: ClassKey) -> list[Option]:
    """A placed class in each room that suits it, at the time that it has; the best first."""
    now = editor.layout.at[key]
    with editor.appraising() as appraiser:
        rooms = [editor.rooms.seated_in(now, room) for room in editor.rooms.allowed(now)]
        options = [Option(there, appraise_room(appraiser, there)) for there in rooms]
    return sorted(options, key=lambda one: _rank(one.appraisal))


def appraise_room(appraiser: Appraiser, placement: Placement) -> Appraisal:
    """For a class that keeps its time: whatever is wrong with that time is no obstacle to another room."""

    def about_the_room(obstacles: tuple[Violation, ...]) -> tuple[Violation, ...]:
        return tuple(found for found in obstacles if _is_about(found, rooms_of(placement)))

    changes = {key_of(placement): placement}
    appraisal = appraiser.appraise(changes)
    if appraisal.obstacles and not about_the_room(appraisal.obstacles):
        appraisal = appraiser.appraise(changes, in_full=True)
    return appraisal._replace(obstacles=about_the_room(appraisal.obstacles))


def _is_about(violation: Violation, rooms: tuple[str, ...]) -> bool:
    if violation.rule == "unavailable":
        return not set(violation.names).isdisjoint(rooms)
    return violation.rule in _ROOM_CHECKS or reads_rooms(violation.rule)


def swap_of(editor: Editor, key: ClassKey, other: ClassKey) -> Proposal | None:
    """Each of two placed classes at the other's start. None if either would not fit into the day there."""
    one, partner = editor.layout.at[key], editor.layout.at[other]
    first, second = _in_place_of(editor, one, partner), _in_place_of(editor, partner, one)
    if not (first and second):
        return None
    with editor.appraising() as appraiser:
        first = in_best_room(editor, appraiser, first, {other: None}).placement
        second = in_best_room(editor, appraiser, second, {key: first}).placement
        again = in_best_room(editor, appraiser, first, {other: second})
    return Proposal((again.placement, second), again.appraisal)


def _in_place_of(editor: Editor, one: Placement, other: Placement) -> Placement | None:
    """An odd-week class takes the even weeks of the one whose place it takes."""
    choices, length = editor.weeks_for(key_of(one)), editor.term.assignment[one.assignment].length
    if not choices or other.period + length > len(editor.term.periods):
        return None
    weeks = next(weeks for weeks in (other.weeks, one.weeks, *choices) if weeks in choices)
    return one._replace(day=other.day, period=other.period, weeks=weeks)
