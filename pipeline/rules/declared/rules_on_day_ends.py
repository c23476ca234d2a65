"""Classes that should begin or end their people's day. Each text follows "Teacher T has".

They depend on other classes, so they are judged on the week of each person that `whose_days` names.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from pipeline.model.rules import Rule
from pipeline.rules.days_and_weeks import Week, whose_days
from pipeline.rules.declaration import Family, declare
from pipeline.rules.placed_classes import Breach, Breaches, PlacedClass

if TYPE_CHECKING:
    from pipeline.feasibility.subproblem.class_constraints import RelatedClasses


@declare(
    Family.PRICE,
    "for each smallest subgroup, or with option 1 each teacher, the selected classes that another class "
    "follows that day",
    labels={"en": "Classes that should end the day", "ru": "Занятия не в конце дня"},
    may_have=("option",),
    reads_days=True,
)
def last_in_day(selected: set[PlacedClass], week: Week) -> Breaches:
    for day in week.days:
        for one in day.placed:
            if one in selected and (later := [other for other in day.placed if other.start >= one.end]):
                text = f"a class after {one.assignment.name}, which should end the day, on {day.name}"
                yield Breach(1, text, (one, *later))


@last_in_day.add_encoding
def _(rule: Rule, classes: RelatedClasses) -> None:
    for one in classes.choices:
        for other in classes.sharing(whose_days(rule).target, one):
            classes.forbid(one, other, lambda a, b: a.same_date(b) & (b.first >= a.end))


@declare(
    Family.PRICE,
    "for each smallest subgroup, or with option 1 each teacher, the selected classes that follow another "
    "class that day",
    labels={"en": "Classes that should begin the day", "ru": "Занятия не в начале дня"},
    may_have=("option",),
    reads_days=True,
)
def first_in_day(selected: set[PlacedClass], week: Week) -> Breaches:
    for day in week.days:
        for one in day.placed:
            if one in selected and (earlier := [other for other in day.placed if other.end <= one.start]):
                text = f"a class before {one.assignment.name}, which should begin the day, on {day.name}"
                yield Breach(1, text, (one, *earlier))


@first_in_day.add_encoding
def _(rule: Rule, classes: RelatedClasses) -> None:
    for one in classes.choices:
        for other in classes.sharing(whose_days(rule).target, one):
            classes.forbid(one, other, lambda a, b: a.same_date(b) & (b.end <= a.first))
