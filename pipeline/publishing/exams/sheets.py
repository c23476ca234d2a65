"""The sheets of a session's workbook. Each is a list with filters."""

from collections.abc import Iterator
from functools import cache

from pipeline.model.weekdays import weekday_names
from pipeline.publishing.exams.board import Door, ExamBoard, HeldExam, Item
from pipeline.publishing.exams.phrases import full_name, hours, own_parts, who_sits
from pipeline.publishing.owners import Owner, natural
from pipeline.publishing.table_book import Table, Value
from pipeline.publishing.words import Words

Rows = Iterator[list[Value]]
_WHEN = {"date": 11, "day": 5, "start": 7, "end": 7}
_WHAT = {"exam": 18, "subject": 30}


def exam_sheets(board: ExamBoard, words: Words) -> list[Table]:
    """The door lists and each student's exams are among them only if the board names its students."""
    sheets = _Sheets(board, words)

    def table(name: str, widths: dict[str, int], rows: Rows, wraps: bool = True) -> Table:
        return Table(words(name), [(words(key), width) for key, width in widths.items()], rows, wraps)

    people = {"examiners": 24, "groups": 22}
    in_room = {"student_list": 8, "who_sits": 32, "invigilators": 26}
    tables = [
        table("exams", _WHEN | _WHAT | people | {"student_list": 8, "rooms": 40}, sheets.exams()),
        table("groups", {"group": 14} | _WHEN | _WHAT | {"examiners": 24, "rooms": 40}, sheets.groups()),
        table("teachers", {"teacher": 24} | _WHEN | {"role": 14, "exam": 44, "rooms": 22}, sheets.teachers()),
        table("rooms", {"room": 12, "building": 14} | _WHEN | _WHAT | in_room, sheets.rooms()),
    ]
    if board.unplaced:
        tables.append(table("unplaced", _WHAT | people, sheets.unplaced()))
    if board.names_students and board.term.students:
        student = {"student": 24, "group": 12}
        doors = {"date": 11, "start": 7, "room": 12, "exam": 18} | student
        tables.append(table("door_lists", doors, sheets.door_lists(), wraps=False))
        tables.append(table("student_list", student | {"exams": 90}, sheets.students()))
    return tables


class _Sheets:
    def __init__(self, board: ExamBoard, words: Words) -> None:
        self.board, self.words, self.group_of = board, words, board.students.group_of
        self.weekday = cache(lambda date: weekday_names(words.lang, "abbreviated")[date.weekday()])

    def _when(self, held: HeldExam | Door) -> list[Value]:
        date = held.begins.date()
        return [date, self.weekday(date), f"{held.begins:%H:%M}", f"{held.ends:%H:%M}"]

    def _rooms(self, exam: HeldExam) -> str:
        """A line for each. Those of a split exam say who sits there."""
        whose = (who_sits(part, self.words) or part.students if exam.parts[1:] else "" for part in exam.parts)
        return "\n".join(
            f"{part.place}: {who}" if who else part.place for part, who in zip(exam.parts, whose, strict=True)
        )

    def _lists(self, kind: str) -> Iterator[tuple[Owner, list[Item | Door]]]:
        owners = (owner for owner in self.board.lists if owner.kind == kind)
        return ((one, self.board.lists[one]) for one in sorted(owners, key=lambda one: natural(one.name)))

    def exams(self) -> Rows:
        for exam in self.board.exams:
            row, students = exam.row, sum(part.students for part in exam.parts)
            people = ", ".join(row.teachers), ", ".join(row.groups)
            yield [*self._when(exam), row.name, row.subject, *people, students or "", self._rooms(exam)]

    def groups(self) -> Rows:
        for group, items in self._lists("group"):
            for exam in (one.exam for one in items if isinstance(one, Item)):
                what = exam.row.name, exam.row.subject, ", ".join(exam.row.teachers)
                yield [group.name, *self._when(exam), *what, self._rooms(exam)]

    def teachers(self) -> Rows:
        for teacher, items in self._lists("teacher"):
            for one in items:
                if isinstance(one, Door):
                    exams = "\n".join(full_name(exam.row) for exam, _ in one.exams)
                    yield [teacher.name, *self._when(one), self.words("duty"), exams, one.room]
                else:
                    rooms = ", ".join(part.room for part in one.exam.parts)
                    yield [
                        teacher.name,
                        *self._when(one.exam),
                        self.words("examiner"),
                        full_name(one.exam.row),
                        rooms,
                    ]

    def rooms(self) -> Rows:
        for door in sorted(self.board.doors.values(), key=lambda door: natural(door.room)):
            for exam, part in door.exams:
                who = part.students, who_sits(part, self.words), ", ".join(door.invigilators)
                yield [part.room, part.building, *self._when(exam), exam.row.name, exam.row.subject, *who]

    def unplaced(self) -> Rows:
        for row in self.board.unplaced:
            yield [row.name, row.subject, ", ".join(row.teachers), ", ".join(row.groups)]

    def door_lists(self) -> Rows:
        for door in self.board.doors.values():
            where = door.begins.date(), f"{door.begins:%H:%M}", door.room
            for exam, part in door.exams:
                for name in (name for party in part.parties for name in party.names):
                    yield [*where, exam.row.name, name, self.group_of.get(name, "")]

    def students(self) -> Rows:
        line_of = cache(self._line)
        for student, items in self._lists("student"):
            yield [student.name, self.group_of.get(student.name, ""), "\n".join(map(line_of, items))]

    def _line(self, item: Item) -> str:
        exam, rooms = item.exam, ", ".join(part.room for part in own_parts(item))
        when = f"{self.words.day(exam.begins.date())}, {hours(exam)}"
        return " · ".join(filter(None, [when, full_name(exam.row), rooms]))
