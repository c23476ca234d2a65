"""Every check of a term's meaning, whichever reader or SQL edit made it."""

import math
import zoneinfo
from collections.abc import Iterator

from pipeline.model import size_limits as limits
from pipeline.model.classes import classes_of, layers_of
from pipeline.model.errors import InputError
from pipeline.model.names import Names, refuse, shown
from pipeline.model.term import (
    MAX_DAYS,
    MAX_PERIODS,
    Term,
)
from pipeline.model.weeks import MAX_WEEKS
from pipeline.validation.calendar_checks import bell_problems, date_problems
from pipeline.validation.course_checks import combination_problems
from pipeline.validation.group_tree import tree_problems
from pipeline.validation.row_checks import ABSENCE_KINDS, NAMED, RowChecks, number_problems, repeated
from pipeline.validation.session_checks import SessionRowChecks, grid_problems, sitting_problems

__all__ = ["ABSENCE_KINDS", "is_time_zone", "problems_of", "validate"]


def validate(term: Term) -> None:
    """Raise InputError with all that is wrong with the term."""
    refuse(problems_of(term))


def problems_of(term: Term, where: str = "term") -> list[str]:
    """`where` names the place of the term's own row."""
    problems = sitting_problems(term.sittings) or list(_over_limits(term, where))
    if problems:
        return problems
    problems += _calendar(term, where)
    problems += _duplicates(term)
    problems += (SessionRowChecks if term.is_session else RowChecks)(term).problems()
    problems += tree_problems(term)
    if term.is_session:
        return [*problems, *grid_problems(term, where)]
    return problems or [*_as_a_whole(term), *combination_problems(term)]


def _over_limits(term: Term, where: str) -> Iterator[str]:
    """Sizes that make the other checks slow or meaningless."""
    sizes = [
        (where, "days", len(term.days), MAX_DAYS),
        ("periods", "periods", len(term.periods), MAX_PERIODS),
    ]
    for table in (*(f"{noun}s" for noun in NAMED), "enrolments", "absences", "fixed", "rules", "travel"):
        sizes.append((table, "rows", len(getattr(term, table)), limits.MAX_ROWS))
    sizes.append(("unavailable", "rows", len(term.dated_absences), limits.MAX_ROWS))
    for place, what, size, limit in sizes:
        if size > limit:
            yield f"{place}: {size:,} {what} are over the limit of {limit:,}"
    yield from (f"{where}: {problem}" for problem in number_problems("weeks", term.weeks, 1, MAX_WEEKS))


def _calendar(term: Term, where: str) -> Iterator[str]:
    if not term.name.strip():
        yield f"{where}: the term has no name"
    if not term.days:
        yield f"{where}: the term has no days; list them, as in Mon;Tue;Wed;Thu;Fri"
    yield from (f"{where}: day {shown(day)} is listed twice" for day in repeated(term.days))
    if term.time_zone and not is_time_zone(term.time_zone):
        zones = Names("time zone", sorted(zoneinfo.available_timezones()))
        yield f"{where}: {zones.unknown(term.time_zone)}; use a name such as Europe/Berlin"
    yield from date_problems(term, where)
    if not term.periods:
        yield "periods: a day has no periods; add a row for each"
    yield from bell_problems(term)


def is_time_zone(name: str) -> bool:
    try:
        zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True


def _duplicates(term: Term) -> Iterator[str]:
    for kind in NAMED:
        noun = "exam" if kind == "assignment" and term.is_session else kind
        first: dict[str, str] = {}
        for row in getattr(term, f"{kind}s"):
            where = row.source or f"{noun}s"
            if not row.name:
                yield f"{where}: the {noun} has no name"
            elif len(row.name) > limits.MAX_NAME:
                yield f"{where}: the name {shown(row.name)} is over the limit of {limits.MAX_NAME} characters"
            elif row.name in first:
                yield f"{where}: {noun} {shown(row.name)} is listed twice (also in {first[row.name]})"
            first.setdefault(row.name, where)
    routes = set()
    for route in term.travel:
        if (route.origin, route.destination) in routes:
            way = f"from {shown(route.origin)} to {shown(route.destination)}"
            yield f"{route.source or 'travel'}: the way {way} is listed twice"
        routes.add((route.origin, route.destination))


def _as_a_whole(term: Term) -> Iterator[str]:
    """What can be told only once every row is sound."""
    classes = sum(math.ceil(row.per_week) for row in term.assignments)
    holders = len(term.teachers) + len(term.groups) + len(term.rooms) + classes
    layers, slots = len(layers_of(term)), len(term.days) * len(term.periods)
    if classes > limits.MAX_CLASSES:
        yield f"assignments: {classes:,} classes a week are over the limit of {limits.MAX_CLASSES:,}"
    elif holders * layers * slots > limits.MAX_RESERVE:
        yield (
            f"term: {holders:,} people, rooms and classes x {layers} different weeks x {slots} periods "
            f"a week are over the limit of {limits.MAX_RESERVE:,}; use fewer different lists of weeks"
        )
    elif term.fixed:
        try:
            classes_of(term)
        except InputError as error:
            yield from error.problems
