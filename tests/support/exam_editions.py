"""A small exam session with a split exam, a shared room and invigilators."""

from pipeline.model.term import Group, Room, Student
from pipeline.publishing.edition import Edition
from pipeline.semester.plans import InForce, Plan, days_in_force
from pipeline.semester.timeline import Semester
from tests.support.sessions import exam, held, session, sittings

IN_A = ("Abbot Ann", "Kerr Kim", "Zorn Zoe")
ENROLLED = ("Abbot Ann", "Kovacs Kai", "Krause Kit", "Young Yan")

JUNE = session(
    exam("ALG", "A B C", "Birch", subject="Algebra", note="Bring a <pen>"),
    exam("BIO", "A/1", "Cole", minutes=90, subject="Biology"),
    exam("CHE", "B", "Dunn", minutes=150, subject="Chemistry"),
    exam("ART", "", "Dunn", minutes=60, subject="Art"),
    exam("LAW", "C", "Cole", subject="Law"),
    enrolled={"ART": ENROLLED},
    teachers="Ives Judd",
    groups=[Group("A", 20), Group("A/1", 10, "A"), Group("A/2", 10, "A"), Group("B", 30), Group("C", 20)],
    students=[*(Student(name, "A/1") for name in IN_A), *map(Student, ENROLLED[1:])],
    rooms=[Room("R40", 80, "North", exam_capacity=40), Room("R37", 37, "North"), Room("Nook", 2, "South")],
    sittings=sittings((0, 2, 7)),
)
HELD = (
    held(JUNE, "ALG", 0, ("R40", 40, "Ives"), ("R37", 30, "Judd")),
    held(JUNE, "BIO", 2, ("R40", 10, "Ives")),
    held(JUNE, "CHE", 2, ("R40", 30, "Ives")),
    held(JUNE, "ART", 5, ("R37", 2, "Judd"), ("Nook", 2, "Dunn")),
)
ALG_LATER = (held(JUNE, "ALG", 4, ("R40", 40, "Ives"), ("R37", 30, "Judd")), *HELD[1:])


def published_session(*publications):
    """Each is a date or None, and a timetable of JUNE. The edition is that of the last."""
    plans = {run: Plan(run, JUNE, timetable) for run, (_, timetable) in enumerate(publications, 1)}
    in_force = [InForce(run, since) for run, (since, _) in enumerate(publications, 1)]
    semester = Semester(in_force, days_in_force(in_force, dict.fromkeys(plans, JUNE)), [], plans.get)
    return Edition(JUNE, publications[-1][1], len(plans), published=True, stored_semester=semester)
