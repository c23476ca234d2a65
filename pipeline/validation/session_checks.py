"""Checks of an exam session: what cannot be meant, and what is probably a slip."""

import datetime
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pipeline.model import size_limits as limits
from pipeline.model.names import Names, shown
from pipeline.model.sessions import sitting_name, with_grid
from pipeline.model.term import MAX_PERIODS, Assignment, Enrolment, Exam, Sitting, Term
from pipeline.model.weeks import ALL, MAX_WEEKS
from pipeline.model.wording import count, listing
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE
from pipeline.validation.assignment_cells import link_problems
from pipeline.validation.row_checks import RowChecks, number_problems

LIKELY_HOURS = 10  # fewer minutes than this were probably meant as hours


def sitting_problems(sittings: Sequence[Sitting]) -> list[str]:
    """Each says where and what. Only sittings that have none may be made into a grid."""
    if len(sittings) > limits.MAX_SITTINGS:
        return [f"sittings: {len(sittings):,} rows are over the limit of {limits.MAX_SITTINGS:,}"]
    problems = []
    first: dict[datetime.datetime, Sitting] = {}
    for row in sittings:
        problems += [f"{_place(row)}: {problem}" for problem in _sitting(row)]
        if row.begins in first:
            problems.append(
                f"{_place(row)}: {sitting_name(row)} is listed twice (also in {_place(first[row.begins])})"
            )
        first.setdefault(row.begins, row)
    return problems or list(_too_wide(sittings) if sittings else ())


def _place(row: Sitting) -> str:
    return row.source or f"sittings, {sitting_name(row)}"


def _sitting(row: Sitting) -> Iterator[str]:
    if row.date.year not in limits.YEARS:
        yield f"{row.date} is outside the years {limits.YEARS[0]} to {limits.YEARS[-1]}"
    if row.start >= datetime.time(23, 59, 59):
        yield f"start is {row.start}; a sitting must begin before its day is over"
    yield from number_problems("minutes", row.minutes, 1, limits.MAX_MINUTES)
    if not 0 <= row.penalty <= limits.MAX_WEIGHT:
        yield f"penalty is {row.penalty:g}; it must be a number from 0 to {limits.MAX_WEIGHT:,}"


def _too_wide(sittings: Sequence[Sitting]) -> Iterator[str]:
    first, *_, last = sorted([*sittings, sittings[0]], key=lambda row: row.begins)
    if ((last.date - first.date).days + first.date.weekday()) // 7 >= MAX_WEEKS:
        yield (
            f"{_place(last)}: from {first.date} ({_place(first)}) to {last.date} is over the limit of "
            f"{MAX_WEEKS} weeks; check the years"
        )
    if (starts := len({row.start for row in sittings})) > MAX_PERIODS:
        yield f"sittings: {starts} different times of start are over the limit of {MAX_PERIODS}"


def grid_problems(term: Term, where: str) -> Iterator[str]:
    """What only a term's tables have, and so can come only from SQL or from Python."""
    meant = with_grid(term)
    if any(
        getattr(term, one) != getattr(meant, one)
        for one in ("sittings", "days", "periods", "first_day", "weeks")
    ):
        yield f"{where}: its days, periods and weeks must be those that its sittings make"
    for table in ("holidays", "travel", "day_bells"):
        if getattr(term, table):
            yield f"{table}: a session's times are its sittings alone; delete these rows"


class SessionRowChecks(RowChecks):
    """A session's rows. Its assignments are exams."""

    events = "exam"

    def __init__(self, term: Term) -> None:
        super().__init__(term)
        self.names["rule"] = Names("rule", EXAM_CATALOGUE)

    def assignment(self, row: Assignment) -> Iterator[str]:
        if row.exam is None:
            yield "it has no minutes; in a session, every assignment needs its row of exams"
        else:
            # The competition's files have exams of 0 minutes.
            yield from number_problems("minutes", row.exam.minutes, 0, limits.MAX_MINUTES)
            yield from self._pin(row.exam)
        for pool in row.pools:
            yield f"examiners: {shown('|'.join(pool))} is a pool; name those who examine, as in A;B"
        yield from link_problems(row.link)
        yield from number_problems("size", row.size, 0, limits.MAX_SEATS)
        yield from self.listed("teacher", row.teachers)
        yield from self.listed("group", row.groups)
        yield from self.listed("room", row.rooms)
        for name in row.rooms:
            if name in self.term.room and self.term.room[name].parts:
                yield f"{shown(name)} is a combined room; list real rooms, and the exam is split as it needs"
        yield from _of_classes_only(row)

    def _pin(self, exam: Exam) -> Iterator[str]:
        if not (exam.date or exam.start):
            return
        on_date = [row for row in self.term.sittings if exam.date in (None, row.date)]
        if not on_date:
            nearest = min(self.term.sittings, key=lambda row: abs(row.date - (exam.date or row.date)))
            yield f"date is {exam.date}, which has no sitting; the nearest is on {nearest.date}"
        elif exam.start and exam.start not in (starts := {row.start for row in on_date}):
            when = f" on {exam.date}" if exam.date else ""
            others = listing([f"{start:%H:%M}" for start in sorted(starts)])
            yield f"no sitting starts at {exam.start:%H:%M}{when}; they start at {others}"

    def enrolments(self) -> Iterator[str]:
        students, exams = self.names["student"], self.names["assignment"]
        if self.term.enrolments and not students.exact:
            where = _enrolment_place(self.term.enrolments[0])
            yield f"{where}: the table students lists nobody; add everyone who is enrolled"
        first: dict[tuple[str, str], Enrolment] = {}
        for row in self.term.enrolments:
            if students.exact and row.student not in students.exact:
                yield f"{_enrolment_place(row)}: {students.unknown(row.student)}"
            if row.course not in exams.exact:
                yield f"{_enrolment_place(row)}: {exams.unknown(row.course)}"
            if row.assignment:
                yield f"{_enrolment_place(row)}: an exam has no sections; leave assignment blank"
            if twin := first.get((row.student, row.course)):
                yield (
                    f"{_enrolment_place(row)}: {shown(row.student)} is enrolled in {shown(row.course)} twice "
                    f"(also in {twin.source or 'an earlier row'})"
                )
            first[row.student, row.course] = twin or row


def _enrolment_place(row: Enrolment) -> str:
    return row.source or f"enrolments, {shown(row.student)} in {shown(row.course)}"


def _of_classes_only(row: Assignment) -> Iterator[str]:
    filled = {
        "length": row.length != 1,
        "weeks": row.weeks != ALL,
        "total": row.total != 1,
        "course": row.course != row.name,
        "priority": row.priority,
        "tags": row.tags,
        "limit": row.limit is not None,
        "with": row.with_section,
    }
    yield from (
        f"{column} is for classes, and an exam cannot set it" for column, is_set in filled.items() if is_set
    )


def session_warnings(term: Term) -> list[str]:
    """For a valid session. Each says where and what."""
    return [*_overlaps(term), *_hours_for_minutes(term), *_nobody_sits(term), *_idle_rows(term)]


def _overlaps(term: Term) -> Iterator[str]:
    overlapping = [
        (one, following)
        for one, following in pairwise(term.sittings)
        if following.begins < one.begins + datetime.timedelta(minutes=one.minutes)
    ]
    if overlapping:
        (one, following), *others = overlapping
        more = f" (as with {count(len(others), 'more sitting')})" if others else ""
        yield (
            f"{_place(one)}: its {one.minutes} minutes run into the sitting of {sitting_name(following)}"
            f"{more}; people and rooms may be given both"
        )


def _hours_for_minutes(term: Term) -> Iterator[str]:
    short = [row for row in term.assignments if row.exam and row.exam.minutes < LIKELY_HOURS]
    if short:
        names = listing([shown(row.name) for row in short])
        yield f"{short[0].source or 'exams'}: under {LIKELY_HOURS} minutes for {names}; write 2 hours as 120"


def _nobody_sits(term: Term) -> Iterator[str]:
    taken = {row.course for row in term.enrolments}
    empty = [row for row in term.assignments if not (row.groups or row.size or row.name in taken)]
    if empty:
        names = listing([shown(row.name) for row in empty])
        yield f"{empty[0].source or 'exams'}: nobody sits {names}; give groups, enrolments or a size"


def _idle_rows(term: Term) -> Iterator[str]:
    first, last = term.sittings[0].date, term.sittings[-1].date
    outside = [row for row in term.dated_absences if row.last < first or row.first > last]
    for where in dict.fromkeys(row.source or "unavailable" for row in outside):
        yield f"{where}: its dates are outside the session, which runs from {first} to {last}"
    for rule in term.rules:
        if rule.target == "teacher" and rule.weight != 0 and not term.teachers:
            yield f"{rule.source or 'rules'}: the rule selects nothing: the table teachers lists nobody"
