"""Lays out each person's classes as the weeks that the rules about people read."""

from pipeline.model.rules import Rule
from pipeline.model.term import Term
from pipeline.rules.days_and_weeks import Day, Week
from pipeline.rules.placed_classes import PlacedClass, by_day
from pipeline.rules.selection import counts
from pipeline.scoring.timetable_index import Layout


def view_of(rule: Rule) -> tuple[str, str, str]:
    """Rules with the same view see the same weeks."""
    return rule.target, rule.subject, "" if rule.then_kind else rule.kind


def weeks_of_person(layout: Layout, rule: Rule, person: int) -> list[Week]:
    """The person's different weeks, holding only the classes that the rule sees."""
    term, demands = layout.term, layout.demands
    placed = layout.of_person[rule.target][person]
    assignments = demands.offered_to[rule.target][person]
    if rule.subject or rule.kind:
        placed = [one_class for one_class in placed if counts(rule, one_class.assignment)]
        assignments = [i for i in assignments if counts(rule, term.assignments[i])]
    on_offer = 0
    for i in assignments:
        on_offer |= demands.on_offer[i]
    sections = set()
    if rule.target == "teacher":
        closed = demands.absences.of_teacher(term.teachers[person].name)
    elif rule.target == "student":
        closed = demands.absences.of_group(term.students[person].group)
        sections = {term.assignments[i].name for i in demands.sections_of[person]}
    else:
        closed = demands.absences.of_unit(person)
    days = [day_of(term, own) for own in by_day(placed).values()]
    return [
        Week(
            term,
            weeks,
            _in_weeks(term, days, weeks),
            closed,
            bool(on_offer & weeks),
            demands.travel,
            sections,
        )
        for weeks in layout.layers([on_offer, *closed.values(), *[one_class.weeks for one_class in placed]])
    ]


def day_of(term: Term, placed: list[PlacedClass]) -> Day:
    """From one day's classes, in order of time."""
    busy: set[int] = set()
    for one_class in placed:
        busy.update(one_class.periods)
    first = placed[0]
    return Day(first.day, term.days[first.day], tuple(placed), busy, first.start, max(busy) + 1)


def _in_weeks(term: Term, days: list[Day], weeks: int) -> list[Day]:
    """The days without the classes that do not meet in these weeks."""
    kept = []
    for day in days:
        if placed := [one_class for one_class in day.placed if one_class.weeks & weeks]:
            kept.append(day if len(placed) == len(day.placed) else day_of(term, placed))
    return kept
