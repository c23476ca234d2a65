"""A timetable laid out against its session: by exam, and by sitting and room."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from pipeline.model.sessions import sitting_name
from pipeline.model.term import Assignment, Room
from pipeline.model.timetable import Placement, Seating, Timetable
from pipeline.rules.exams.catalogue import When
from pipeline.rules.exams.demands import SessionDemands


class PlacedExam(NamedTuple):
    exam: int
    row: Assignment
    placement: Placement
    when: When

    @property
    def label(self) -> str:
        """`ALG (Algebra, Mon 2027-06-07 09:00)`"""
        what = f"{self.row.description}, " if self.row.description else ""
        return f"{self.row.name} ({what}{sitting_name(self.when.sitting)})"


class SessionLayout:
    """A placement of no exam, at no sitting, or an exam's second is a stray: no rule sees it."""

    def __init__(self, demands: SessionDemands, timetable: Timetable) -> None:
        self.demands, self.term = demands, demands.term
        self.placed: dict[int, PlacedExam] = {}
        self.strays: list[Placement] = []
        for one in sorted(timetable, key=lambda one: one[:5]):
            i, sitting = demands.examinees.index.get(one.assignment), demands.grid.sitting_of(one)
            if i is None or sitting is None or i in self.placed:
                self.strays.append(one)
            else:
                self.placed[i] = PlacedExam(i, self.term.assignments[i], one, demands.whens[sitting])

    def rooms_of(self, one: PlacedExam) -> list[Room]:
        return [self.term.room[part.room] for part in one.placement.seating if part.room in self.term.room]

    @cached_property
    def in_room(self) -> dict[tuple[int, str], list[tuple[PlacedExam, Seating]]]:
        """By sitting and room."""
        held = defaultdict(list)
        for one in self.placed.values():
            for part in one.placement.seating:
                held[one.when.number, part.room].append((one, part))
        return dict(held)

    def invigilators(self, sitting: int, room: str) -> list[str]:
        return list(
            dict.fromkeys(name for _, part in self.in_room[sitting, room] for name in part.invigilators)
        )
