"""What differs between two timetables, and whom to tell.

Classes of one assignment in the same weeks are interchangeable, so numbers say nothing: old classes are
matched to new ones to keep as many in place as possible, then as many at the same time. A class that
only loses or gains weeks with its assignment has not moved.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator

from pipeline.model.as_taught import as_taught
from pipeline.model.classes import week_options
from pipeline.model.errors import InputError
from pipeline.model.period_names import period_name
from pipeline.model.term import Term
from pipeline.model.timetable import Change, Placement, Timetable
from pipeline.model.weeks import ALL, week_text
from pipeline.model.wording import listing
from pipeline.scoring.exams.changes import exam_changes
from pipeline.scoring.kept_weeks import in_weeks_of
from pipeline.scoring.violation_phrases import day_name, spell_weeks

Pair = tuple[Placement | None, Placement | None]


def changes(old_term: Term, old: Timetable, new_term: Term, new: Timetable) -> list[Change]:
    """One change for each class that differs; a class that moved and changed hands is `moved`."""
    if old_term.is_session != new_term.is_session:
        raise InputError(
            "One run is of an exam session and the other of a weekly term: choose two of a kind."
        )
    if new_term.is_session:
        return list(exam_changes(old_term, old, new_term, new))
    old_term, new_term = as_taught(old_term, old), as_taught(new_term, new)
    day_of = {name: day for day, name in enumerate(new_term.days)}
    as_new = [day_of.get(name, -1 - day) for day, name in enumerate(old_term.days)]
    translated = in_weeks_of(new_term, tuple(one._replace(day=as_new[one.day]) for one in old))
    old_of: dict[Placement | None, Placement] = dict(zip(translated, old, strict=True))
    new_of: dict[Placement | None, Placement] = dict(zip(in_weeks_of(new_term, new), new, strict=True))
    found = []
    for name, pairs in _match(translated, tuple(filter(None, new_of))).items():
        unplaced = _class_count(new_term, name) - sum(after is not None for _, after in pairs)
        for before, after in pairs:
            kind = _kind(old_term, before, new_term, after, unplaced > 0)
            unplaced -= after is None
            retimed = kind == "moved" and not (before and after and _time(before) == _time(after))
            was, now = old_of.get(before), new_of.get(after)
            if kind or _other_weeks(old_term, was, new_term, now):
                found.append(_describe(kind or "weeks", name, retimed, old_term, was, new_term, now))
    return found


def count_moved(old: Timetable, new: Timetable, term: Term | None = None) -> tuple[int, int]:
    """How many classes are elsewhere, and how many of those at another time. Days must count alike.

    An old class with no new one is unplaced, and counts as both, unless the new `term` no longer asks
    for it. Without the term, an assignment with no class in `new` is taken as removed, and any
    other weeks are a move.
    """
    if term:
        old, new = in_weeks_of(term, old), in_weeks_of(term, new)
    moved = retimed = 0
    for name, pairs in _match(old, new).items():
        placed = sum(after is not None for _, after in pairs)
        lost = len(pairs) - placed
        unplaced = min(lost, max(0, _class_count(term, name) - placed)) if term else lost * (placed > 0)
        both = [(before, after) for before, after in pairs if before and after]
        moved += unplaced + sum(_is_elsewhere(before, after) for before, after in both)
        retimed += unplaced + sum(_time(before) != _time(after) for before, after in both)
    return moved, retimed


def inherit_numbers(old: Timetable, new: Timetable, term: Term | None = None) -> Timetable:
    """`new`, with each class under the number of the old class that it continues.

    Numbers are only exchanged among an assignment's classes in the same weeks, so they stay valid. The
    new `term` lets unplaced classes join in. A score names classes by number: score after renumbering.
    """
    renumbered: dict[Placement, int] = {}
    for name, pairs in _match(in_weeks_of(term, old) if term else old, new).items():
        alike: dict[str, list[tuple[Placement | None, Placement]]] = defaultdict(list)
        for before, after in pairs:
            if after:
                alike[after.weeks].append((before, after))
        used = {after.number for _, after in pairs if after}
        for weeks, own in alike.items():
            renumbered |= _exchange(own, _numbers_in(term, name, weeks) - used if term else set())
    return tuple(one._replace(number=renumbered[one]) for one in new)


def _numbers_in(term: Term, name: str, weeks: str) -> set[int]:
    numbers = range(_class_count(term, name))
    return {n for n in numbers if term.mask(weeks) in week_options(term, term.assignment[name], n)}


def _exchange(pairs: list[tuple[Placement | None, Placement]], unplaced: set[int]) -> dict[Placement, int]:
    free, numbers = sorted(after.number for _, after in pairs) + sorted(unplaced), {}
    for before, after in pairs:
        if before and before.number in free:
            free.remove(before.number)
            numbers[after] = before.number
    return numbers | dict(zip([after for _, after in pairs if after not in numbers], free, strict=False))


def _time(one: Placement) -> Hashable:
    return one.day, one.period, one.weeks


def _place(one: Placement) -> Hashable:
    return one.day, one.period, one.weeks, one.room, frozenset(one.parts)


def _is_elsewhere(before: Placement, after: Placement) -> bool:
    """A class that goes to another teacher of its pool counts as moved too."""
    other_team = bool(before.teachers and after.teachers) and set(before.teachers) != set(after.teachers)
    return other_team or _place(before) != _place(after)


# Each of the first two is an equivalence that refines the next, so matching greedily is the best there is.
_LIKENESSES: tuple[Callable[[Placement], Hashable], ...] = (
    _place,
    _time,
    lambda one: (one.weeks, one.day),
    lambda one: (one.weeks, one.room),
    lambda one: one.weeks,
    lambda one: (one.day, one.period),
    lambda one: None,
)


def _match(old: Timetable, new: Timetable) -> dict[str, list[Pair]]:
    sides: dict[str, tuple[list[Placement], list[Placement]]] = defaultdict(lambda: ([], []))
    for side, timetable in enumerate((old, new)):
        for one in sorted(timetable, key=lambda one: one[:5]):
            sides[one.assignment][side].append(one)
    return {name: list(_pair_off(*sides[name])) for name in sorted(sides)}


def _pair_off(old: list[Placement], new: list[Placement]) -> Iterator[Pair]:
    for likeness in _LIKENESSES:
        if not (old and new):
            break
        for before in list(old):
            after = next((one for one in new if likeness(one) == likeness(before)), None)
            if after:
                old.remove(before)
                new.remove(after)
                yield before, after
    yield from ((before, None) for before in old)
    yield from ((None, after) for after in new)


def _class_count(term: Term, name: str) -> int:
    return math.ceil(term.assignment[name].per_week) if name in term.assignment else 0


def _kind(
    old_term: Term, before: Placement | None, new_term: Term, after: Placement | None, wanted: bool
) -> str | None:
    if before is None:
        return "added"
    if after is None:
        return "moved" if wanted else "removed"
    if _place(before) != _place(after):
        return "moved"
    was, now = old_term.assignment[before.assignment], new_term.assignment[after.assignment]
    if set(was.teachers) != set(now.teachers):
        return "teacher"
    return "groups" if set(was.groups) != set(now.groups) else None


def _describe(
    kind: str,
    name: str,
    retimed: bool,
    old_term: Term,
    before: Placement | None,
    new_term: Term,
    after: Placement | None,
) -> Change:
    rows = [term.assignment[name] for term, one in ((old_term, before), (new_term, after)) if one]
    was, now = _where(old_term, before), _where(new_term, after)
    clauses = {
        "added": [f"is added on {now}"],
        "removed": [f"is removed from {was}"],
        "moved": [f"moves from {was} to {now}" if after else f"loses its place on {was}, and has no other"],
    }.get(kind, [f"stays on {now}"])
    first, last = rows[0], rows[-1]
    if set(first.teachers) != set(last.teachers):
        teachers = [listing(row.teachers) or "a vacancy" for row in (last, first)]
        clauses.append("is taught by {} instead of {}".format(*teachers))
    if set(first.groups) != set(last.groups):
        groups = [listing(row.groups) or "no group" for row in (last, first)]
        clauses.append("is for {} instead of {}".format(*groups))
    if kind != "moved":
        clauses += _other_weeks(old_term, before, new_term, after)
    what = last.description
    return Change(
        kind=kind,
        assignment=name,
        old=before,
        new=after,
        retimed=retimed,
        teachers=tuple(dict.fromkeys(first.teachers + last.teachers)),
        groups=tuple(dict.fromkeys(first.groups + last.groups)),
        message=f"{name}{f' ({what})' if what else ''} {', and '.join(clauses)}.",
    )


def _other_weeks(
    old_term: Term, before: Placement | None, new_term: Term, after: Placement | None
) -> list[str]:
    """A clause on the weeks that a class has lost, and one on those that it has gained."""
    if before is None or after is None or before.weeks == after.weeks:
        return []
    was, now = old_term.mask(before.weeks), new_term.mask(after.weeks)
    count = max(old_term.week_count, new_term.week_count)
    differences = {"loses": was & ~now, "gains": now & ~was}
    return [f"{verb} {_weeks(weeks, count)}" for verb, weeks in differences.items() if weeks]


def _weeks(weeks: int, count: int) -> str:
    return f"week {weeks.bit_length()}" if weeks.bit_count() == 1 else spell_weeks(week_text(weeks, count))


def _where(term: Term, one: Placement | None) -> str:
    if one is None:
        return ""
    weeks = "" if one.weeks == ALL else f" of {spell_weeks(one.weeks)}"
    parts = f" ({listing(one.parts)})" if one.parts else ""
    room = f" in {one.room}{parts}" if one.room else ""
    return f"{day_name(term, one.day)} {period_name(term, one.period)}{weeks}{room}"
