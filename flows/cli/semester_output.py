"""Meetings, remedies and the log, as the command prints them. Each function returns its facts for --json."""

import datetime
import shlex
from collections import Counter
from collections.abc import Sequence
from typing import Any

from flows.cli import output
from pipeline.model.period_names import numbered_period, period_name
from pipeline.model.wording import count, listing
from pipeline.semester.doubts import doubts_about
from pipeline.semester.exam_meetings import exam_times
from pipeline.semester.meeting_phrases import change_text, date_text, obstacle_text, spot_text
from pipeline.semester.meetings import Change, Meeting, Status
from pipeline.semester.remedies import Kind, Remedy
from pipeline.semester.republishing import open_questions, split_session, split_week
from pipeline.semester.rescheduling import Decided
from pipeline.semester.timeline import Semester

Facts = dict[str, Any]
SHOWN_QUESTIONS = 20


def meeting_facts(meeting: Meeting) -> Facts:
    return {
        "meeting": meeting.id,
        "date": meeting.date,
        "period": meeting.period + 1,
        "length": meeting.length,
        "assignment": meeting.assignment,
        "teachers": meeting.teachers,
        "groups": meeting.groups,
        "room": meeting.room_text,
        "status": meeting.status,
    }


def list_meetings(semester: Semester, meetings: Sequence[Meeting], if_none: str) -> list[Facts]:
    if not meetings:
        output.say(if_none)
    elif semester.latest_plan.term.is_session:
        return _list_exams(semester, meetings)
    elif not output.wants_json:
        header = ("meeting", "date", "period", "teachers", "groups", "room", "status")
        rows = (
            (
                one.id,
                date_text(one.date),
                numbered_period(semester.plan_on(one.date).term, one.period),
                "; ".join(one.teachers),
                "; ".join(one.groups),
                one.room_text,
                _status(semester, one),
            )
            for one in meetings
        )
        output.table(header, rows)
    return [meeting_facts(one) for one in meetings]


def _list_exams(semester: Semester, meetings: Sequence[Meeting]) -> list[Facts]:
    rows, facts = [], []
    for one in meetings:
        start, end = (f"{moment:%H:%M}" for moment in exam_times(semester.plan(one.run).term, one))
        lists = map(
            "; ".join, (one.teachers, one.groups, one.parts or filter(None, [one.room]), one.invigilators)
        )
        rows.append((one.id, date_text(one.date), f"{start}-{end}", *lists, _status(semester, one)))
        facts.append(meeting_facts(one) | {"start": start, "end": end, "invigilators": one.invigilators})
    output.table(("meeting", "date", "time", "examiners", "groups", "rooms", "invigilators", "status"), rows)
    return facts


def _status(semester: Semester, meeting: Meeting) -> str:
    if meeting.status is Status.HIT:
        return f"hit: {obstacle_text(semester, meeting, next(semester.troubles(meeting)))}"
    if meeting.planned is None:
        return f"{meeting.status}: {meeting.assignment}"
    if meeting.status is Status.CHANGED and meeting.planned[:2] != (meeting.date, meeting.period):
        date, period = meeting.planned.date, meeting.planned.period
        return f"changed: from {date_text(date)}, {period_name(semester.plan_on(date).term, period)}"
    return meeting.status


def tell_change(semester: Semester, change: Change) -> Facts:
    output.say(f"Change {change.number}: {change_text(semester, change)}.")
    return {"change": change.number}


def tell_doubts(semester: Semester, change: Change) -> Facts:
    """Warn of what a change is allowed to do, since the office may know better."""
    if change.meeting is None:
        return {}
    meeting = semester.meeting(change.meeting.id)
    doubts = list(dict.fromkeys(doubts_about(semester, meeting)))
    for doubt in doubts:
        output.warn(f"{doubt}.")
    return {"meeting": meeting_facts(meeting), "warnings": doubts}


def _options(old: Meeting, remedy: Remedy) -> list[str]:
    """Those of `timetable change` that carry out a remedy."""
    new = remedy.meeting
    if remedy.kind is Kind.CANCEL:
        return ["--cancel"]
    options = []
    if (new.date, new.period) != (old.date, old.period):
        options += ["--date", str(new.date), "--period", str(new.period + 1)]
    if new.room and new.room_text != old.room_text:
        options += ["--room", new.room]
    return options + [
        word for name in new.teachers if name not in old.teachers for word in ("--teacher", name)
    ]


def _remedy_facts(remedy: Remedy) -> Facts:
    facts = meeting_facts(remedy.meeting)
    clashes = {"clashes": remedy.clashes} if remedy.clashes else {}
    return {"kind": remedy.kind, **facts, "why": remedy.why, "gaps": remedy.gaps, **clashes}


def list_suggestions(semester: Semester, meeting: Meeting, remedies: Sequence[Remedy]) -> Facts:
    output.say(f"{meeting.id} {spot_text(semester, meeting)}, is {_status(semester, meeting)}.")
    output.table(
        (), [(one.kind, shlex.join(_options(meeting, one)), one.why) for one in remedies], indent="  "
    )
    command = f"timetable change {shlex.quote(meeting.id)}"
    if remedies:
        output.say(f"To take one: {command} {shlex.join(_options(meeting, remedies[0]))}")
    else:
        output.say(f"No cover, room or time is free. To cancel it: {command} --cancel")
    return {"meeting": meeting_facts(meeting), "suggestions": [_remedy_facts(one) for one in remedies]}


def list_plan(semester: Semester, plan: Sequence[Decided], made: Sequence[Change]) -> Facts:
    """`made` are the entries that carried it out, if it was applied."""
    kinds = Counter(remedy.kind for _, remedy in plan)
    if plan:
        rows = [
            (
                old.id,
                date_text(old.date),
                numbered_period(semester.plan_on(old.date).term, old.period),
                remedy.kind,
                shlex.join(_options(old, remedy)),
                remedy.why,
            )
            for old, remedy in plan
        ]
        output.table(("meeting", "date", "period", "remedy", "change", "why"), rows)
        nouns = {
            Kind.COVER: "cover",
            Kind.ROOM: "other room",
            Kind.MAKE_UP: "make-up",
            Kind.CANCEL: "cancellation",
        }
        totals = listing([count(kinds[kind], noun) for kind, noun in nouns.items() if kinds[kind]])
        numbers = f"{made[0].number} to {made[-1].number}" if made[1:] else made and str(made[0].number)
        then = f"Logged as {numbers}." if made else "To make these changes: timetable reschedule --apply"
        output.say(f"{count(len(plan), 'meeting')} hit: {totals}. {then}")
    else:
        output.say("No meeting is hit.")
    return {
        "hit": len(plan),
        "cancelled": kinds[Kind.CANCEL],
        "remedies": [_remedy_facts(remedy) for _, remedy in plan],
        "changes": [change.number for change in made],
    }


def list_log(semester: Semester) -> list[Facts]:
    undone_by = {change.undoes: change.number for change in semester.log}
    questions = {semester.changes_to(one.meeting.id)[-1].number: one.why for one in open_questions(semester)}
    rows, facts = [], []
    for change in semester.log:
        number = change.number
        state = f"undone by {undone_by[number]}" if number in undone_by else ""
        state = f"needs a new decision: {questions[number]}" if number in questions else state
        message = change_text(semester, change)
        rows.append((number, change.made_at, change.made_by, message, change.reason, state))
        facts.append(
            {
                "change": number,
                "action": change.action,
                "made_by": change.made_by,
                "made_at": change.made_at,
                "reason": change.reason,
                "message": message,
                "meeting": change.meeting and change.meeting.id,
                "undoes": change.undoes,
                "undone_by": undone_by.get(number),
                "needs_decision": number in questions,
            }
        )
    if rows:
        output.table(("change", "when", "who", "what", "why", "state"), rows)
    else:
        output.say("Nothing has been changed yet.")
    return facts


def tell_consequences(semester: Semester, since: datetime.date | None) -> Facts:
    """What a publication does to its first week, and to the changes made before it."""
    if not semester.days:
        return {"needs_decision": []}
    if since and len(semester.publications) > 1 and semester.latest_plan.term.is_session:
        for exams, what in zip(split_session(semester), ("a second time", "not at all"), strict=True):
            if exams:
                output.warn(f"It takes over on {since}, so these exams are held {what}: {listing(exams)}.")
    elif since and len(semester.publications) > 1:
        twice, never = split_week(semester, since)
        for meetings, what in ((twice, "a second time"), (never, "not at all")):
            if meetings:
                names = listing(list(dict.fromkeys(one.assignment for one in meetings)))
                output.warn(f"It takes over within a week, so in that week these meet {what}: {names}.")
    elif since and since > semester.latest_plan.dates.first:
        output.say(f"There are no meetings before {since}. For the whole term, add --from start.")
    questions = open_questions(semester, since)
    if questions:
        output.say("These changes stand, but need a new decision:")
    for meeting, why in questions[:SHOWN_QUESTIONS]:
        output.say(f"  {meeting.id} {spot_text(semester, meeting)} ({meeting.status}): {why}")
    if questions[SHOWN_QUESTIONS:]:
        output.say("  ... `timetable changes` marks them all.")
    if hit := semester.hit_meetings(since):
        output.say(f"{count(len(hit), 'meeting')} hit: timetable meetings --hit")
    return {"needs_decision": [meeting_facts(one.meeting) | {"why": one.why} for one in questions]}
