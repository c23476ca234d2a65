"""What a rule declares: `@declare(...)` on its reference function, and any optional parts beneath it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple, TypeVar

from pipeline.model.rules import Rule
from pipeline.rules.placed_classes import Breaches

UNBOUNDED = 64  # an `improvement_bound` for a rule that has no useful one

Function = TypeVar("Function", bound=Callable[..., object])


class Family(Enum):
    """What a rule is about. It decides what the reference function is handed after the row.

    PERSON: a `Week`. PRICE: a `PlacedClass`. ROOM: the room's name and a `PlacedClass`.
    The others: a `ClassSet`.
    """

    PRICE = "a price on one class's time or room"
    PERSON = "a function of one person's days; with `subject` or `kind`, of those classes alone"
    RELATION = "a relation among the classes of the listed assignments, else of each selected one"
    POOL = "a relation among all selected classes; for teachers or groups, among each one's"
    EACH = "a relation among the classes of each selected assignment"
    SEQUENCE = "a relation between each listed assignment and the next"
    ROOM = "a price on a room's time"
    SECTIONS = "a function of who is in the sections of a course and kind, if any of them is selected"


_TARGETS = {
    Family.PERSON: ("teacher", "group"),
    Family.SEQUENCE: ("assignment",),
    Family.ROOM: ("room",),
    Family.SECTIONS: ("assignment",),
}


class LoadLimits(NamedTuple):
    """What a hard row implies for a person's load, for proofs by counting. None is no limit."""

    most_periods_a_day: int | None = None
    longest_class: int | None = None
    idle_within_times: int | None = None  # periods of the row's `times` that stay free on each day
    most_days: int | None = None
    fewest_days: int | None = None
    fewest_periods_a_day: int | None = None  # on a day with a class
    most_periods: int | None = None  # in a week

    @property
    def asks_for_load(self) -> bool:
        """Whether too small a load can break the row."""
        return self.fewest_days is not None or self.fewest_periods_a_day is not None


@dataclass(slots=True)
class RuleType:
    """One rule of the catalogue. A stage that finds no part for itself leaves the rule out."""

    name: str
    family: Family
    amount: str  # what it counts
    reference: Callable[..., Breaches]
    labels: Mapping[str, str]  # by language: its heading in a report

    # Its row
    needs: tuple[str, ...] = ()  # columns that must be filled
    may_have: tuple[str, ...] = ()  # further columns that it reads, besides subject and kind
    only_for: str = ""  # its one target, where its family has several
    binds_students: bool = True  # False for a PERSON rule that needs a day without clashes to mean anything
    value_is_minimum: bool = False  # a greater value is stricter

    # What it reads
    across_weeks: bool = False  # compares classes whichever weeks they meet in, and is counted once
    reads_rooms: bool = False  # which room a class has can change the amount
    reads_seats: bool = False  # so can how many students it has
    compares_rooms: bool = False  # a PERSON rule that tells apart the rooms of one building
    reads_days: bool = False  # a PRICE whose reference is handed the selected classes and a `Week`
    # The most that one more placed period of the person, or class of the relation, takes off the amount
    improvement_bound: int = 0
    bound_is_per_period: bool = False  # a relation's bound is for each period of the class

    # What it means to other stages
    counts_gaps: bool = False  # the amount is the gaps over value
    counts_clashes: bool = False  # the amount is a student's clashes
    ties_teachers: bool = False  # its classes should have one teacher
    asks_for_classes: bool = False  # a person, or a pool, can have too few classes to keep it
    keeps_apart: bool = False  # no two of its classes may meet at once
    closes_rooms: bool = False  # no class may hold its rooms within times
    asks_for_seats: bool = False  # a room must seat the class
    most_at_once: Callable[[Rule], int] | None = None  # its classes in one period (of times, if given)

    # Whom it binds
    replaces_defaults: tuple[str, ...] = ()  # default costs that a weighted row replaces, besides its own
    binds_only_at_home: bool = False  # only classes whose one teacher or one group is the one named
    overrides_home_rooms: bool = False  # its classes are not at home

    # For FET export, which needs the rule in FET's table of constraint types too
    week_column: str = ""  # the column that, above 0, ties the days of a week together
    always_holds: Callable[[int, int, int], bool] | None = None  # by value, days and periods of a day

    # Optional parts, each attached by its `add_` method
    encoding: Callable[..., None] | None = None
    load_limits: Callable[[Rule, int], LoadLimits] | None = None
    spread_check: Callable[..., str] | None = None
    look_ahead: Callable[..., bool] | None = None
    start_prices: Callable[..., Any] | None = None
    room_prices: Callable[..., Any] | None = None
    dated_prices: Callable[..., int] | None = None
    team_prices: Callable[..., int] | None = None

    @property
    def targets(self) -> tuple[str, ...]:
        """What its `applies_to` may name."""
        if self.only_for:
            return (self.only_for,)
        if self.family is Family.PERSON and self.binds_students and not self.reads_rooms:
            return (*_TARGETS[self.family], "student")
        return _TARGETS.get(self.family, ("teacher", "group", "assignment"))

    def forbids_gaps(self, rule: Rule) -> bool:
        """Whether every gap is a breach of this row."""
        return self.counts_gaps and not rule.value

    def add_encoding(self, function: Function) -> Function:
        """CP-SAT constraints for a hard row, given the row and `WeekVariables` or `RelatedClasses`.

        They must hold in every timetable that keeps the row, whatever the classes outside the subproblem do.
        """
        return self._attach("encoding", function)

    def add_load_limits(self, function: Function) -> Function:
        """The `LoadLimits` of a hard PERSON row, given the row and the number of periods in a day."""
        return self._attach("load_limits", function)

    def add_spread_check(self, function: Function) -> Function:
        """Given a hard row and the `Spread` of its classes: why their days are too few, or else ""."""
        return self._attach("spread_check", function)

    def add_look_ahead(self, function: Function) -> Function:
        """Whether the sequential method may place one more class under a hard row.

        A PERSON rule is given the row and a `DiaryWeek` with the class in it. A relation is given the row,
        the class's day, and the days of the related classes that are placed.
        """
        return self._attach("look_ahead", function)

    def add_start_prices(self, function: Function) -> Function:
        """A PRICE rule's amount at every start, given the row and a `StartGrid`. Placement reads these."""
        return self._attach("start_prices", function)

    def add_room_prices(self, function: Function) -> Function:
        """A PRICE rule's amount in every room, given the row and a `RoomOffer`. Placement reads these."""
        return self._attach("room_prices", function)

    def add_dated_prices(self, function: Function) -> Function:
        """The weeks for which a class pays a PRICE rule's weight, given the row, its weeks and its `Lost`.

        Under a hard row they must depend on holidays alone.
        """
        return self._attach("dated_prices", function)

    def add_team_prices(self, function: Function) -> Function:
        """A PRICE rule's amount for each class, given the row and the assignment with a team chosen."""
        return self._attach("team_prices", function)

    def _attach(self, part: str, function: Function) -> Function:
        if getattr(self, part) is not None:
            raise ValueError(f"{self.name} already has its {part}")
        setattr(self, part, function)
        return function


def declare(family: Family, amount: str, **fields: Any) -> Callable[[Callable[..., Breaches]], RuleType]:
    """Make a reference function a rule of the same name. `fields` are those of `RuleType`."""
    return lambda reference: RuleType(reference.__name__, family, amount, reference, **fields)
