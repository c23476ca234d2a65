"""What the office decides, as checked entries for the log. Nothing here changes a semester."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice, product

from pipeline.model.errors import ClashError, InputError
from pipeline.model.names import Names, shown
from pipeline.model.size_limits import MAX_NAME
from pipeline.model.term import DatedAbsence
from pipeline.model.term_dates import DAY, TermDates, today_in
from pipeline.semester.meeting_phrases import date_text, obstacle_text, spot_text
from pipeline.semester.meetings import Action, Change, Meeting, Status
from pipeline.semester.plans import Plan
from pipeline.semester.timeline import Obstacle, Semester

MOST_COMBINATIONS = 5000  # of real rooms that are tried for a combined one


def check_date(plan: Plan, date: datetime.date) -> None:
    """Raise InputError for a date outside the term."""
    check_within(plan.dates, date)


def check_within(dates: TermDates, date: datetime.date) -> None:
    """`check_date`, for a term that has no plan yet."""
    if not dates.covers(date):
        raise InputError(f"{date} is outside the term, which runs from {dates.first} to {dates.last}")


def check_dates(semester: Semester, first: datetime.date | None, last: datetime.date | None) -> None:
    """Raise InputError unless those that are given lie within the term, in order."""
    if first and last and last < first:
        raise InputError(f"the last date, {last}, is before the first, {first}")
    for date in filter(None, (first, last)):
        check_date(semester.plan_on(date), date)


def known_name(plans: Iterable[Plan], kind: str, typed: str) -> str:
    """A teacher, group or room as the first plan that has it spells it. Raises InputError if none has."""
    unknown = []
    for plan in plans:
        names = Names(kind, (row.name for row in getattr(plan.term, f"{kind}s")))
        if (found := names.find(typed)) is not None:
            return found
        unknown.append(names.unknown(typed))
    raise InputError(f"the published timetable has {unknown[0]}")


def absent(
    semester: Semester, kind: str, name: str, first: datetime.date, last: datetime.date, reason: str = ""
) -> Change:
    """A teacher, group or room is away on these dates, both included."""
    check_dates(semester, first, last)
    absence = DatedAbsence(
        kind, known_name(map(semester.plan_on, (first, last)), kind, name), first, last, reason=reason
    )
    return Change(Action.ABSENT, reason, absence=absence)


def cancel(semester: Semester, meeting_id: str, reason: str = "") -> Change:
    """Cancelling a cancelled meeting is refused, unless that confirms it under a later plan."""
    semester.check_changeable()
    meeting = semester.meeting(meeting_id)
    cancelled = decided(semester, meeting, Status.CANCELLED)
    if not meeting.takes_place and cancelled.planned == meeting.planned:
        raise InputError(
            f"{meeting.id} is not held as it is ({meeting.status}), so there is nothing to cancel"
        )
    return Change(Action.CANCEL, reason, meeting=cancelled)


def alter(
    semester: Semester,
    meeting_id: str,
    *,
    date: datetime.date | None = None,
    period: int | None = None,
    room: str | None = None,
    teachers: Sequence[str] = (),
    reason: str = "",
) -> Change:
    """Move a meeting, or give it another room or other teachers. `period` counts from 0.

    The teachers stand in for those of its own who are away, or for all if none is. Raises ClashError.
    """
    semester.check_changeable()
    meeting = semester.meeting(meeting_id)
    new = replace(meeting, date=date or meeting.date, period=meeting.period if period is None else period)
    plan = semester.plan_on(new.date)
    _check_time(plan, new)
    if teachers:
        away = teachers_away(semester, new) or new.teachers
        staying = [name for name in new.teachers if name not in away]
        covering = [known_name([plan], "teacher", name) for name in teachers]
        new = replace(new, teachers=tuple(dict.fromkeys(staying + covering)))
    new = seated(semester, new, known_name([plan], "room", room) if room else new.room)
    new = decided(semester, new, Status.CHANGED if new.planned else Status.EXTRA)
    if new.planned and semester.teaching_day(new.date) is None and new.date in plan.dates.holidays:
        holiday = plan.dates.holidays[new.date].name or "a holiday"
        raise ClashError(f"{meeting.id} cannot be held on {date_text(new.date)}: that is {holiday}")
    # A meeting that stays where it is may stay hit: its room can be changed while its teacher is still ill.
    stays = meeting.takes_place and (new.date, new.period) == (meeting.date, meeting.period)
    known = set(semester.obstacles(meeting)) if stays else set()
    asked = {("teacher", name) for name in new.teachers if teachers} | {("room", new.room if room else None)}
    _refuse(
        semester, new, (one for one in semester.obstacles(new) if one not in known or one.resource in asked)
    )
    return Change(Action.CHANGE, reason, meeting=new)


def book(
    semester: Semester,
    title: str,
    date: datetime.date,
    period: int,
    *,
    length: int = 1,
    room: str | None = None,
    teachers: Sequence[str] = (),
    groups: Sequence[str] = (),
    reason: str = "",
) -> Change:
    """A one-off event. It may be on any date of the term, a holiday too. Raises ClashError."""
    semester.check_changeable()
    if not title.strip() or len(title) > MAX_NAME:
        raise InputError(f"a booking needs a title, of at most {MAX_NAME:,} characters")
    plan = semester.plan_on(date)
    booking = Meeting(
        id=f"booking/{1 + sum(change.action is Action.BOOK for change in semester.log)}",
        date=date,
        period=period,
        length=length,
        assignment=title.strip(),
        teachers=tuple(dict.fromkeys(known_name([plan], "teacher", name) for name in teachers)),
        groups=tuple(dict.fromkeys(known_name([plan], "group", name) for name in groups)),
        room=None,
        parts=(),
        status=Status.EXTRA,
        run=plan.run,
    )
    _check_time(plan, booking)
    booking = seated(semester, booking, room and known_name([plan], "room", room))
    _refuse(semester, booking, semester.obstacles(booking), shown(booking.assignment))
    return Change(Action.BOOK, reason, meeting=booking)


def undo(semester: Semester, number: int, reason: str = "") -> Change:
    """Take back an entry. Raises ClashError if that would put a meeting where another now is."""
    change = next((one for one in semester.log if one.number == number), None)
    if change is None:
        raise InputError(f"this term has no change {number}: `timetable changes` lists them")
    if change.action is Action.UNDO or number in semester.undone:
        what = "is itself an undo" if change.action is Action.UNDO else "has been undone already"
        raise InputError(f"change {number} {what}: make the change again if you want it back")
    if change.absence and change.from_tables and change.absence.last >= today_in(semester.latest_plan.term):
        raise InputError(
            f"change {number} comes from the table unavailable: delete its row, and import again"
        )
    if change.meeting:
        *earlier, last = semester.changes_to(change.meeting.id)
        if last.number != number:
            raise InputError(f"{change.meeting.id} has been changed since: undo change {last.number} first")
        before = earlier[-1].meeting if earlier else semester.as_planned(change.meeting.id)
        if before and before.takes_place:
            clashes = (one for one in semester.obstacles(before) if isinstance(one.cause, Meeting))
            _refuse(semester, before, clashes)
    return Change(Action.UNDO, reason, undoes=number)


def follow_tables(
    semester: Semester, rows: Sequence[DatedAbsence], today: datetime.date | None = None
) -> list[Change]:
    """Entries that bring the log into line with the dated rows of `unavailable`.

    A row that is gone is taken back from today on. What it said of the past stays.
    """
    logged = {one.number: one.absence for one in semester.log if one.from_tables and one.absence}
    standing = {number: row for number, row in logged.items() if number in semester.absences}
    wanted = dict.fromkeys(rows)
    changes = []
    for number, row in standing.items():
        if row in wanted:
            continue
        today = today or today_in(semester.latest_plan.term)
        if row.last >= today:
            changes.append(
                Change(Action.UNDO, "it is no longer in the table", undoes=number, from_tables=True)
            )
            if row.first < today:
                changes.append(_from_tables(replace(row, last=today - DAY)))
    known = set(standing.values())
    return changes + [_from_tables(row) for row in wanted if row not in known]


def _from_tables(row: DatedAbsence) -> Change:
    return Change(Action.ABSENT, row.reason, absence=row, from_tables=True)


def decided(semester: Semester, meeting: Meeting, status: Status) -> Meeting:
    """The meeting for the log, as decided under the plans that are now in force."""
    planned = semester.as_planned(meeting.id)
    run = planned.run if planned else semester.plan_on(meeting.date).run
    return replace(meeting, status=status, run=run, planned=planned.planned if planned else meeting.planned)


def teachers_away(semester: Semester, meeting: Meeting) -> list[str]:
    """Those of its teachers who cannot be at a meeting."""
    blocked = {one.resource for one in semester.obstacles(meeting)}
    return [name for name in meeting.teachers if ("teacher", name) in blocked]


def seated(semester: Semester, meeting: Meeting, room: str | None) -> Meeting:
    """The meeting in a room. In a combined one it takes real rooms that are free, if there are such."""
    row = semester.plan_on(meeting.date).term.room.get(room or "")
    own = replace(meeting, room=room, parts=meeting.parts if room == meeting.room else ())
    if row is None or not row.parts:
        return own

    def is_free(name: str) -> bool:
        return not any(semester.obstacles(replace(own, teachers=(), groups=(), room=name, parts=())))

    if own.parts and all(map(is_free, own.parts)):
        return own
    free = [list(filter(is_free, part)) for part in row.parts]
    picks = (pick for parts in (free, row.parts) for pick in islice(product(*parts), MOST_COMBINATIONS))
    distinct = next((pick for pick in picks if len(set(pick)) == len(pick)), None)
    if distinct is None:
        raise InputError(f"no choice of real rooms was found for {shown(row.name)}: name one of them")
    return replace(own, parts=distinct)


def _check_time(plan: Plan, meeting: Meeting) -> None:
    check_date(plan, meeting.date)
    periods, first, last = len(plan.term.periods), meeting.period + 1, meeting.period + meeting.length
    if not 1 <= first <= last <= periods:
        wanted = f"period {first}" if first == last else f"periods {first} to {last}"
        raise InputError(f"it would take {wanted}, and a day has periods 1 to {periods}")


def _refuse(semester: Semester, meeting: Meeting, obstacles: Iterable[Obstacle], name: str = "") -> None:
    if reasons := dict.fromkeys(obstacle_text(semester, meeting, one) for one in obstacles):
        spot = spot_text(semester, meeting)
        raise ClashError(f"{name or meeting.id} cannot be held {spot}: {'; '.join(reasons)}")
