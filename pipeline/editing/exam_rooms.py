"""The rooms that an exam could have at a sitting, with all other exams staying in theirs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pipeline.editing.exam_judge import ExamJudge
from pipeline.model.timetable import Placement, Seating
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE, ExamFamily
from pipeline.scoring.exams.session_index import SessionLayout


class Space(NamedTuple):
    """What a room has left. A room that seats any number has just enough."""

    price: float
    seats: int
    room: str
    building: str


def seatings(
    judge: ExamJudge, sitting: int, others: Sequence[Placement], usual: tuple[Seating, ...]
) -> Iterator[tuple[Seating, ...]]:
    """Those worth pricing: its `usual` rooms, the best single room, and the fewest in each building or any.

    There is always one, though it may not seat everybody.
    """
    row, students = judge.demands.term.assignments[judge.exam], judge.demands.examinees.seats[judge.exam]
    spaces = sorted(_spaces(judge, sitting, others, students))
    left = {one.room: one.seats for one in spaces}
    if usual and all(left.get(part.room, -1) >= part.students for part in usual):
        yield tuple(part._replace(invigilators=()) for part in usual)
    if single := next((one for one in spaces if one.seats >= students), None):
        yield (Seating(single.room, students),)
        if not single.price:
            return
    in_building = defaultdict(list)
    for one in spaces:
        in_building[one.building].append(one)
    yield from (_filled(own, students) for own in in_building.values() if _seats(own) >= students)
    if spaces and (len(in_building) > 1 or _seats(spaces) < students):
        yield _filled(spaces, students)
    if not (spaces and row.needs_room):
        yield ()


def _seats(spaces: list[Space]) -> int:
    return sum(one.seats for one in spaces)


def _filled(spaces: list[Space], students: int) -> tuple[Seating, ...]:
    """The largest first, and last the cheapest that takes the rest. `spaces` are in order."""
    spaces, seating = list(spaces), []
    while spaces[1:] and not any(one.seats >= students for one in spaces):
        spaces.remove(largest := max(spaces, key=lambda one: one.seats))
        seating.append(Seating(largest.room, largest.seats))
        students -= largest.seats
    last = next((one for one in spaces if one.seats >= students), spaces[0])
    return (*seating, Seating(last.room, students))


def _spaces(judge: ExamJudge, sitting: int, others: Sequence[Placement], students: int) -> Iterator[Space]:
    demands, exam = judge.demands, judge.demands.exams[judge.exam]
    in_room = SessionLayout(demands, tuple(others)).in_room
    on_rooms = [binding.rule for binding in judge.own if binding.family is ExamFamily.ROOM]
    on_sharing = [binding.rule for binding in demands.rules.of(ExamFamily.SHARING)]
    for room in demands.term.rooms:
        if not demands.suits(judge.exam, room) or sitting in demands.absences.of("room", room.name):
            continue
        held = in_room.get((sitting, room.name), [])
        exams = [demands.exams[one.exam] for one, _ in held]
        taken = sum(part.students for _, part in held)
        seats = students if room.exam_seats is None else room.exam_seats - taken
        if seats < min(1, students) or (exams and any(one.alone for one in (exam, *exams))):
            continue
        amounts = [(rule, EXAM_CATALOGUE[rule.rule].count(rule, room)) for rule in on_rooms]
        for rule in on_sharing if exams else ():
            count, minutes = EXAM_CATALOGUE[rule.rule].count, [one.minutes for one in exams]
            amounts.append((rule, count(rule, [*minutes, exam.minutes]) - count(rule, minutes)))
        if not any(amount for rule, amount in amounts if rule.weight is None):
            price = sum(amount * (rule.weight or 0) for rule, amount in amounts)
            yield Space(price, seats, room.name, room.building)
