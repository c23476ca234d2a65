"""A session's calendars: an event for each exam, and for each duty of an invigilator."""

from functools import cache, partial

from pipeline.publishing.calendar_text import END, CalendarText, fold, text_property
from pipeline.publishing.exams.board import Door, ExamBoard, HeldExam, Item
from pipeline.publishing.exams.phrases import full_name, hours, own_parts, who_sits
from pipeline.publishing.folder import Files, file_of
from pipeline.publishing.owners import Owner, title_of, web_address
from pipeline.publishing.words import Words


class ExamCalendars(CalendarText):
    """An exam keeps its UID wherever it moves. A duty is known by its sitting, and its teacher."""

    def __init__(self, board: ExamBoard, words: Words) -> None:
        super().__init__(board.edition, words)
        self.board = board
        self.event = cache(self._exam_event)
        self._first = {exam.row.name: exam for exam in reversed(board.exams)}

    def files(self) -> Files:
        """Each calendar's path, with what makes its text."""
        return {file_of(owner, ".ics"): partial(self._text, owner) for owner in self.board.lists}

    def _text(self, owner: Owner) -> str:
        events = (
            self._duty_event(owner, one) if isinstance(one, Door) else self.event(one)
            for one in self.board.lists[owner]
        )
        return self.head(owner.name) + "".join(events) + END

    def _exam_event(self, item: Item) -> str:
        exam, row, words, parts = item.exam, item.exam.row, self.words, own_parts(item)
        lines = [
            full_name(row),
            f"{words('examiners')}: {', '.join(row.teachers)}" if row.teachers else "",
            f"{words('groups')}: {', '.join(row.groups)}" if row.groups else "",
            *(f"{part.room}: {who_sits(part, words)}" for part in parts if parts[1:] and part.parties),
            row.note,
            row.link,
        ]
        address = web_address(row.link)
        again = [] if self._first[row.name] is exam else [exam.run]  # a republication has it held twice
        return self._event(
            self._uid("exam", row.name, *again),
            self._times(exam)
            + text_property("SUMMARY", f"{words('exam')}: {title_of(row)}")
            + text_property("LOCATION", "; ".join(part.place for part in parts))
            + text_property("DESCRIPTION", "\n".join(filter(None, lines)))
            + (fold(f"URL:{address}") if address else ""),
        )

    def _duty_event(self, teacher: Owner, door: Door) -> str:
        lines = [
            f"{hours(exam)} {full_name(exam.row)}: {self.words.counted('students', part.students)}"
            for exam, part in door.exams
        ]
        return self._event(
            self._uid("duty", teacher.name, door.begins.isoformat()),
            self._times(door)
            + text_property("SUMMARY", f"{self.words('duty')}: {door.room}")
            + text_property("LOCATION", door.exams[0][1].place)
            + text_property("DESCRIPTION", "\n".join(lines)),
        )

    def _times(self, held: HeldExam | Door) -> str:
        ends = {"DTSTART": held.begins, "DTEND": held.ends}
        return "".join(self._moment(name, moment.date(), moment.time()) for name, moment in ends.items())
