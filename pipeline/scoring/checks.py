"""The built-in hard checks on single classes, which hold in every term without a row in `rules`."""

import math
from collections import Counter
from collections.abc import Iterator

from pipeline.model.classes import how_often, week_options
from pipeline.model.period_names import period_name
from pipeline.model.term import Absence, Assignment, DatedAbsence, Fixed, Term
from pipeline.model.timetable import Violation
from pipeline.model.weeks import week_text
from pipeline.model.wording import count, listing
from pipeline.rules.placed_classes import PlacedClass
from pipeline.scoring.roster import unmet_pins
from pipeline.scoring.timetable_index import Layout
from pipeline.scoring.violation_phrases import day_name, spell_weeks
from pipeline.scoring.violations import built_in, cited


def class_faults(layout: Layout) -> Iterator[Violation]:
    for placement in layout.outside:
        yield built_in("outside_day", 1, f"{layout.label(placement)} is outside the week", [placement])
    for own in layout.placed:
        for one in own:
            if len(one.periods) < one.assignment.length:
                message = (
                    f"{one.label} lasts {one.assignment.length} periods, and runs past the end of the day"
                )
                yield built_in("outside_day", 1, message, [one.placement])
            if absences := layout.demands.absences.met_by(one):
                yield _unavailable(one, absences)
            for rule, text in _room_faults(one):
                room = [one.room.name] if one.room else []
                yield built_in(rule, 1, f"{one.label} {text}", [one.placement], room)


def _unavailable(one: PlacedClass, absences: list[Absence]) -> Violation:
    """A period counts once, however many are away in it."""
    lost = sum(any(row.period in (None, period) for row in absences) for period in one.periods)
    message = f"{one.label} meets while {listing(list(dict.fromkeys(map(away_text, absences))))}"
    names = [row.name for row in absences if row.name and row.kind != "assignment"]
    return built_in("unavailable", lost, message, [one.placement], names)


def away_text(row: Absence | DatedAbsence) -> str:
    """Who is unavailable, and the row that says so."""
    who = "everyone" if row.kind == "all" else f"{row.kind} {row.name}"
    return f"{who} is unavailable{cited('; '.join(filter(None, (row.reason, row.source))))}"


def _room_faults(one: PlacedClass) -> Iterator[tuple[str, str]]:
    row, room, name, parts = one.assignment, one.room, one.placement.room, one.placement.parts
    if room is None:
        if name:
            yield "room_not_allowed", f"is in {name}, which is not a room of this term"
        elif row.needs_room:
            yield "room_missing", "has no room"
        return
    if row.rooms and name not in row.rooms:
        yield "room_not_allowed", f"is in {name}, but may only be in {listing(row.rooms, 'or')}"
    elif not row.rooms and not row.needs_room:
        yield "room_not_allowed", f"is in {name}, but takes no room"
    if lacking := [feature for feature in row.features if feature not in room.features]:
        yield "room_features", f"is in {name}, which lacks {listing(lacking)}"
    one_from_each = len(set(parts)) == len(parts) == len(room.parts)
    if not (one_from_each and all(part in choice for part, choice in zip(parts, room.parts, strict=True))):
        needed = "; ".join(listing(choice, "or") for choice in room.parts)
        wanted = f"needs a different one from each of: {needed}" if needed else "is not a combined room"
        yield "wrong_parts", f"takes {listing(parts) or 'no real room'} for {name}, which {wanted}"


def roster_faults(layout: Layout) -> Iterator[Violation]:
    term = layout.term
    for placement in layout.unknown:
        message = f"{layout.label(placement)} belongs to no assignment of this term"
        yield built_in("surplus_class", 1, message, [placement])
    for row, roster in zip(term.assignments, layout.rosters, strict=True):
        for placement in roster.surplus:
            message = f"{layout.label(placement)} is a class too many: it has {how_often(row)}"
            yield built_in("surplus_class", 1, message, [placement])
        for placement in roster.wrong_weeks:
            message = f"{layout.label(placement)} meets in {spell_weeks(placement.weeks)}"
            yield built_in(
                "wrong_weeks", 1, f"{message}, but must have {_weeks_asked(term, row)}", [placement]
            )


def _weeks_asked(term: Term, row: Assignment) -> str:
    """`1 class in all weeks and 1 class in odd weeks or even weeks`"""
    asked = Counter(week_options(term, row, number) for number in range(math.ceil(row.per_week)))
    return " and ".join(
        f"{count(classes, 'class', 'classes')} in "
        + listing([spell_weeks(week_text(weeks, term.week_count)) for weeks in options], "or")
        for options, classes in asked.items()
    )


def fixed_faults(layout: Layout) -> Iterator[Violation]:
    term, demands = layout.term, layout.demands
    for i in sorted({demands.index[row.assignment] for row in term.fixed}):
        for row, spare in unmet_pins(
            term, demands.classes[i], layout.placements[i], layout.rosters[i].missing
        ):
            instead = (
                f", but has {listing([layout.label(placement) for placement in spare])}" if spare else ""
            )
            message = f"{row.assignment} must have a class {_pin_text(term, row)}{cited(row.source)}{instead}"
            yield built_in("fixed", 1, message, spare, [row.room] if row.room else [])


def _pin_text(term: Term, row: Fixed) -> str:
    parts = [
        "" if row.day is None else f"on {day_name(term, row.day)}",
        "" if row.period is None else f"in {period_name(term, row.period)}",
        f"in {spell_weeks(row.weeks)}" if row.weeks else "",
        f"in room {row.room}" if row.room else "",
    ]
    return " ".join(filter(None, parts)) or "of its own"
