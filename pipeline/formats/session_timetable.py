"""The timetable of an exam session as a table: a row for each exam and room."""

import datetime
import io
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pipeline.formats.csv_text import write_csv
from pipeline.formats.sheets import Sheet
from pipeline.formats.tables import cells
from pipeline.formats.tables.escapes import without_inner_formulas
from pipeline.formats.tables.references import References
from pipeline.formats.tables.session_definitions import SESSION_TIMETABLE
from pipeline.formats.tables.shared_writing import time_cell
from pipeline.formats.tables.table import Table
from pipeline.formats.timetable_people import names_cell
from pipeline.formats.timetable_sheets import known_name, spelled_name
from pipeline.model.examinees import Examinees
from pipeline.model.names import refuse, shown
from pipeline.model.sessions import SittingGrid
from pipeline.model.size_limits import MAX_SEATS
from pipeline.model.term import Term
from pipeline.model.timetable import Seating, Timetable


def seating_text(term: Term, timetable: Timetable, for_excel: bool) -> str:
    """CSV, in the order of time. An exam with no room has one row."""
    stream, header = io.StringIO(), [column.name for column in SESSION_TIMETABLE.columns]
    write_csv(stream, header, list(_rows(term, timetable)), for_excel=for_excel)
    return stream.getvalue()


def _rows(term: Term, timetable: Timetable) -> Iterator[list[str | int]]:
    exams, rooms, grid = References("exam", term.assignment), References("room", term.room), SittingGrid(term)
    order = {name: position for position, name in enumerate(term.assignment)}
    held = [(at, one) for one in timetable if (at := grid.sitting_of(one)) is not None]
    for at, one in sorted(held, key=lambda pair: (pair[0], order[pair[1].assignment])):
        row, sitting = term.assignment[one.assignment], term.sittings[at]
        seated: list[list[str | int]] = [
            [
                without_inner_formulas(spelled_name(part.room, rooms)),
                part.students,
                without_inner_formulas(names_cell(part.invigilators)),
            ]
            for part in one.seating
        ]
        for where in seated or [["", "", ""]]:
            yield [
                without_inner_formulas(spelled_name(row.name, exams)),
                sitting.date.isoformat(),
                time_cell(sitting.start),
                row.exam.minutes if row.exam else "",
                *where,
                row.subject,
                ";".join(row.groups),
                ";".join(row.teachers),
            ]


class _Part(NamedTuple):
    """One row's share of an exam."""

    room: str
    students: int | None
    invigilators: tuple[str, ...]


def read_seating(term: Term, sheet: Sheet, warn: Callable[[str], None]) -> Timetable:
    """An exam's rows at one sitting are one placement, right or wrong: judging it is the scorer's job."""
    problems: list[str] = []
    table, grid = Table(SESSION_TIMETABLE, sheet, problems, warn), SittingGrid(term)
    exams, rooms = References("exam", term.assignment), References("room", term.room)
    teachers = References("teacher", (row.name for row in term.teachers))

    def room_of(text: str) -> str | None:
        return None if rooms.find(text) is None and rooms.means_no_room(text) else known_name(text, rooms)

    rows = zip(
        table.column("exam", lambda text: term.assignment[known_name(text, exams)], None),
        table.column("date", cells.Dates(table.texts("date")), None),
        table.column("start", cells.time, None),
        table.column("minutes", cells.minutes, None),
        table.column("room", room_of, None),
        table.column("students", _students, None),
        table.column(
            "invigilators", lambda text: tuple(known_name(one, teachers) for one in teachers.items(text)), ()
        ),
        table.sources,
        strict=True,
    )
    held: dict[str, dict[int, list[_Part]]] = defaultdict(dict)
    for row, date, start, minutes, room, students, invigilators, source in rows:
        if not (row and date and start) or source in table.reported:
            continue
        if row.exam and minutes not in (None, row.exam.minutes):
            problems.append(f"{source}: minutes is {minutes}, but {shown(row.name)} lasts {row.exam.minutes}")
        if invigilators and room is None:
            problems.append(f"{source}: invigilators belong to a room; fill in room, or clear them")
        if (at := grid.beginning.get(datetime.datetime.combine(date, start))) is None:
            problems.append(f"{source}: the session has no sitting on {date} at {time_cell(start)}")
        else:
            held[row.name].setdefault(at, []).extend([_Part(room, students, invigilators)] if room else [])
    refuse(problems)
    return tuple(
        grid.placement(row.name, at).with_seating(_seated(term, parts, seats))
        for row, seats in zip(term.assignments, Examinees(term).seats, strict=True)
        for at, parts in held[row.name].items()
    )


def _students(text: str) -> int:
    if not 0 <= (number := cells.whole(text)) <= MAX_SEATS:
        raise ValueError(f"{shown(text)} is not a number from 0 to {MAX_SEATS:,}")
    return number


def _seated(term: Term, parts: list[_Part], seats: int) -> tuple[Seating, ...]:
    """Rooms whose `students` is blank are filled in their order, and the last of them takes all the rest."""
    left = max(0, seats - sum(part.students or 0 for part in parts))
    blank = [at for at, part in enumerate(parts) if part.students is None]
    shares = {}
    for at in blank:
        most = term.room[parts[at].room].exam_seats
        shares[at] = left if most is None or at == blank[-1] else min(left, most)
        left -= shares[at]
    return tuple(
        Seating(part.room, shares.get(at, part.students or 0), part.invigilators)
        for at, part in enumerate(parts)
    )
