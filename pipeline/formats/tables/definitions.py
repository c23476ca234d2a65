"""The tables and their columns: what each is called, in English and Russian, and what it holds."""

from dataclasses import dataclass
from functools import cached_property

from pipeline.model.names import word_key

Cell = str | int | float | None
Grid = tuple[list[str], list[list[Cell]]]  # the header, and the rows


def vocabulary(spellings: dict[str, str]) -> dict[str, str]:
    """Each word by the keys of all its spellings: its own, and the others, given with commas between."""
    others = {word_key(other): word for word, listed in spellings.items() for other in listed.split(",")}
    others.pop("", None)
    return others | {word_key(word): word for word in spellings}


@dataclass(frozen=True)
class Column:
    name: str
    also: str  # other headers that mean the same
    note: str
    required: bool = False
    rare: bool = False  # written out only where some row fills it
    instead: str = ""  # the column that may be filled in place of this required one


@dataclass(frozen=True)
class Layout:
    name: str
    also: str
    columns: tuple[Column, ...]
    required: bool = False
    rare: bool = False  # written out only where it has rows

    @cached_property
    def _headers(self) -> dict[str, str]:
        return vocabulary({column.name: column.also for column in self.columns})

    def column_for(self, header: str) -> str | None:
        """A remark in brackets, as in `capacity (seats)`, does not matter."""
        key = word_key(header[:100])
        return self._headers.get(key) or self._headers.get(word_key(header[:100].partition("(")[0]))

    def column(self, name: str) -> Column:
        """By its own name."""
        return next(column for column in self.columns if column.name == name)


_DAY = "день, день недели, weekday"
_PERIOD = "пара, номер пары, урок, период"
_WEEKS = "недели, неделя, week"
_ROOM = "аудитория, ауд, кабинет, помещение"
_ROOMS = "аудитории, room, " + _ROOM
_SUBJECT = "дисциплина, предмет"
_KIND = "вид, вид занятия, вид занятий, тип, type"
_ASSIGNMENT = "поручение, занятие, нагрузка, код"
_NAME = "название, имя, наименование"
_TEACHERS = "преподаватели, преподаватель, teacher"
_GROUPS = "группы, группа, group"
_LENGTH = "длительность, продолжительность, длина, duration"
_FEATURES = "оборудование, оснащение, особенности, feature, equipment"
_SIZE = "численность, размер, студентов, количество студентов, students"
_STUDENT = "студент, обучающийся, слушатель, student id, student name"
_COURSE = "курс, учебный курс, электив, course code, module"
_TO = "по, до, по дату, дата окончания, until, to date, end date"
_WEEKS_NOTE = "all (or blank), odd, even, or a list such as 1-8;10. Week 1 holds first_day and is odd."

_TERM = (
    Column("name", f"семестр, term, {_NAME}", "What this semester is called.", required=True),
    Column("days", "дни, дни недели, учебные дни", "The teaching days: Mon;Tue;Wed;Thu;Fri.", required=True),
    Column("first_day", "первый день, начало, дата начала", "The first day of teaching: 2027-02-08."),
    Column("weeks", "недель, недели, число недель, количество недель", "How many numbered weeks it has."),
    Column("time_zone", "часовой пояс", "For calendars: a name such as Europe/Berlin."),
    Column("default_costs", "штрафы по умолчанию", "no leaves only the costs in rules.", rare=True),
    Column("skipped", "пропущено", "What an import with --skip-unsupported left out.", rare=True),
)
_PERIODS = (
    Column(
        "period", f"номер, {_PERIOD}", "1, 2, 3 and so on: one row for each period of a day.", required=True
    ),
    Column("start", "начало, время начала, start time", "When it starts: 08:30."),
    Column("end", "конец, окончание, время окончания, end time", "When it ends: 10:05."),
    Column("name", _NAME, "A label to show in place of the number.", rare=True),
    Column(
        "day", f"days, дни, {_DAY}", "The days that have these times: Fri. Blank is all others.", rare=True
    ),
)
_TEACHER_COLUMNS = (
    Column(
        "teacher", f"фио, name, teachers, {_TEACHERS}", "A name that no other teacher has.", required=True
    ),
    Column("department", "кафедра, подразделение", "For reports of teaching load."),
)
_GROUP_COLUMNS = (
    Column("group", f"name, groups, {_GROUPS}, {_NAME}", "A group or a subgroup.", required=True),
    Column("size", _SIZE, "How many students. Blank is worked out from the subgroups or the parent."),
    Column(
        "parent", "родитель, родительская группа, входит в", "For a subgroup: the group that it is part of."
    ),
    Column(
        "division",
        "деление, разбиение",
        "Subgroups of one division share no students and may meet at once. Different divisions overlap.",
    ),
    Column("includes", "включает", "Groups from elsewhere whose students also belong here: A;B.", rare=True),
)
_ROOM_COLUMNS = (
    Column("room", f"name, rooms, номер, {_ROOMS}, {_NAME}", "A name that no other room has.", required=True),
    Column("capacity", "вместимость, мест, количество мест, seats", "Seats. Blank seats any number."),
    Column("building", "корпус, здание", "Changes of building within a day are avoided."),
    Column("features", _FEATURES, "What the room has, in your own words: projector;lab."),
    Column("parts", "части", "For a combined room: A|B;C takes A or B, and also C.", rare=True),
    Column(
        "exam_capacity",
        "мест на экзамене, вместимость на экзамене, exam seats",
        "Seats at an exam. Blank is the same as capacity.",
        rare=True,
    ),
)
_ASSIGNMENTS = (
    Column("assignment", f"id, {_ASSIGNMENT}", "A name or code that no other row has.", required=True),
    Column("subject", _SUBJECT, "What is taught."),
    Column("kind", _KIND, "In your own words: lecture, practical, lab."),
    Column(
        "teachers", _TEACHERS, "A;B teach together. A|B is one of them, as suits best. Blank is a vacancy."
    ),
    Column("groups", _GROUPS, "Several make a stream: A;B."),
    Column(
        "per_week",
        "в неделю, занятий в неделю, раз в неделю, classes per week",
        "Classes a week. 1.5 is one every week and one in alternate weeks. Blank if total is filled.",
        required=True,
        instead="total",
    ),
    Column("length", _LENGTH, "Periods in each class. Blank is 1."),
    Column("weeks", _WEEKS, _WEEKS_NOTE),
    Column("features", _FEATURES, "What the room must have: projector;lab."),
    Column("rooms", _ROOMS, "The rooms to choose from: A;B. Blank is any; none needs no room."),
    Column("priority", "приоритет", "Higher is placed first and left out last. Blank is 0."),
    Column("size", _SIZE, "Seats needed, if not the sum of the groups' sizes.", rare=True),
    Column("tags", "метки, теги", "Further kinds for rules to select by: A;B.", rare=True),
    Column(
        "total",
        "всего занятий, занятий всего, занятий за семестр, за семестр, total meetings, per term",
        "Meetings in the whole term, in place of per_week. They are spread evenly over the weeks.",
        rare=True,
    ),
    Column("note", "примечание, заметка, notes", "Shown to everyone, on pages and in calendars.", rare=True),
    Column("link", "ссылка, url", "For an online class: an address that starts with https://.", rare=True),
    Column(
        "course",
        _COURSE,
        "What students enrol in. Each attends one of the course's assignments of each kind: their section.",
        rare=True,
    ),
    Column("limit", "лимит, мест, количество мест, places", "A section's places. Blank is any.", rare=True),
    Column("with", "вместе с", "A section of another kind that its students must also be in.", rare=True),
)
_STUDENTS = (
    Column(
        "student", f"фио, имя, name, id, {_STUDENT}", "A name or number that no other has.", required=True
    ),
    Column("group", "группа, подгруппа, subgroup", "The group whose classes the student attends too."),
)
_ENROLMENTS = (
    Column("student", f"фио, {_STUDENT}", "A student of the table students.", required=True),
    Column("course", f"{_COURSE}, {_SUBJECT}", "A course of the table assignments.", required=True),
    Column("assignment", f"section, секция, {_ASSIGNMENT}", "Fixes the section. Blank leaves it free."),
)
_UNAVAILABLE = (
    Column("kind", f"кто, {_KIND}", "teacher, group, room, assignment, or all for everyone.", required=True),
    Column("name", f"фио, {_NAME}", "Who or what is unavailable. Blank for kind all."),
    Column("day", f"days, дни, {_DAY}", "A day, or several: Mon;Tue. Blank is every day."),
    Column("period", f"periods, пары, {_PERIOD}", "A period, or several: 1-3. Blank is all day."),
    Column("weeks", _WEEKS, _WEEKS_NOTE),
    Column("reason", "причина", "Why, for your own record."),
    Column(
        "from",
        "с, с даты, дата, даты, дата начала, date, dates, from date, start date",
        "In place of weeks: the first date, 2027-03-03. Dates leave the weekly timetable as it is.",
        rare=True,
    ),
    Column("to", _TO, "The last date. Blank is that one day.", rare=True),
)
_FIXED = (
    Column("assignment", _ASSIGNMENT, "Each row pins one class of this assignment.", required=True),
    Column("day", _DAY, "Blank leaves the day free."),
    Column("period", _PERIOD, "The class's first period. Blank leaves it free."),
    Column("weeks", _WEEKS, "odd or even pins the class that meets in alternate weeks."),
    Column("room", _ROOM, "Blank leaves the room free."),
)
_RULES = (
    Column("rule", "правило, ограничение", "A rule of the catalogue.", required=True),
    Column(
        "applies_to",
        "применяется к, для кого, для, к кому, область",
        "groups, teachers, students, assignments or rooms; or a selection: group:NAME, assignment:A;B.",
        required=True,
    ),
    Column("value", "значение", "The rule's number, if it takes one."),
    Column("weight", "вес", "hard (or blank), or the cost of each breach. 0 turns a default off."),
    Column("times", "время", "For rules about times: Mon 1-3;Tue;4.", rare=True),
    Column("rooms", _ROOMS, "For rules about rooms: A;B.", rare=True),
    Column("subject", _SUBJECT, "Only classes of this subject.", rare=True),
    Column("kind", _KIND, "Only classes of this kind or tag.", rare=True),
    Column("then_kind", "следующий вид", "The second kind of min_gap_between_kinds.", rare=True),
    Column("option", "параметр", "A second number, where the rule takes one.", rare=True),
)
_TRAVEL = (
    Column("from", "откуда, из", "A building.", required=True),
    Column("to", "куда, в", "Another building. The way back is the same unless it has a row.", required=True),
    Column("periods", "пар, пары", "Free periods needed to get there.", required=True),
)
_HOLIDAYS = (
    Column(
        "date",
        "дата, даты, с, дата начала, dates, from, start date",
        "A day with no classes: 2027-03-08.",
        required=True,
    ),
    Column("name", f"праздник, {_NAME}", "What it is called."),
    Column("to", _TO, "The last date, if there are several days off.", rare=True),
    Column(
        "moved_to",
        "перенос, перенос на, перенесен на, перенесено на, дата переноса",
        "The date on which this day's classes are held instead.",
        rare=True,
    ),
    Column(
        "counted",
        "учитывается, считается, в нумерации",
        "no leaves a whole week out of the numbering, so that the term ends a week later.",
        rare=True,
    ),
)

LAYOUTS = {
    layout.name: layout
    for layout in (
        Layout("term", "semester, семестр", _TERM, required=True),
        Layout("periods", "period, пары, звонки, периоды", _PERIODS, required=True),
        Layout("teachers", "teacher, преподаватели", _TEACHER_COLUMNS, required=True),
        Layout("groups", "group, группы", _GROUP_COLUMNS, required=True),
        Layout("rooms", "room, аудитории", _ROOM_COLUMNS, required=True),
        Layout("assignments", "assignment, поручения, нагрузка, занятия", _ASSIGNMENTS, required=True),
        Layout("unavailable", "unavailability, absences, недоступность, занятость", _UNAVAILABLE),
        Layout("fixed", "закреплено, закрепления, фиксированные", _FIXED),
        Layout("rules", "rule, правила, ограничения", _RULES),
        Layout("travel", "переходы, переезды", _TRAVEL),
        Layout("holidays", "holiday, праздники, выходные", _HOLIDAYS),
        Layout("students", "student, студенты, обучающиеся", _STUDENTS, rare=True),
        Layout("enrolments", "enrolment, enrollments, enrollment, записи, запись", _ENROLMENTS, rare=True),
    )
}
TABLE_NAMES = vocabulary({layout.name: layout.also for layout in LAYOUTS.values()})
CELL_LIMIT = 32_767  # characters: Excel's
GUIDE_SHEET = "guide"  # a workbook's first sheet, which is for people

TIMETABLE = Layout(
    "timetable",
    "расписание",
    (
        Column("assignment", _ASSIGNMENT, "", required=True),
        Column("day", _DAY, "", required=True),
        Column("period", _PERIOD, "", required=True),
        Column("length", _LENGTH, ""),
        Column("weeks", _WEEKS, ""),
        Column("room", _ROOM, ""),
        Column("subject", _SUBJECT, ""),
        Column("kind", _KIND, ""),
        Column("teachers", _TEACHERS, ""),
        Column("groups", _GROUPS, ""),
        Column("students", "студенты", "", rare=True),
    ),
)
