"""A synthetic term of five classes, and a complete timetable of it."""

from pipeline.model.term import Absence, Assignment, Group, Period, Room, Teacher, Term
from pipeline.model.timetable import Placement

TERM = Term(
    name="small week",
    days=("Mon", "Tue", "Wed"),
    periods=(Period(),) * 3,
    teachers=(Teacher("Orlova"), Teacher("Adler"), Teacher("Yun")),
    groups=(Group("A", 20), Group("B", 20)),
    rooms=(Room("101", 25), Room("102", 30), Room("Hall", 100)),
    assignments=(
        Assignment("Algebra", 1, kind="lecture", teachers=("Orlova",), groups=("A",)),
        Assignment("Biology", 1, kind="lecture", teachers=("Adler",), groups=("A",)),
        Assignment("Drawing", 0.5, kind="practical", teachers=("Yun",), groups=("A",)),
        Assignment("Geometry", 1, kind="lecture", teachers=("Orlova",), groups=("B",)),
        Assignment("Optics", 1, kind="lab", teachers=("Adler",), groups=("B",), length=2),
    ),
    absences=(Absence("teacher", "Orlova", day=2, reason="conference"),),
    weeks=4,
)
TIMETABLE = (
    Placement("Algebra", 0, 0, 0, "all", "101"),
    Placement("Biology", 0, 0, 1, "all", "101"),
    Placement("Drawing", 0, 1, 0, "odd", "101"),
    Placement("Geometry", 0, 1, 1, "all", "101"),
    Placement("Optics", 0, 2, 0, "all", "102"),
)
