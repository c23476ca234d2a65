"""Meetings, absences and the log's entries, in the reader's language."""

from flows.desk.texts import Texts
from pipeline.model.term import DatedAbsence
from pipeline.publishing.owners import period_name, title_of
from pipeline.semester.exam_meetings import exam_times
from pipeline.semester.meeting_phrases import obstacle_text
from pipeline.semester.meetings import Action, Change, Meeting
from pipeline.semester.remedies import Kind, Remedy
from pipeline.semester.timeline import Semester


class Wording:
    """For one semester's pages."""

    def __init__(self, semester: Semester, t: Texts) -> None:
        self.semester, self.t, self.words = semester, t, t.words

    def title(self, meeting: Meeting) -> str:
        """`Physics, lecture`; or a booking's own."""
        row = meeting.planned and self.semester.plan(meeting.run).term.assignment.get(meeting.assignment)
        return (
            ", ".join(filter(None, (title_of(row), self.words.kind(row.kind)))) if row else meeting.assignment
        )

    def periods(self, meeting: Meeting) -> str:
        """`2`, or `2–3`; for an exam, `09:00–11:00`."""
        if (term := self.semester.plan(meeting.run).term).is_session:
            return "–".join(f"{moment:%H:%M}" for moment in exam_times(term, meeting))
        ends = meeting.period, meeting.period + meeting.length - 1
        names = (period_name(term, at) if at < len(term.periods) else str(at + 1) for at in ends)
        return "–".join(dict.fromkeys(names))

    def when(self, meeting: Meeting) -> str:
        """`Mon 8 Feb, period 2`."""
        if self.semester.plan(meeting.run).term.is_session:
            return f"{self.words.day(meeting.date)}, {self.periods(meeting)}"
        return self.t("today.when", date=self.words.day(meeting.date), period=self.periods(meeting))

    def rooms(self, meeting: Meeting) -> str:
        """Those of a split exam are a plain list."""
        is_split = meeting.parts and self.semester.plan(meeting.run).term.is_session
        return ", ".join(meeting.parts) if is_split else meeting.room_text or ""

    def spot(self, meeting: Meeting) -> str:
        """When, where and with whom."""
        return " · ".join(filter(None, (self.when(meeting), meeting.room_text, ", ".join(meeting.teachers))))

    def absence(self, row: DatedAbsence) -> str:
        key = "today.closed" if row.kind == "room" else "today.away"
        text = self.t(key, name=row.name or self.t("kinds.all"), dates=self.words.dates(row.first, row.last))
        parts = (("day", row.day), ("period", row.period))
        return ", ".join(
            [text, *(f"{self.words(key).lower()} {at + 1}" for key, at in parts if at is not None)]
        )

    def trouble(self, meeting: Meeting) -> str:
        """Why it is hit; blank if it is not."""
        found = (
            self.absence(one.cause)
            if isinstance(one.cause, DatedAbsence)
            else obstacle_text(self.semester, meeting, one)
            for one in self.semester.troubles(meeting)
        )
        return "; ".join(dict.fromkeys(found))

    def remedy(self, old: Meeting, remedy: Remedy) -> str:
        """Its kind, and all that it changes."""
        new = remedy.meeting
        if remedy.kind is Kind.CANCEL:
            return self.t("today.cancel")
        parts = [self.when(new)] * ((new.date, new.period) != (old.date, old.period))
        parts += [name for name in new.teachers if name not in old.teachers]
        parts += [new.room_text or ""] * (new.room_text != old.room_text)
        return f"{self.t(f'remedies.{remedy.kind}')}: {', '.join(parts)}"

    def change(self, change: Change) -> str:
        """What an entry of the log did."""
        if change.absence:
            return self.absence(change.absence)
        if change.meeting is None:
            return self.t("log.undoes", number=change.undoes)
        key = {Action.CANCEL: "log.cancelled", Action.BOOK: "log.booked"}.get(change.action, "log.changed")
        groups = ", ".join(change.meeting.groups)
        title = self.title(change.meeting) + (f" ({groups})" if groups else "")
        return self.t(key, title=title, spot=self.spot(change.meeting))
