"""The paper's conditions (1)-(3): a teacher, a group and a room have at most one class in a period."""

from collections.abc import Iterator

from pipeline.model.period_names import period_name
from pipeline.model.timetable import Violation
from pipeline.model.wording import count, listing
from pipeline.rules.placed_classes import PlacedClass, by_slot, shared_periods
from pipeline.scoring.timetable_index import Layout, in_time_order
from pipeline.scoring.violation_phrases import in_weeks
from pipeline.scoring.violations import built_in


def overlapping(placed: list[PlacedClass]) -> Iterator[tuple[PlacedClass, PlacedClass]]:
    """The pairs that meet at once in some week, among classes in order of time."""
    for i, one in enumerate(placed):
        for j in range(i + 1, len(placed)):
            later = placed[j]
            if later.day != one.day or later.start >= one.end:
                break
            if one.weeks & later.weeks:
                yield one, later


def people_clashes(layout: Layout) -> Iterator[Violation]:
    """A pair of classes counts once for each period, however many teachers and students they share."""
    everyone = [own for target in ("teacher", "group") for own in layout.of_person[target]]
    for one, other in dict.fromkeys(pair for own in everyone for pair in overlapping(own)):
        teachers = [name for name in one.assignment.teachers if name in other.assignment.teachers]
        spoken, groups = layout.demands.group_names.of(one.units & other.units)
        who = listing([f"teacher {name}" for name in teachers] + [f"group {name}" for name in spoken])
        shared, weeks = shared_periods(one, other), in_weeks(layout.term, one.weeks & other.weeks)
        message = f"{one.label} and {other.label} both need {who} for {count(shared, 'period')}{weeks}"
        rule = "teacher_clash" if teachers else "group_clash"
        yield built_in(rule, shared, message, [one.placement, other.placement], [*teachers, *groups])


def room_clashes(layout: Layout) -> Iterator[Violation]:
    """Every class beyond the first in a real room counts once for each period."""
    for room in layout.term.rooms:
        held = sorted(layout.in_room.get(room.name, ()), key=in_time_order)
        if room.parts or not any(overlapping(held)):
            continue
        for (_, period), sharing in by_slot(held).items():
            for crowd, weeks in _crowds(layout, sharing).items():
                when = period_name(layout.term, period) + in_weeks(layout.term, weeks)
                message = f"{listing([one.label for one in crowd])} share room {room.name} in {when}"
                yield built_in(
                    "room_clash", len(crowd) - 1, message, [one.placement for one in crowd], [room.name]
                )


def _crowds(layout: Layout, sharing: list[PlacedClass]) -> dict[tuple[PlacedClass, ...], int]:
    """Each set of two or more of these classes that meet in the same weeks, with those weeks."""
    layers = layout.layers(one.weeks for one in sharing)
    crowds = {tuple(one for one in sharing if one.weeks & weeks): weeks for weeks in layers}
    return {crowd: weeks for crowd, weeks in crowds.items() if len(crowd) > 1}
