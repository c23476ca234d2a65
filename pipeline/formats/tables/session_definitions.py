"""The tables of an exam session and their columns. Those that a term has too are taken from the term's."""

from collections.abc import Collection
from dataclasses import replace

from pipeline.formats.tables.definitions import LAYOUTS, TIMETABLE, Column, Layout, vocabulary

_EXAM = "экзамен, exam code, exam id, код экзамена"
_DATE = "дата, дата экзамена"
_START = "начало, время, время начала, start time, time"
_MINUTES = "минут, минуты, длительность, продолжительность, duration, length"
_EXAMINERS = "экзаменаторы, экзаменатор, преподаватели, преподаватель, examiner, teachers, teacher"


def _like(table: str, column: str, note: str = "") -> Column:
    """A column of a term's table, perhaps with another note."""
    theirs = LAYOUTS[table].column(column)
    return replace(theirs, note=note or theirs.note)


_TERM = (
    replace(_like("term", "name", "What this session is called."), also="сессия, session, term, название"),
    _like("term", "time_zone"),
    _like("term", "default_costs"),
    _like("term", "skipped"),
)
_SITTINGS = (
    Column("date", _DATE, "A day with exams: 2027-07-19.", required=True),
    Column("start", _START, "When its exams start: 09:00. A date may have several rows.", required=True),
    Column("minutes", _MINUTES, "The longest exam that fits.", required=True),
    Column("penalty", "штраф, cost", "The cost of each exam that is held then. Blank is 0."),
)
_EXAMS = (
    Column("exam", f"id, код, {_EXAM}", "A name or code that no other row has.", required=True),
    _like("assignments", "subject", "What is examined."),
    _like("assignments", "groups", "The groups that sit it whole: A;B. Others are in enrolments."),
    Column("examiners", _EXAMINERS, "Teachers who must be free for it: A;B."),
    Column("minutes", _MINUTES, "How long it lasts.", required=True),
    _like("assignments", "features", "What each of its rooms must have: computers."),
    _like("assignments", "rooms"),
    Column(
        "alone", "отдельно, отдельная аудитория, exclusive", "yes if it shares no room with another exam."
    ),
    _like("assignments", "size", "Seats needed, if not its groups and its enrolled students."),
    Column("date", _DATE, "Pins it to this date. Blank leaves it free."),
    Column("start", _START, "Pins it to this time of day. Blank leaves it free."),
    replace(_like("assignments", "kind", "In your own words: written, oral."), rare=True),
    _like("assignments", "note"),
    _like("assignments", "link", "For an online exam: an address that starts with https://."),
)
_ROOMS = (
    _like("rooms", "room"),
    _like("rooms", "capacity"),
    _like("rooms", "building", "A split exam is kept within one building where that is possible."),
    _like("rooms", "features"),
    _like("rooms", "parts", "A combined room is for classes: no exam is put in one."),
    replace(_like("rooms", "exam_capacity"), rare=False),
)
_UNAVAILABLE = (
    _like("unavailable", "kind", "teacher, group, room, exam, or all for everyone."),
    _like("unavailable", "name"),
    replace(
        _like("unavailable", "from", "The first date: 2027-07-19. Blank is the whole session."), rare=False
    ),
    replace(_like("unavailable", "to"), rare=False),
    Column("start", _START, "Only the sittings that start then: 09:00. Blank is all day."),
    _like("unavailable", "reason"),
    replace(_like("unavailable", "day", "Only these days of the week: Mon;Tue."), rare=True),
    replace(
        _like("unavailable", "weeks", "In place of dates: weeks of the session, such as 1;3."), rare=True
    ),
)
_RULES = (
    _like("rules", "rule"),
    _like(
        "rules", "applies_to", "students, groups, teachers or exams; or a selection: group:NAME, exam:A;B."
    ),
    *(_like("rules", column) for column in ("value", "weight", "rooms", "option")),
)
_ENROLMENTS = (
    _like("enrolments", "student"),
    Column("exam", f"{_EXAM}, course, курс, дисциплина", "An exam of the table exams.", required=True),
)

SESSION_LAYOUTS = {
    layout.name: layout
    for layout in (
        replace(LAYOUTS["term"], columns=_TERM),
        Layout("sittings", "sitting, сеансы, время экзаменов", _SITTINGS, required=True),
        Layout("exams", "exam, экзамены", _EXAMS, required=True),
        replace(LAYOUTS["teachers"], required=False),
        replace(LAYOUTS["groups"], required=False),
        replace(LAYOUTS["rooms"], columns=_ROOMS),
        replace(LAYOUTS["unavailable"], columns=_UNAVAILABLE),
        replace(LAYOUTS["rules"], columns=_RULES),
        LAYOUTS["students"],
        replace(LAYOUTS["enrolments"], columns=_ENROLMENTS),
    )
}
SESSION_TABLE_NAMES = vocabulary({layout.name: layout.also for layout in SESSION_LAYOUTS.values()})

SESSION_TIMETABLE = Layout(
    "timetable",
    TIMETABLE.also,
    (
        Column("exam", _EXAM, "", required=True),
        Column("date", _DATE, "", required=True),
        Column("start", _START, "", required=True),
        Column("minutes", _MINUTES, ""),
        TIMETABLE.column("room"),
        Column("students", "студентов, студенты, мест, seats", ""),
        Column("invigilators", "наблюдатели, наблюдатель, invigilator, proctors", ""),
        TIMETABLE.column("subject"),
        TIMETABLE.column("groups"),
        Column("examiners", _EXAMINERS, ""),
    ),
)


def layouts_for(tables: Collection[str | None]) -> dict[str, Layout]:
    """Beside `assignments`, it takes both `sittings` and `exams` to make a session of a term."""
    own = ("sittings" in tables) + ("exams" in tables)
    return SESSION_LAYOUTS if own > ("assignments" in tables) else LAYOUTS
