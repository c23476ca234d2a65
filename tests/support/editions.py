"""Small timetables to publish."""

import random
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta

from pipeline.model.errors import ClashError, InputError
from pipeline.model.term import (
    Absence,
    Assignment,
    DayBell,
    Enrolment,
    Group,
    Holiday,
    Period,
    Room,
    Student,
    Teacher,
    Term,
)
from pipeline.model.timetable import Placement
from pipeline.publishing.edition import Edition
from pipeline.semester import decisions
from pipeline.semester.plans import InForce, Plan, days_in_force
from pipeline.semester.timeline import Semester

BELLS = (
    Period(time(8, 30), time(10, 0)),
    Period(time(10, 15), time(11, 45)),
    Period(time(12, 30), time(14, 0)),
    Period(time(14, 15), time(15, 45)),
)
DATES = {"first_day": date(2026, 10, 14), "weeks": 14, "time_zone": "Europe/Berlin"}
XENIA, YUSUF, ZOFIA = "Xenia Quarles", "Yusuf <Ödegaard>", "Зофья Юркевич"
AWKWARD = (
    *("<b>x</b>", "=1+1", "../a", "a/b", "a\\b", "CON", "Ab", "aB", "..", "<r>x</r>", "</script>"),
    *('a "b", c & d', "100%#?", "Иванова И.И.", "محمد الفارابي", "Щ" * 200),
)


def winter():
    """It starts on a Wednesday, and crosses the clock change, New Year and ISO week 53."""
    term = Term(
        name="Winter",
        days=("Mon", "Tue", "Wed", "Thu", "Fri"),
        periods=BELLS,
        teachers=(Teacher("Curie", "Physics"), Teacher("Noether", "Mathematics"), Teacher("Idle")),
        groups=(
            Group("ET-11", 20),
            Group("ET-11/1", 10, "ET-11", "labs"),
            Group("ET-11/2", 10, "ET-11", "labs"),
            Group("ET-12", 20),
        ),
        rooms=(
            Room("Hall", 60, "Main"),
            Room("L1", 12, "Annex"),
            Room("L2", 12, "Annex"),
            Room("Both", 24, "Annex", parts=(("L1",), ("L2",))),
        ),
        assignments=(
            Assignment("lecture", 1, "Physics", "lecture", ("Curie",), ("ET-11", "ET-12")),
            Assignment("lab1", 1, "Optics", "lab", ("Curie",), ("ET-11/1",), length=2),
            Assignment("lab2", 1, "Computing", "lab", ("Noether",), ("ET-11/2",), length=2),
            Assignment("odd", 0.5, "Algebra", "practical", ("Noether",), ("ET-11",)),
            Assignment("even", 0.5, "Mechanics", "practical", ("Curie",), ("ET-11",)),
            Assignment("early", 1, "Drawing", "practical", (), ("ET-12",), weeks="1-3;6"),
        ),
        holidays=(Holiday(date(2026, 12, 25), "Christmas"), Holiday(date(2026, 12, 28))),
        **DATES,
    )
    timetable = (
        Placement("lecture", 0, 0, 0, "all", "Hall"),
        Placement("lab1", 0, 1, 1, "all", "L1"),
        Placement("lab2", 0, 1, 1, "all", "L2"),
        Placement("odd", 0, 4, 0, "odd", "Hall"),
        Placement("even", 0, 4, 0, "even", "Hall"),
        Placement("early", 0, 2, 3, "1-3;6", "Both", ("L1", "L2")),
    )
    return Edition(term, timetable, run=1, issued=datetime(2026, 10, 1, 12, tzinfo=UTC))


def awkward():
    """Each name is a group, a teacher, a room and the subject of their one class."""
    term = Term(
        name="<i>Осень</i> &A",
        days=("Пн", "Вт", "Ср", "Чт", "Пт"),
        periods=BELLS,
        teachers=tuple(Teacher(name, name) for name in AWKWARD),
        groups=tuple(Group(name, 10) for name in AWKWARD),
        rooms=tuple(Room(name, 10, name) for name in AWKWARD),
        assignments=tuple(Assignment(name, 1, name, "", (name,), (name,)) for name in AWKWARD),
        **DATES,
    )
    return Edition(
        term, tuple(Placement(name, 0, i % 5, i // 5, "all", name) for i, name in enumerate(AWKWARD))
    )


def with_link(link, note=""):
    """Winter, with a link and a note on its lecture."""
    edition = winter()
    lecture, *others = edition.term.assignments
    assignments = (replace(lecture, link=link, note=note), *others)
    return replace(edition, term=replace(edition.term, assignments=assignments))


def languages():
    """Winter, with ET-11 also divided into German and French."""
    edition, subjects = winter(), {"de": "German", "fr": "French"}
    groups = tuple(Group(f"ET-11/{code}", 10, "ET-11", "languages") for code in subjects)
    rows = tuple(Assignment(code, 1, name, groups=(f"ET-11/{code}",)) for code, name in subjects.items())
    term = replace(
        edition.term, groups=edition.term.groups + groups, assignments=edition.term.assignments + rows
    )
    classes = tuple(Placement(code, 0, 3, 2, "all", None) for code in subjects)
    return replace(edition, term=term, timetable=edition.timetable + classes)


def electives():
    """Winter, with three courses. Curie or Idle teaches Astronomy, and Idle is chosen.

    Each lab of Botany is with a lecture of its own. Zofia's Chess clashes with her group's Physics, and
    Yusuf's Astronomy with his Botany.
    """
    edition = winter()

    def section(name, subject, kind, *teachers, **more):
        return Assignment(name, 1, subject, kind, teachers, course=name.partition("-")[0], **more)

    rows = (
        section("AST-lec", "Astronomy", "lecture", pools=(("Curie", "Idle"),)),
        section("BOT-lec1", "Botany", "lecture", "Noether"),
        section("BOT-lec2", "Botany", "lecture", "Noether"),
        section("BOT-lab1", "Botany", "lab", "Curie", limit=2, with_section="BOT-lec1"),
        section("BOT-lab2", "Botany", "lab", "Curie", limit=2, with_section="BOT-lec2"),
        section("CHS", "Chess", "seminar", "Noether"),
    )
    taken = {XENIA: ["AST", "BOT"], YUSUF: ["AST", "BOT"], ZOFIA: ["CHS"]}
    term = replace(
        edition.term,
        assignments=edition.term.assignments + rows,
        students=(Student(XENIA, "ET-11/1"), Student(YUSUF), Student(ZOFIA, "ET-12")),
        enrolments=tuple(Enrolment(name, course) for name in taken for course in taken[name]),
    )
    classes = (
        Placement("AST-lec", 0, 2, 0, "all", "Hall").with_people(("Idle",), ()),
        Placement("BOT-lec1", 0, 2, 1, "all", "Hall").with_people((), (XENIA,)),
        Placement("BOT-lec2", 0, 2, 0, "all", "L1").with_people((), (YUSUF,)),
        Placement("BOT-lab1", 0, 3, 0, "all", "L1").with_people((), (XENIA,)),
        Placement("BOT-lab2", 0, 3, 1, "all", "L1").with_people((), (YUSUF,)),
        Placement("CHS", 0, 0, 0, "all", "L2"),
    )
    return replace(edition, term=term, timetable=edition.timetable + classes)


def eventful_electives():
    """Week 3 has a move, a cancellation, a cover and a booking. From 23 November Astronomy is on Friday."""
    first = electives()
    later = [one._replace(day=4, period=2) if one.assignment == "AST-lec" else one for one in first.timetable]
    edition = published((first.term, first.timetable, None), (first.term, tuple(later), date(2026, 11, 23)))
    semester = edition.semester
    decide(semester, decisions.alter, "AST-lec/1/w3", date=date(2026, 10, 31), period=1)
    decide(semester, decisions.cancel, "BOT-lab1/1/w3")
    decide(semester, decisions.alter, "BOT-lec1/1/w3", teachers=["Curie"])
    decide(semester, decisions.book, "Open day", date(2026, 10, 29), 2, room="Hall", groups=["ET-11"])
    return edition


def published(*publications):
    """The edition of the last of these. Each is a term, a timetable and its first date in force."""
    plans = {run: Plan(run, term, timetable) for run, (term, timetable, _) in enumerate(publications, 1)}
    in_force = [InForce(run, since) for run, (_, _, since) in enumerate(publications, 1)]
    days = days_in_force(in_force, {run: plan.term for run, plan in plans.items()})
    semester = Semester(in_force, days, [], plans.__getitem__)
    term, timetable, _ = publications[-1]
    return Edition(term, timetable, run=len(plans), published=True, stored_semester=semester)


def decide(semester, decision, *arguments, **options):
    """Log a decision, as the clerk Quill."""
    change = decision(semester, *arguments, **options)
    semester.record([replace(change, number=len(semester.log) + 1, made_by="Quill")])


def two_plans():
    """Eight weeks with a break, a working Saturday, a holiday and early bells on Friday.

    In the second plan the room Hall is gone, the day starts later, and the lecture is on Thursday.
    """
    edition = winter()
    first = replace(
        edition.term,
        weeks=8,
        holidays=(
            Holiday(date(2026, 11, 2), "Reading week", to=date(2026, 11, 6), counted=False),
            Holiday(date(2026, 11, 9), "Founders' Day", moved_to=date(2026, 11, 14)),
            Holiday(date(2026, 11, 17), "Sports Day"),
        ),
        day_bells=(DayBell(4, 0, time(8), time(9, 30)),),
        absences=(Absence("teacher", "Curie", 2, reason="dialysis"),),
    )
    rooms = (Room("Aula", 60, "Main"), *first.rooms[1:])
    second = replace(first, rooms=rooms, periods=(Period(time(9), time(10)), *BELLS[1:]))
    moved = [one._replace(room="Aula") if one.room == "Hall" else one for one in edition.timetable]
    return (first, edition.timetable), (second, (moved[0]._replace(day=3), *moved[1:]))


def eventful():
    """Curie is ill in week 3, from 26 October, and the second plan is in force from 23 November."""
    first, second = two_plans()
    edition = published((*first, None), (*second, date(2026, 11, 23)))
    semester = edition.semester
    decide(semester, decisions.absent, "teacher", "Curie", date(2026, 10, 26), date(2026, 10, 30), "measles")
    decide(semester, decisions.alter, "lecture/1/w3", teachers=["Idle"], reason="swapped for a favour")
    decide(semester, decisions.cancel, "early/1/w3", reason="burst pipe")
    decide(semester, decisions.alter, "odd/1/w3", date=date(2026, 10, 31), period=1, room="L1")
    decide(semester, decisions.book, "Open <b>day</b>", date(2026, 10, 29), 2, room="Hall", groups=["ET-11"])
    return edition


def random_semester(seed):
    """Three publications from any dates, and whichever of forty decisions are allowed."""
    rng = random.Random(seed)

    def any_date():
        return date(2026, 10, 14) + timedelta(rng.randrange(60))

    first, second = two_plans()
    edition = published((*first, None), (*second, any_date()), (*rng.choice([first, second]), any_date()))
    semester = edition.semester
    ids = [f"{row.name}/1/w{week}" for row in edition.term.assignments for week in range(1, 9)]
    for _ in range(40):
        teacher, room = rng.choice(["Curie", "Noether", "Idle"]), rng.choice(["L1", "L2", "Both"])
        day, period, meeting = any_date(), rng.randrange(4), rng.choice(ids)
        decision, arguments, options = rng.choice(
            [
                (decisions.absent, ["teacher", teacher, day, day], {}),
                (decisions.cancel, [meeting], {}),
                (decisions.alter, [meeting], {"date": day, "period": period}),
                (decisions.alter, [meeting], {"teachers": [teacher]}),
                (decisions.alter, [meeting], {"room": room}),
                (decisions.book, ["Talk", day, period], {"room": room, "groups": ["ET-11/1"]}),
                (decisions.undo, [rng.randrange(1, 20)], {}),
            ]
        )
        with suppress(InputError, ClashError):
            decide(semester, decision, *arguments, **options)
    return edition
