"""Small synthetic sessions, as files and as a model, and seeded timetables for any session."""

from random import Random

from pipeline.model.examinees import Examinees
from pipeline.model.term import Absence, DatedAbsence, Room
from tests.support.sessions import date, exam, held, session, sittings

SESSION_TABLES = {
    "term": "name,time_zone\nJune,Europe/Berlin\n",
    "sittings": "date,start,minutes,penalty\n2027-06-07,09:00,180,\n"
    "2027-06-07,14:00,120,5\n2027-06-15,09:00,180,\n",
    "exams": "exam,subject,groups,examiners,minutes,alone,date,start\n"
    "ALG,Algebra,G1,Ada,120,yes,2027-06-07,\n"
    "ART,Art,,Ben,90,,,\n",
    "teachers": "teacher\nAda\nBen\nCy\n",
    "groups": "group,size\nG1,70\n",
    "rooms": "room,capacity,exam_capacity\nR1,80,40\nR2,37,\n",
    "students": "student,group\nIvy,G1\nJon,\n",
    "enrolments": "student,exam\nIvy,ART\nJon,ART\n",
    "unavailable": "kind,name,from,to,start\nteacher,Ben,2027-06-07,,14:00\nexam,ART,,,14:00\n",
    "rules": "rule,applies_to,value,weight\nordered,exam:ALG;ART,,hard\nfree_days,students,3,2\n",
}
JUNE = session(
    exam("ALG", "G H", "Ada", subject="Algebra"),
    exam("ART", "", "Ben", minutes=90),
    exam("ORAL", "G", needs_room=False),
    enrolled={"ART": ["Ivy", "Jon"], "ALG": ["Ivy"]},
    teachers="Cy",
    rooms=[Room("R1", 60, exam_capacity=30), Room("R2", 20)],
    sittings=sittings((0, 1, 7)),
    absences=[Absence("teacher", "Ben", 1, 1, "1")],
    dated_absences=[DatedAbsence("room", "R2", date(7), date(7), None, 1)],
)
SEATED = (
    held(JUNE, "ALG", 0, ("R1", 28, "Ada", "Cy"), ("R2", 13)),
    held(JUNE, "ART", 0, ("R1", 2, "Ada", "Cy")),
    held(JUNE, "ORAL", 5),
)


def save_session(folder, **changed):
    """Each of `changed` is a table's whole text, a pair of old and new text, or None to leave it out."""
    folder.mkdir(exist_ok=True)
    for name, text in (SESSION_TABLES | changed).items():
        if isinstance(text, tuple):
            assert text[0] in SESSION_TABLES[name]
            text = SESSION_TABLES[name].replace(*text, 1)
        if text is not None:
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def any_seating(term, seed):
    """Most exams at some sitting, in up to three rooms, whatever the rules say."""
    rng, timetable = Random(f"seating {seed}"), []
    names = [row.name for row in term.teachers]
    for row, seats in zip(term.assignments, Examinees(term).seats, strict=True):
        rooms = rng.sample(list(term.room), rng.choice((0, 1, 1, 2, 3)))
        seating = [(room, seats // len(rooms), *rng.sample(names, rng.randint(0, 2))) for room in rooms]
        if rng.random() < 0.9:
            timetable.append(held(term, row.name, rng.randrange(len(term.sittings)), *seating))
    return tuple(timetable)
