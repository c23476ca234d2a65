"""Where the kept timetable has each of today's classes."""

from collections import defaultdict

import numpy as np

from pipeline.matrices.extract import Matrices
from pipeline.model.teams import team_among, teams_of
from pipeline.model.timetable import Placement, Timetable
from pipeline.placement.arrays.option_arrays import OptionList
from pipeline.placement.arrays.venue_arrays import VenueList
from pipeline.placement.kernel.state import MOVED, NONE
from pipeline.placement.kernel.term_structs import Kept
from pipeline.scoring.kept_weeks import in_weeks_of, nearest_option, weeks_within

MOST_UPHEAVAL = 4  # students who count as moved with their class; more would rival a hard rule


def kept_of(
    matrices: Matrices, options: OptionList, venues: VenueList, keep: Timetable, choice: list[int]
) -> Kept:
    """A class that has lost or gained weeks is kept in the option that is most like its old weeks.

    One whose teacher has left its pool is kept with the first team. `choice` is that of each request.
    """
    option = options.first[:-1].copy()
    start, venue = np.full(len(option), NONE), np.full(len(option), NONE)
    kept, upheaval = defaultdict(list), np.zeros(len(option), np.int64)
    for placement in in_weeks_of(matrices.term, keep) if keep else ():
        kept[placement.assignment].append(placement)
    for assignment, classes in zip(matrices.term.assignments, matrices.classes_in, strict=True):
        for c, placement in _pair(matrices, venues, classes, kept.get(assignment.name, [])):
            option[c] += _nearest_choice(matrices, c, placement)
            if assignment.pools and (team := team_among(assignment, placement.teachers)):
                option[c] += teams_of(assignment.pools).index(team) * (len(matrices.options[c]) or 1)
            upheaval[c] = MOVED * min(MOST_UPHEAVAL, len(placement.students or assignment.students))
            start[c] = _slot(matrices, placement)
            venue[c] = venues.index.get((placement.room, placement.parts), NONE)
    return Kept(exists=bool(keep), option=option, start=start, venue=venue, upheaval=upheaval, choice=choice)


def _slot(matrices: Matrices, placement: Placement) -> int:
    term = matrices.term
    exists = 0 <= placement.day < len(term.days) and 0 <= placement.period < len(term.periods)
    return placement.day * len(term.periods) + placement.period if exists else matrices.slots


def _choice(matrices: Matrices, c: int, placement: Placement) -> int | None:
    options, weeks = matrices.classes[c].options, weeks_within(matrices.term, placement.weeks)
    return options.index(weeks) if weeks in options else None


def _nearest_choice(matrices: Matrices, c: int, placement: Placement) -> int:
    options = matrices.classes[c].options
    return nearest_option(weeks_within(matrices.term, placement.weeks), options) if len(options) > 1 else 0


def _pair(
    matrices: Matrices, venues: VenueList, classes: range, kept: list[Placement]
) -> list[tuple[int, Placement]]:
    """Match one assignment's classes to its old placements, first those that can stay, pinned ones ahead."""
    if len(classes) == len(kept) == 1:
        return [(classes[0], kept[0])]

    def misfit(c: int, placement: Placement) -> tuple[bool, ...]:
        one, choice, slot = matrices.classes[c], _choice(matrices, c, placement), _slot(matrices, placement)
        stays = choice is not None and slot < matrices.slots and bool(matrices.starts[c, choice, slot])
        room = venues.index.get((placement.room, ()), NONE)
        seated = room in matrices.room_domains[matrices.domain_of[c]].rooms
        return not stays, choice is None, not seated, not one.fixed, one.number != placement.number

    pairs: dict[int, int] = {}
    for _, c, old in sorted((misfit(c, one), c, old) for c in classes for old, one in enumerate(kept)):
        if c not in pairs and old not in pairs.values():
            pairs[c] = old
    return [(c, kept[old]) for c, old in pairs.items()]
