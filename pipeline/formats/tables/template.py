"""The tables to fill in, with made-up example rows that show each idea once and that can be solved."""

from datetime import date, time
from pathlib import Path

from pipeline.formats.tables.writing import grids_of, refuse_overwriting, write_grids
from pipeline.model.rules import Rule
from pipeline.model.term import Absence, Assignment, Fixed, Group, Holiday, Period, Room, Teacher, Term

_STREAM = ("ET-11", "ET-12")

EXAMPLE = Term(
    name="Spring 2027",
    days=("Mon", "Tue", "Wed", "Thu", "Fri"),
    first_day=date(2027, 2, 8),
    weeks=16,
    time_zone="Europe/Berlin",
    periods=(
        Period(time(8, 30), time(10, 0)),
        Period(time(10, 15), time(11, 45)),
        Period(time(12, 30), time(14, 0)),
        Period(time(14, 15), time(15, 45)),
        Period(time(16, 0), time(17, 30)),
    ),
    teachers=(
        Teacher("Teacher A", "Mathematics"),
        Teacher("Teacher B", "Physics"),
        Teacher("Teacher C", "Physics"),
    ),
    groups=(
        Group("ET-11", 24),
        Group("ET-11/1", 12, "ET-11", "labs"),
        Group("ET-11/2", 12, "ET-11", "labs"),
        Group("ET-12", 22),
    ),
    rooms=(
        Room("Hall", 80, "Main", ("projector",)),
        Room("101", 30, "Main"),
        Room("102", 30, "Main", ("projector",)),
        Room("214", 15, "Main", ("lab",)),
    ),
    assignments=(
        Assignment("maths-lecture", 2, "Mathematics", "lecture", ("Teacher A",), _STREAM, priority=1),
        Assignment("maths-11", 1.5, "Mathematics", "practical", ("Teacher A",), ("ET-11",)),
        Assignment(
            "maths-12", 1.5, "Mathematics", "practical", ("Teacher A",), ("ET-12",), rooms=("101", "102")
        ),
        Assignment(
            "physics-lecture", 1, "Physics", "lecture", ("Teacher B",), _STREAM, features=("projector",)
        ),
        Assignment("lab-11/1", 1, "Physics", "lab", ("Teacher B",), ("ET-11/1",), 2, "odd", ("lab",)),
        Assignment("lab-11/2", 1, "Physics", "lab", ("Teacher C",), ("ET-11/2",), 2, "even", ("lab",)),
        Assignment(
            "project-12", 1, "Project", "seminar", ("Teacher B", "Teacher C"), ("ET-12",), weeks="1-8;10"
        ),
        Assignment("sport", 1, "Sport", "practical", (), _STREAM, needs_room=False),
    ),
    absences=(
        Absence("teacher", "Teacher A", day=4, reason="Research day"),
        Absence("room", "Hall", day=1, period=0, weeks="odd", reason="Used by another faculty"),
        Absence("all", day=2, period=4, reason="Staff meeting"),
    ),
    fixed=(Fixed("physics-lecture", day=0, period=1, room="Hall"),),
    rules=(
        Rule("max_gaps_per_week", "group", value=0),
        Rule("max_periods_per_day", "teacher", ("Teacher B",), value=3, weight=10),
        Rule("min_days_between", "assignment", value=1),
        Rule("forbidden_times", "group", weight=2, times=((4, 3), (4, 4))),
    ),
    holidays=(Holiday(date(2027, 3, 26), "Good Friday"),),
)


def write_template(path: Path | str, *, for_excel: bool = False) -> None:
    """Write a workbook if the path ends in .xlsx, else a folder of CSV files. Nothing is overwritten."""
    path = Path(path)
    refuse_overwriting(path)
    is_workbook = path.suffix.lower() == ".xlsx"
    grids = grids_of(EXAMPLE, every_column=is_workbook)
    write_grids(grids, path, for_excel=for_excel, every_table=is_workbook)
