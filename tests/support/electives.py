"""A small synthetic term with students, sections and a pool of teachers, and a timetable for it."""

from dataclasses import replace

from pipeline.model.placed_people import with_people
from pipeline.model.term import Assignment, Enrolment, Student, Teacher
from pipeline.model.timetable import Placement
from tests.support.stored_runs import COMPLETE, SPRING_WITH_BELLS

ELECTIVES = replace(
    SPRING_WITH_BELLS,
    assignments=(
        *SPRING_WITH_BELLS.assignments,
        Assignment("chess", 1, "Chess", "lecture", pools=(("Adler", "Юн"),), course="Chess"),
        Assignment(
            "chess-a", 1, "Chess", "lab", needs_room=False, course="Chess", limit=2, with_section="chess"
        ),
        Assignment("chess-b", 1, "Chess", "lab", needs_room=False, course="Chess", limit=2),
        Assignment("film", 0.5, "Film", "lecture", needs_room=False, course="Film"),
    ),
    students=(Student("Ivy", "A"), Student("Jon"), Student("Kit", "B/1")),
    enrolments=(
        Enrolment("Ivy", "Chess"),
        Enrolment("Jon", "Chess", "chess-b"),
        Enrolment("Kit", "Chess"),
        Enrolment("Jon", "Film"),
    ),
)
# Ivy's chess-a meets with her group's drawing, and Jon's chess-b with his film.
CHOSEN = with_people(
    (
        *COMPLETE,
        Placement("chess", 0, 1, 1, "all", "216"),
        Placement("chess-a", 0, 1, 2, "all", None),
        Placement("chess-b", 0, 0, 1, "all", None),
        Placement("film", 0, 0, 1, "odd", None),
    ),
    {"chess": ("Юн",)},
    {"chess-a": ("Ivy", "Kit"), "chess-b": ("Jon",)},
)

AWKWARD = (
    "a;b",
    "a|b",
    "a,b",
    "a",
    "A",
    "b",
    "=1+1",
    "'=1",
    "-",
    " a",
    "007",
    "7",
    "1.0",
    "a\\",
    "a\nb",
    "Total",
)
AWKWARD_ELECTIVES = replace(
    SPRING_WITH_BELLS,
    teachers=(*SPRING_WITH_BELLS.teachers, *map(Teacher, AWKWARD)),
    assignments=(
        *SPRING_WITH_BELLS.assignments,
        *(Assignment(name, 1, pools=(AWKWARD[::-1],), course="a;b") for name in AWKWARD),
        *(Assignment(f"of {name}", 1, kind="lab", course=name) for name in AWKWARD),
    ),
    students=tuple(map(Student, AWKWARD)),
    enrolments=(
        *(Enrolment(name, "a;b", name) for name in AWKWARD),
        *(Enrolment(name, name) for name in AWKWARD[1:]),
    ),
)
