"""Timetable files: our CSV, the competition's .sol and .sln, and FET's activities."""

import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from pipeline.formats.cbctt import read_solution, solution_text
from pipeline.formats.csv_text import write_csv
from pipeline.formats.exam_files import exam_solution_text, read_exam_solution
from pipeline.formats.inputs import print_warning
from pipeline.formats.session_timetable import read_seating, seating_text
from pipeline.formats.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Sheet
from pipeline.formats.tables import cells
from pipeline.formats.tables.definitions import CELL_LIMIT, TIMETABLE
from pipeline.formats.tables.escapes import escaped, split, without_inner_formulas
from pipeline.formats.tables.references import References
from pipeline.formats.tables.session_definitions import SESSION_TIMETABLE
from pipeline.formats.tables.slots import Slots
from pipeline.formats.tables.table import Table
from pipeline.formats.timetable_people import has_rival_sections, names_cell, read_people, teachers_cell
from pipeline.formats.timetable_sheets import known_name, spelled_name, timetable_sheet
from pipeline.formats.whole_files import writing
from pipeline.model.as_taught import people_chosen
from pipeline.model.classes import week_options
from pipeline.model.errors import InputError
from pipeline.model.names import refuse, shown
from pipeline.model.term import Assignment, Term
from pipeline.model.timetable import Placement, Timetable
from pipeline.model.weeks import ALL, EVEN, ODD, week_text

COLUMNS = tuple(column.name for column in TIMETABLE.columns if not column.rare)
_ESCAPED_COLUMNS = ("assignment", "day", "room")  # the names that are read back


def read_timetable(
    term: Term,
    path: Path | str,
    warn: Callable[[str], None] = print_warning,
    prepare: Callable[[Sheet], Sheet] = lambda sheet: sheet,
) -> Timetable:
    """Every row becomes a placement, right or wrong: judging them is the scorer's job.

    `prepare` may rewrite a table before it is read.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    check_form(term, suffix.removeprefix("."))
    if suffix == ".sol":
        return read_solution(term, path, warn)
    if suffix == ".sln" and term.is_session:
        return read_exam_solution(term, path, warn)
    if suffix == ".sln":
        from pipeline.formats.post_enrolment import read_sln

        return read_sln(term, path, warn)
    if suffix == ".xml":
        from pipeline.formats.fet import read_activities

        return read_activities(term, path)
    if suffix in TEXT_SUFFIXES + WORKBOOK_SUFFIXES:
        if term.is_session:
            return read_seating(term, prepare(timetable_sheet(path, SESSION_TIMETABLE)), warn)
        return _read_table(term, prepare(timetable_sheet(path, TIMETABLE)), warn)
    raise InputError(f"{path.name}: a timetable file ends in .csv, .sol, .sln or .xml")


def write_timetable(term: Term, timetable: Timetable, path: Path | str, *, for_excel: bool = False) -> None:
    """Write the form that the suffix names. `for_excel` applies to CSV."""
    path = Path(path)
    suffix = path.suffix.lower()
    check_form(term, suffix.removeprefix("."))
    if suffix == ".xml":
        from pipeline.formats.fet import write_activities

        with writing(path):
            write_activities(term, timetable, path)
        return
    if suffix == ".sol":
        text = solution_text(term, timetable, path)
    elif suffix == ".sln" and term.is_session:
        text = exam_solution_text(term, timetable, path)
    elif suffix == ".sln":
        from pipeline.formats.post_enrolment import sln_text

        text = sln_text(term, timetable, path)
    elif suffix == ".csv" and term.is_session:
        text = seating_text(term, timetable, for_excel)
    elif suffix == ".csv":
        text = _csv_text(term, timetable, path, for_excel)
    else:
        raise InputError(f"{path.name}: a timetable file ends in .csv, .sol, .sln or .xml")
    with writing(path):
        path.write_text(text, encoding="utf-8", newline="")


def check_form(term: Term, form: str) -> None:
    """Refuse a form of file that cannot hold an exam session."""
    if term.is_session and form in ("fet", "xml", "sol"):
        raise InputError(
            f"{shown(term.name)} is an exam session, and the form {form} holds only weekly classes, "
            "with no dates and no shared rooms: use csv"
        )


def timetable_rows(term: Term, timetable: Timetable) -> Iterator[tuple[str | int, ...]]:
    """The rows under COLUMNS, in the order of the assignments and their classes."""
    assignments, rooms = References("assignment", term.assignment), References("room", term.room)
    days = References("day", term.days)
    for row in _in_order(term, timetable):
        assignment = term.assignment[row.assignment]
        room = "" if row.room is None else spelled_name(row.room, rooms)
        if row.parts:
            room += f" [{';'.join(escaped(part, ';') for part in row.parts)}]"
        yield (
            spelled_name(row.assignment, assignments),
            spelled_name(term.days[row.day], days),
            row.period + 1,
            assignment.length,
            row.weeks,
            room,
            assignment.subject,
            assignment.kind,
            teachers_cell(assignment, row),
            ";".join(assignment.groups),
        )


def _in_order(term: Term, timetable: Timetable) -> Timetable:
    order = {name: position for position, name in enumerate(term.assignment)}
    return tuple(sorted(timetable, key=lambda row: (order[row.assignment], row.number)))


def _csv_text(term: Term, timetable: Timetable, path: Path, for_excel: bool) -> str:
    """A section's students are listed once, in the row of its first class."""
    timetable, has_students = _in_order(term, timetable), has_rival_sections(term)
    unlisted = {name: one.students for name, one in people_chosen(timetable).items()}
    rows = []
    for one, row in zip(timetable, timetable_rows(term, timetable), strict=True):
        rows.append(_for_csv(row, term.assignment[one.assignment]))
        if has_students:
            cell = without_inner_formulas(names_cell(unlisted.pop(one.assignment, ())))
            if for_excel and len(cell) > CELL_LIMIT:
                raise InputError(
                    f"{path.name}: the students of {shown(one.assignment)} are more than a cell of Excel "
                    "holds; leave out --for-excel, or export --format sections"
                )
            rows[-1].append(cell)
    stream = io.StringIO()
    write_csv(stream, (*COLUMNS, "students") if has_students else COLUMNS, rows, for_excel=for_excel)
    return stream.getvalue()


def _for_csv(row: tuple[str | int, ...], assignment: Assignment) -> list[str | int]:
    read_back = (*_ESCAPED_COLUMNS, "teachers") if assignment.pools else _ESCAPED_COLUMNS
    return [
        without_inner_formulas(str(cell)) if column in read_back else cell
        for column, cell in zip(COLUMNS, row, strict=True)
    ]


def _read_table(term: Term, sheet: Sheet, warn: Callable[[str], None]) -> Timetable:
    problems: list[str] = []
    table = Table(TIMETABLE, sheet, problems, warn)
    assignments, rooms = References("assignment", term.assignment), References("room", term.room)
    slots = Slots(term.days, term.periods)

    def weeks(text: str) -> str:
        term.mask(spelled := cells.weeks(text))
        return spelled

    owners = table.column("assignment", lambda text: term.assignment[known_name(text, assignments)], None)
    rows = zip(
        owners,
        table.column("day", slots.day, 0),
        table.column("period", slots.period, 0),
        table.column("length", cells.whole, None),
        table.column("weeks", weeks, None),
        table.column("room", lambda text: read_room(text, rooms), (None, ())),
        read_people(term, table, owners),
        table.sources,
        strict=True,
    )
    held: dict[str, list[Placement]] = defaultdict(list)
    for assignment, day, period, length, typed, (room, parts), people, source in rows:
        if assignment is None:
            continue
        if length not in (None, assignment.length):
            name = shown(assignment.name)
            problems.append(f"{source}: length is {length}, but a class of {name} lasts {assignment.length}")
        if room and not parts and all(len(part) == 1 for part in term.room[room].parts):
            parts = tuple(part[0] for part in term.room[room].parts)
        met = _weeks_met(term, assignment, typed)
        placement = Placement(assignment.name, 0, day, period, met, room, parts)
        held[assignment.name].append(placement.with_people(*people))
    refuse(problems)
    return tuple(row for one in term.assignments for row in _numbered(term, one, held.get(one.name, [])))


def read_room(text: str, rooms: References) -> tuple[str | None, tuple[str, ...]]:
    """A room, or a combined room and its real rooms: `Labs [214;216]`."""
    if rooms.find(text) is None and rooms.means_no_room(text):
        return None, ()
    if rooms.find(text) is None and text.endswith("]"):
        for bracket in re.finditer(r" ?\[", text[:2000]):
            room, parts = rooms.find(text[: bracket.start()]), split(text[bracket.end() : -1], ";")
            if room is not None and all(map(rooms.find, parts)):
                return room, tuple(map(rooms.one, parts))
    return known_name(text, rooms), ()


def _weeks_met(term: Term, assignment: Assignment, typed: str | None) -> str:
    """Blank is the assignment's weeks, and `odd` or `even` is read within them."""
    own = term.mask(assignment.weeks)
    mask = term.mask(typed or assignment.weeks)
    if typed in (ODD, EVEN) and assignment.per_week % 1 and mask & own:
        mask &= own
    return week_text(mask, term.week_count) if mask else typed or ALL


def _numbered(term: Term, assignment: Assignment, rows: list[Placement]) -> list[Placement]:
    """Weekly classes in the file's order, then the one with a choice of weeks, then any that are too many."""
    weekly = int(assignment.per_week)
    every_week = week_text(term.mask(assignment.weeks), term.week_count)
    rows = sorted(rows, key=lambda row: row.weeks != every_week)
    last = []
    if assignment.per_week % 1:
        options = [week_text(mask, term.week_count) for mask in week_options(term, assignment, weekly)]
        fitting = [at for at, row in enumerate(rows) if row.weeks in options]
        # In a single week the alternate-week class looks like the others.
        if fitting and (every_week not in options or len(rows) > weekly):
            last = [rows.pop(fitting[-1] if every_week in options else fitting[0])]
    numbered = list(enumerate(rows[:weekly])) + list(enumerate(last + rows[weekly:], weekly))
    return [row._replace(number=number) for number, row in numbered]
