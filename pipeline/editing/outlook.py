"""A quick guess at whether a move would leave someone's day with a gap or too long, where a hard rule minds.

It only orders the search for chains. What is broken is for the reference's rules to say.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from pipeline.editing.concerns import Concerns
from pipeline.editing.edits import ClassKey
from pipeline.editing.live_layout import CLASHING, key_of
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.placed_classes import PlacedClass


class _Day(NamedTuple):
    """One person's, in some weeks, without the class."""

    weeks: int
    busy: int  # a bit for each period
    minds_gaps: bool
    most_periods: int

    def amiss(self, added: int = 0) -> int:
        busy = self.busy | added
        span = busy.bit_length() - (busy & -busy).bit_length() + bool(busy)
        return self.minds_gaps * (span - busy.bit_count()) + max(0, busy.bit_count() - self.most_periods)


class Outlook:
    """For one class, in the layout as it stands when this is made."""

    def __init__(self, concerns: Concerns, key: ClassKey) -> None:
        layout = concerns.layout
        i, periods = layout.demands.index[key[0]], len(layout.term.periods)
        offered = [weeks for one in layout.demands.classes[i] for weeks in one.options]
        self._days: dict[int, set[_Day]] = defaultdict(set)
        for person in (one for one in concerns.of_assignment[i] if one.kind in CLASHING):
            declared = [
                (rule, CATALOGUE[rule.rule]) for rule in person.hard if not (rule.kind or rule.subject)
            ]
            limits = (kind.load_limits(rule, periods) for rule, kind in declared if kind.load_limits)
            most = min((one.most_periods_a_day or periods for one in limits), default=periods)
            minds_gaps = any(kind.forbids_gaps(rule) for rule, kind in declared)
            if minds_gaps or most < periods:
                others = [
                    one for one in layout.of_person[person.kind][person.members[0]] if key_of(one) != key
                ]
                for weeks in layout.layers([*offered, *(one.weeks for one in others)]):
                    for day, busy in enumerate(_busy_by_day(others, weeks, len(layout.term.days))):
                        self._days[day].add(_Day(weeks, busy, minds_gaps, most))
        self._now = sum(self._added_by(one) for one in layout.placed[i] if key_of(one) == key)

    def trouble_change(self, there: PlacedClass) -> int:
        """About how many more periods would be amiss, were the class there."""
        return self._added_by(there) - self._now

    def _added_by(self, one: PlacedClass) -> int:
        days = self._days[one.day]
        with_it = (day.amiss(_bits(one) if day.weeks & one.weeks else 0) for day in days)
        return max(with_it, default=0) - max((day.amiss() for day in days), default=0)


def _bits(one: PlacedClass) -> int:
    return (1 << one.end) - (1 << one.start)


def _busy_by_day(placed: Iterable[PlacedClass], weeks: int, days: int) -> list[int]:
    busy = [0] * days
    for one in placed:
        if one.weeks & weeks:
            busy[one.day] |= _bits(one)
    return busy
