"""The classes of some assignments, as the rules that relate classes see them."""

from dataclasses import dataclass

from pipeline.model.classes import Class
from pipeline.model.period_names import period_name
from pipeline.model.term import Term
from pipeline.rules.placed_classes import PlacedClass
from pipeline.scoring.timetable_index import Layout
from pipeline.scoring.violation_phrases import day_name


@dataclass(slots=True)
class ClassSet:
    layout: Layout
    assignments: tuple[int, ...]
    weeks: int
    placed: tuple[PlacedClass, ...]  # the placed classes that meet in those weeks

    @property
    def term(self) -> Term:
        return self.layout.term

    @property
    def on_offer(self) -> bool:
        """Whether any of the classes may meet in these weeks."""
        return any(self.layout.demands.on_offer[i] & self.weeks for i in self.assignments)

    def of(self, i: int) -> list[PlacedClass]:
        return [one_class for one_class in self.layout.placed[i] if one_class.weeks & self.weeks]

    def first_of_each(self) -> list[PlacedClass]:
        """A class of each assignment; none at all while some assignment has none placed."""
        placed = [self.layout.placed[i] for i in self.assignments]
        return [own[0] for own in placed] if all(placed) else []

    def unplaced(self, i: int) -> list[Class]:
        return self.layout.rosters[i].missing

    def unplaced_periods(self) -> int:
        """The periods that unplaced classes could still fill in these weeks."""
        return sum(
            one.assignment.length
            for i in self.assignments
            for one in self.unplaced(i)
            if any(weeks & self.weeks for weeks in one.options)
        )

    def periods_apart(self, earlier: PlacedClass, later: PlacedClass) -> int:
        """Periods between two classes of a day, breaks for all aside."""
        breaks = self.layout.demands.absences.breaks
        return sum(not breaks.get((later.day, p), 0) & self.weeks for p in range(earlier.end, later.start))

    def slot_name(self, day: int, period: int) -> str:
        return f"{day_name(self.layout.term, day)} {period_name(self.layout.term, period)}"


def whole_term(layout: Layout, assignments: tuple[int, ...]) -> list[ClassSet]:
    every_week = (1 << layout.term.week_count) - 1
    return [ClassSet(layout, assignments, every_week, tuple(layout.of_assignments(assignments)))]


def week_by_week(layout: Layout, assignments: tuple[int, ...]) -> list[ClassSet]:
    placed = layout.of_assignments(assignments)
    masks = [one_class.weeks for one_class in placed]
    masks += layout.demands.absences.break_weeks
    for i in assignments:
        masks.append(layout.demands.on_offer[i])
        for one in layout.rosters[i].missing:
            masks += one.options
    return [
        ClassSet(
            layout, assignments, weeks, tuple([one_class for one_class in placed if one_class.weeks & weeks])
        )
        for weeks in layout.layers(masks)
    ]
