"""The enrolled students who could not come to a meeting, for another meeting or for their group's absence."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from pipeline.model.term import Absence, DatedAbsence
from pipeline.rules.selection import counts
from pipeline.semester.meetings import Meeting
from pipeline.semester.plans import EVERYONE

if TYPE_CHECKING:
    from pipeline.semester.timeline import Semester


class Engagement(NamedTuple):
    """What else takes some of a meeting's students."""

    students: frozenset[str]
    cause: Meeting | Absence | DatedAbsence
    periods: int  # as a bit mask


def engagements(
    semester: Semester, meeting: Meeting, date: datetime.date, periods: int = -1
) -> Iterator[Engagement]:
    """Those of a meeting's students on a date, in any of these periods."""
    plan = semester.plan_on(date)
    if not plan.term.enrolments:
        return
    ours = plan.attending(meeting)
    for other in semester.on(date, [EVERYONE]) if any(ours) else ():
        is_rival = other.periods & periods and other.takes_place and other.id != meeting.id
        if is_rival and (shared := ours.shared_with(plan.attending(other))):
            yield Engagement(shared, other, other.periods)
    in_group = defaultdict(set)
    for name in ours.enrolled & plan.students.group_of.keys():
        in_group[plan.students.group_of[name]].add(name)
    day, away = semester.teaching_day(date), semester.away_on(date)
    for group, names in sorted(in_group.items()):
        rows: list[Absence | DatedAbsence] = []
        for unit in plan.resources_named("group", group):
            rows += [*(plan.weekly_absences(unit, day) if day else ()), *away.get(unit, ())]
        for row in dict.fromkeys(rows):
            if (closed := -1 if row.period is None else 1 << row.period) & periods:
                yield Engagement(frozenset(names), row, closed)


def new_clashes(semester: Semester, meeting: Meeting) -> list[Engagement]:
    """Those at the meeting's time that the plan does not have: it, or the other meeting, has been moved."""
    found = list(engagements(semester, meeting, meeting.date, meeting.periods))
    if not found or _is_moved(semester, meeting):
        return found
    return [one for one in found if isinstance(one.cause, Meeting) and _is_moved(semester, one.cause)]


def forbidden_clashes(semester: Semester, meeting: Meeting) -> Iterator[Engagement]:
    """The new clashes of those students for whom `student_clash` is hard. No rule reads absences by date."""
    plan = semester.plan_on(meeting.date)
    for one in new_clashes(semester, meeting) if plan.hard_clash_rules else ():
        meetings = [meeting, one.cause] if isinstance(one.cause, Meeting) else [meeting]
        rows = [plan.assignment_of(its) for its in meetings]
        rules = [rule for rule in plan.hard_clash_rules if all(counts(rule, row) for row in rows)]
        bound = frozenset().union(*(one.students.intersection(rule.names or one.students) for rule in rules))
        if bound and not isinstance(one.cause, DatedAbsence):
            yield one._replace(students=bound)


def students_in(found: Iterable[Engagement]) -> frozenset[str]:
    """Each once."""
    return frozenset().union(*(one.students for one in found))


def _is_moved(semester: Semester, meeting: Meeting) -> bool:
    planned = semester.as_planned(meeting.id)
    return planned is None or (planned.date, planned.period) != (meeting.date, meeting.period)
