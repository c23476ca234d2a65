"""Pinned classes, as the rows of `fixed` that hold them in place during a search."""

from collections import defaultdict
from collections.abc import Set
from dataclasses import replace

from pipeline.editing.edits import ClassKey
from pipeline.model.classes import Class, classes_of, week_options
from pipeline.model.term import Fixed, Term
from pipeline.model.timetable import Placement, Timetable
from pipeline.scoring.roster import unmet_pins, weeks_of

SOURCE = "pinned at the desk"


def with_pins(term: Term, timetable: Timetable, pins: Set[ClassKey]) -> Term:
    """The term with those classes fixed where the timetable has them.

    A pin takes the place of a row of `fixed` that its class obeys. One that the term cannot hold is left out.
    """
    pinned: dict[str, list[Placement]] = defaultdict(list)
    for one in sorted(timetable, key=lambda one: one[:2]):
        if one[:2] in pins and _is_possible(term, one):
            pinned[one.assignment].append(one)
    if not pinned:
        return term
    classes: dict[str, list[Class]] = defaultdict(list)
    for own in classes_of(term):
        classes[own.assignment.name].append(own)
    rows = [row for row in term.fixed if row.assignment not in pinned]
    for name, placements in pinned.items():
        rows += [row for row, _ in unmet_pins(term, classes[name], placements, missing=())]
        rows += [Fixed(name, one.day, one.period, one.weeks, one.room, SOURCE) for one in placements]
    return replace(term, fixed=tuple(rows))


def _is_possible(term: Term, one: Placement) -> bool:
    row = term.assignment.get(one.assignment)
    return (
        row is not None
        and one.number < row.per_week
        and weeks_of(term, one) in week_options(term, row, one.number)
        and one.day < len(term.days)
        and one.period < len(term.periods)
        and (one.room is None or one.room in term.room)
    )
