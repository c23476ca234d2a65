"""Rules on one named student, and on who is in which section."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import TYPE_CHECKING

from pipeline.model.courses import even_shares
from pipeline.model.rules import Rule
from pipeline.model.wording import count
from pipeline.rules.days_and_weeks import Day, Week
from pipeline.rules.declaration import Family, declare
from pipeline.rules.declared import rules_on_gaps
from pipeline.rules.placed_classes import Breach, Breaches, PlacedClass

if TYPE_CHECKING:
    from pipeline.scoring.class_sets import ClassSet


@declare(
    Family.PERSON,
    "periods of a student's sections that they must miss, for another class or for their group's absence",
    labels={"en": "Student clashes", "ru": "Накладки у студентов"},
    only_for="student",
    counts_clashes=True,
)
def student_clash(rule: Rule, week: Week) -> Breaches:
    for day in week.days:
        if week.closed or len(day.busy) < sum(len(one.periods) for one in day.placed):
            missed = Counter(clash for period in sorted(day.busy) for clash in _clashes(week, day, period))
            for classes, periods in missed.items():
                what = "a clash" if classes[1:] else "a class while their group is away"
                yield Breach(periods, f"{what} on {day.name}", classes)


def _clashes(week: Week, day: Day, period: int) -> list[tuple[PlacedClass, ...]]:
    """Each section that is missed in this period, after the class that it is missed for."""
    held = [one for one in day.placed if period in one.periods]
    sections = [one for one in held if one.assignment.name in week.sections]
    with_group = [one for one in held if one not in sections]
    if with_group:
        return [(with_group[0], one) for one in sections]
    if week.closed.get((day.index, period), 0) & week.weeks:
        return [(one,) for one in sections]
    return [(sections[0], one) for one in sections[1:]]


@declare(
    Family.PERSON,
    "open idle periods between two classes of a day",
    labels={"en": "Student gaps", "ru": "Окна у студентов"},
    improvement_bound=1,
    only_for="student",
    counts_gaps=True,
)
def student_gaps(rule: Rule, week: Week) -> Breaches:
    return rules_on_gaps.group_gaps.reference(rule, week)


@declare(
    Family.SECTIONS,
    "students over or under each section's even share",
    labels={"en": "Uneven sections", "ru": "Неравные учебные группы"},
    across_weeks=True,
)
def section_balance(rule: Rule, sections: ClassSet) -> Breaches:
    firsts = sections.first_of_each()
    rows = [one.assignment for one in firsts]
    shares = even_shares(sum(len(row.students) for row in rows), [row.limit for row in rows])
    for one, (least, most) in zip(firsts, shares, strict=True):
        size = len(one.assignment.students)
        if off := max(size - most, least - size, 0):
            share = most if size > most else least
            yield Breach(off, f"has {count(size, 'student')}, where an even share is {share}", (one,))


@declare(
    Family.SECTIONS,
    "students who are not in the section that has most of their group",
    labels={"en": "Groups split among sections", "ru": "Группы разделены между занятиями"},
    across_weeks=True,
)
def split_groups(rule: Rule, sections: ClassSet) -> Breaches:
    group_of = sections.layout.demands.students.group_of
    spread: dict[str, Counter[PlacedClass]] = defaultdict(Counter)
    for one in sections.first_of_each():
        for name in one.assignment.students:
            if name in group_of:
                spread[group_of[name]][one] += 1
    for group, sizes in spread.items():
        if apart := sizes.total() - max(sizes.values()):
            text = f"split group {group}, with {count(apart, 'student')} apart from the most"
            yield Breach(apart, text, tuple(sizes))
