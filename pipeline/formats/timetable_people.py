"""Who was chosen, in files: a timetable's columns `teachers` and `students`, and the list of sections."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from pipeline.formats.csv_text import write_csv
from pipeline.formats.tables.escapes import DASHES, escaped, without_inner_formulas
from pipeline.formats.tables.references import References
from pipeline.formats.tables.table import Table
from pipeline.formats.whole_files import writing
from pipeline.model.as_taught import as_taught
from pipeline.model.courses import subparts_of
from pipeline.model.names import shown
from pipeline.model.teams import team_among
from pipeline.model.term import Assignment, Term
from pipeline.model.timetable import Placement, Timetable

People = tuple[str, ...]


def has_rival_sections(term: Term) -> bool:
    """Whether a timetable has to say who is in which section."""
    return bool(term.enrolments) and any(len(sections) > 1 for sections in subparts_of(term).values())


def names_cell(names: Iterable[str]) -> str:
    """A list that reads back exactly."""
    return ";".join(escaped(name, ";") for name in names)


def teachers_cell(assignment: Assignment, placement: Placement) -> str:
    """Those chosen, and then those who teach it for sure. Only a choice is read back, and needs escapes."""
    if not assignment.pools:
        return ";".join(assignment.teachers)
    if not placement.teachers:
        return names_cell(assignment.teachers)
    return names_cell((*placement.teachers, *assignment.sure_teachers))


def read_people(
    term: Term, table: Table, assignments: list[Assignment | None]
) -> list[tuple[People, People]]:
    """For each row of a timetable: the teachers chosen, and the students of its section.

    A blank `teachers` is the choice of the assignment's other rows. Its students are those of all its rows.
    A choice that the term does not allow is kept, for the scorer to name.
    """
    names = [row.name if row else "" for row in assignments]
    teams = _teams(term, table, assignments) if term.has_pools else [()] * len(names)
    usual = {name: team for name, team in zip(names[::-1], teams[::-1], strict=True) if team}
    sections = _sections(term, table, assignments)
    return [
        (team or usual.get(name, ()), sections.get(name, ())) for name, team in zip(names, teams, strict=True)
    ]


def _teams(term: Term, table: Table, assignments: list[Assignment | None]) -> list[People]:
    teachers, teams = References("teacher", (row.name for row in term.teachers)), []
    for row, text, source in zip(assignments, table.texts("teachers"), table.sources, strict=True):
        team: People = ()
        if row and row.pools and text not in DASHES:
            named, pools = teachers.teachers(text)
            faults = [teachers.names.unknown(name) for name in named if name not in teachers.names.exact]
            faults += [f"{shown('|'.join(pool))} is a pool; name the one who is chosen" for pool in pools]
            table.problems += [f"{source}, teachers: {fault}" for fault in faults]
            chosen = tuple(name for name in dict.fromkeys(named) if name not in row.sure_teachers)
            team = team_among(row, chosen) or chosen
        teams.append(team)
    return teams


def _sections(term: Term, table: Table, assignments: list[Assignment | None]) -> dict[str, People]:
    if not any(table.texts("students")):
        return {}
    if not term.enrolments:
        table.warn(f'{table.where}: the column "students" is not read, since the term has no enrolments')
        return {}
    students = References("student", (row.name for row in term.students))
    sections: dict[str, dict[str, None]] = defaultdict(dict)
    listed = table.column("students", students.many, ())
    for row, names, source in zip(assignments, listed, table.sources, strict=True):
        unknown = (name for name in names if name not in students.names.exact)
        table.problems += [f"{source}, students: {students.names.unknown(name)}" for name in unknown]
        if row:
            sections[row.name].update(dict.fromkeys(names))
    return {section: tuple(names) for section, names in sections.items()}


def write_sections(term: Term, timetable: Timetable, path: Path, *, for_excel: bool = False) -> None:
    """A CSV with a row for each student in each section, also where it is the only one of its kind."""
    sections: dict[str, list[str]] = {row.name: [] for row in term.students}
    for row in as_taught(term, timetable).assignments:
        section = without_inner_formulas(escaped(row.name))
        for student in row.students:
            sections[student].append(section)
    cells = {student: without_inner_formulas(escaped(student)) for student in sections}
    rows = ((cells[student], section) for student, own in sections.items() for section in own)
    with writing(path), path.open("w", encoding="utf-8", newline="") as stream:
        write_csv(stream, ("student", "assignment"), rows, for_excel=for_excel)
