"""The hard checks that hold in every session, without a row in `rules`."""

from collections import defaultdict
from collections.abc import Iterator

from pipeline.model.sessions import sitting_name
from pipeline.model.timetable import Violation
from pipeline.model.wording import count, listing
from pipeline.scoring.checks import away_text
from pipeline.scoring.exams.session_index import PlacedExam, SessionLayout
from pipeline.scoring.violations import built_in


def exam_faults(layout: SessionLayout) -> Iterator[Violation]:
    for stray in layout.strays:
        message = f"{stray.assignment} is no exam of this session, is at no sitting, or is there twice"
        yield built_in("surplus_class", 1, message, [stray])
    for one in layout.placed.values():
        for rule, text, names in (*_time_faults(layout, one), *_seating_faults(layout, one)):
            yield built_in(rule, 1, f"{one.label} {text}", [one.placement], names)


Fault = tuple[str, str, list[str]]  # the check, what follows the exam in a sentence, and whom it names


def _time_faults(layout: SessionLayout, one: PlacedExam) -> Iterator[Fault]:
    demands, sitting = layout.demands, one.when.sitting
    if (minutes := demands.exams[one.exam].minutes) > sitting.minutes:
        yield "sitting_too_short", f"lasts {minutes} minutes, but its sitting only {sitting.minutes}", []
    if demands.is_pinned_elsewhere(one.exam, one.when.number):
        yield "fixed", "is pinned to another time", []
    absences = [demands.absences.of_exam(one.exam)]
    absences += [demands.absences.of("room", part.room) for part in one.placement.seating]
    for row in dict.fromkeys(away[one.when.number] for away in absences if one.when.number in away):
        yield "unavailable", f"is held while {away_text(row)}", [row.name] if row.name else []


def _seating_faults(layout: SessionLayout, one: PlacedExam) -> Iterator[Fault]:
    seating, seats = one.placement.seating, layout.demands.examinees.seats[one.exam]
    rooms = [part.room for part in seating]
    if not seating:
        if one.row.needs_room:
            yield "room_missing", "has no room", []
        return
    for name in rooms:
        room = layout.term.room.get(name)
        if room is None or not layout.demands.suits(one.exam, room) or rooms.count(name) > 1:
            yield "room_not_allowed", f"is in {name}, which does not suit it", [name]
    if (seated := sum(part.students for part in seating)) != seats:
        yield "wrong_seating", f"has {count(seats, 'student')}, but its rooms are given {seated}", rooms


def room_faults(layout: SessionLayout) -> Iterator[Violation]:
    for (_, name), held in layout.in_room.items():
        exams, room = listing([one.label for one, _ in held]), layout.term.room.get(name)
        placements, students = [one.placement for one, _ in held], sum(part.students for _, part in held)
        if room and room.exam_seats is not None and students > room.exam_seats:
            message = (
                f"Room {name} has {count(room.exam_seats, 'seat')} for the {students} students of {exams}"
            )
            yield built_in("room_capacity", 1, message, placements, [name])
        for one, _ in held if held[1:] else ():
            if layout.demands.exams[one.exam].alone:
                message = f"{one.row.name} needs a room alone, but {exams} share {name}"
                yield built_in("room_shared", 1, message, placements, [name])


def duty_faults(layout: SessionLayout) -> Iterator[Violation]:
    """An invigilator is a teacher who is not away, in one room, and with no exam of their own elsewhere."""
    teachers, duties = {row.name for row in layout.term.teachers}, defaultdict(list)
    for sitting, room in layout.in_room:
        for name in layout.invigilators(sitting, room):
            duties[name, sitting].append(room)
    examining = defaultdict(list)
    for one in layout.placed.values():
        for name in one.row.teachers:
            examining[name, one.when.number].append({part.room for part in one.placement.seating})
    for (name, sitting), rooms in duties.items():
        away = layout.demands.absences.of("teacher", name).get(sitting)
        faults = {
            "is no teacher of this session": name not in teachers,
            "cannot be in several rooms": len(rooms) > 1,
            "has an exam of their own elsewhere": any(
                rooms[0] not in own for own in examining[name, sitting]
            ),
            f"cannot, since {away and away_text(away)}": away is not None,
        }
        duty = f"{name} invigilates in {listing(rooms)} on {sitting_name(layout.term.sittings[sitting])}"
        placements = [one.placement for room in rooms for one, _ in layout.in_room[sitting, room]]
        for fault in (text for text, holds in faults.items() if holds):
            yield built_in("wrong_invigilator", 1, f"{duty}, but {fault}", placements, [name, *rooms])
