"""The week of one teacher, smallest subgroup or student, as the rules about people see it."""

from collections.abc import Container
from dataclasses import dataclass

from pipeline.model.rules import Rule
from pipeline.model.term import Term
from pipeline.rules.placed_classes import PlacedClass

Closed = dict[tuple[int, int], int]  # by day and period, the weeks in which it is not open


@dataclass(slots=True)
class Day:
    """A day with a class."""

    index: int
    name: str
    placed: tuple[PlacedClass, ...]  # in order of time
    busy: set[int]
    first: int
    end: int  # the period after the last busy one


@dataclass(slots=True)
class Week:
    """A week of one person. `days` holds only those with a class, in order."""

    term: Term
    weeks: int  # the weeks of the term that look like this one
    days: list[Day]
    closed: Closed
    on_offer: bool  # some class of the person's may meet in it
    travel: dict[tuple[str, str], int]  # periods, by origin and destination
    sections: Container[str] = ()  # of a student: the assignments that they attend by enrolment

    @property
    def load(self) -> int:
        """The busy periods."""
        return sum(len(day.busy) for day in self.days)

    @property
    def placed(self) -> tuple[PlacedClass, ...]:
        return classes_on(self.days)

    def open_and_idle(self, day: Day, periods: range) -> int:
        """How many of these periods the person is available in and has no class in."""
        return sum(p not in day.busy and not self.closed.get((day.index, p), 0) & self.weeks for p in periods)


def whose_days(rule: Rule) -> Rule:
    """A row that selects classes and `reads_days`, as a row on the people whose whole days those are."""
    return Rule(rule.rule, "teacher" if rule.option else "group", weight=rule.weight, source=rule.source)


def classes_on(days: list[Day]) -> tuple[PlacedClass, ...]:
    """The classes of these days, in order."""
    return tuple(one_class for day in days for one_class in day.placed)


def gaps_in(week: Week, day: Day) -> int:
    """Open idle periods between the day's first class and its last."""
    if len(day.busy) == day.end - day.first:
        return 0
    return week.open_and_idle(day, range(day.first, day.end))


def forgive(excesses: list[tuple[int, Day]], days: int) -> list[tuple[int, Day]]:
    """Take one off the excess of up to so many days, the mildest first, and keep what is left."""
    mildest_first = sorted((pair for pair in excesses if pair[0] > 0), key=lambda pair: pair[0])
    eased = [(excess - (rank < days), day) for rank, (excess, day) in enumerate(mildest_first)]
    return [(excess, day) for excess, day in eased if excess]
