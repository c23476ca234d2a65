"""A term as our tables, which read back as the same term."""

import datetime
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from pipeline.formats.csv_text import write_csv
from pipeline.formats.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from pipeline.formats.tables.definitions import LAYOUTS, Cell, Grid
from pipeline.formats.tables.escapes import EXACT, escaped, without_inner_formulas
from pipeline.formats.tables.references import NO_ROOM, References, Speller
from pipeline.formats.tables.slots import Slots, day_names
from pipeline.formats.whole_files import writing
from pipeline.model.errors import InputError
from pipeline.model.rules import Rule
from pipeline.model.term import Absence, Assignment, DatedAbsence, Holiday, Term
from pipeline.model.weeks import ALL


def write_tables(term: Term, path: Path | str, *, for_excel: bool = False) -> None:
    """Write a workbook if the path ends in .xlsx, else a folder of CSV files."""
    write_grids(grids_of(term), Path(path), for_excel=for_excel)


def write_grids(
    grids: dict[str, Grid], path: Path, *, for_excel: bool = False, every_table: bool = False
) -> None:
    """Empty tables are written too, so that none is left over from an earlier term.

    A rare one is written empty only over its earlier file, or with `every_table`.
    """
    with writing(path):
        grids = {
            name: (header, rows)
            for name, (header, rows) in grids.items()
            if rows or every_table or not LAYOUTS[name].rare or (path / f"{name}.csv").is_file()
        }
    if path.suffix.lower() == ".xlsx":
        from pipeline.formats.tables.fill_in_workbook import write_workbook

        write_workbook(grids, path)
    elif path.suffix.lower() in WORKBOOK_SUFFIXES + TEXT_SUFFIXES:
        raise InputError(f"{path.name}: the tables are written as a folder, or as a workbook ending in .xlsx")
    else:
        for name, grid in grids.items():
            _write_file(grid, path / f"{name}.csv", for_excel)


def _write_file(grid: Grid, file: Path, for_excel: bool) -> None:
    header, rows = grid
    safe = ([without_inner_formulas(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    is_ascii = all(cell.isascii() for row in rows for cell in row if isinstance(cell, str))
    with writing(file), file.open("w", encoding="utf-8", newline="") as stream:
        write_csv(stream, header, safe, marked=not is_ascii, for_excel=for_excel)


def grids_of(term: Term, every_column: bool = False) -> dict[str, Grid]:
    grids = {}
    for name, rows in _Writer(term).rows().items():
        columns = LAYOUTS[name].columns
        kept = [
            position
            for position, column in enumerate(columns)
            if every_column or not column.rare or any(row[position] not in (None, "") for row in rows)
        ]
        grids[name] = ([columns[at].name for at in kept], [[row[at] for at in kept] for row in rows])
    return grids


def _listed(names: Iterable[str]) -> str:
    return ";".join(escaped(name, ";") for name in names)


def _time(time: datetime.time | None) -> str:
    return time.isoformat("seconds" if time.second else "minutes") if time else ""


def _number(value: float) -> float:
    return int(value) if value == int(value) else value


def _period(index: int | None) -> int | None:
    return None if index is None else index + 1


def _weeks(text: str) -> str:
    return "" if text == ALL else text


def _date(date: datetime.date | None) -> str:
    return date.isoformat() if date else ""


def _holiday(row: Holiday) -> list[Cell]:
    return [
        _date(row.date),
        escaped(row.name),
        _date(row.to),
        _date(row.moved_to),
        "" if row.counted else "no",
    ]


class _Writer:
    """Each row has its cells in the order of its table's layout."""

    def __init__(self, term: Term) -> None:
        self.term, self.slots = term, Slots(term.days, term.periods)
        self.features, self.buildings, self.subjects, self.kinds = Speller(), Speller(), Speller(), Speller()
        self.courses, self.teachers = Speller(), References("teacher", (row.name for row in term.teachers))

    def rows(self) -> dict[str, list[list[Cell]]]:
        term, departments, divisions = self.term, Speller(), Speller()
        return {
            "term": [self._term()],
            "periods": self._periods(),
            "teachers": [[escaped(row.name), departments.one(row.department)] for row in term.teachers],
            "groups": [
                [
                    escaped(row.name),
                    row.size,
                    escaped(row.parent or ""),
                    divisions.one(row.division),
                    _listed(row.includes),
                ]
                for row in term.groups
            ],
            "rooms": [
                [
                    escaped(row.name),
                    row.capacity,
                    self.buildings.one(row.building),
                    self.features.many(row.features),
                    ";".join("|".join(escaped(name, ";|,") for name in part) for part in row.parts),
                ]
                for row in term.rooms
            ],
            "assignments": [self._assignment(row) for row in term.assignments],
            "unavailable": [*map(self._absence, term.absences), *map(self._absence, term.dated_absences)],
            "fixed": [
                [
                    escaped(row.assignment),
                    self._day(row.day),
                    _period(row.period),
                    row.weeks,
                    escaped(row.room or ""),
                ]
                for row in term.fixed
            ],
            "rules": [self._rule(row) for row in term.rules],
            "travel": [
                [self.buildings.one(row.origin), self.buildings.one(row.destination), row.periods]
                for row in term.travel
            ],
            "holidays": [_holiday(row) for row in term.holidays],
            "students": [[escaped(row.name), escaped(row.group or "")] for row in term.students],
            "enrolments": self._enrolments(),
        }

    def _day(self, index: int | None) -> str:
        return "" if index is None else escaped(self.term.days[index]) or EXACT

    def _term(self) -> list[Cell]:
        term = self.term
        days = ";".join(escaped(day, ";,") for day in term.days)
        if days.isdigit() or day_names(days) != term.days:
            days = ";".join(EXACT + escaped(day, ";,") for day in term.days)
        return [
            escaped(term.name),
            days,
            _date(term.first_day),
            term.weeks,
            term.time_zone,
            "" if term.default_costs else "no",
            _listed(term.skipped),
        ]

    def _periods(self) -> list[list[Cell]]:
        rows: list[list[Cell]] = [
            [number, _time(row.start), _time(row.end), escaped(row.name), ""]
            for number, row in enumerate(self.term.periods, 1)
        ]
        for bell in self.term.day_bells:
            rows.append([bell.period + 1, _time(bell.start), _time(bell.end), "", self._day(bell.day)])
        return rows

    def _enrolments(self) -> list[list[Cell]]:
        spelled = cache(escaped)  # each name comes many times
        return [
            [spelled(row.student), spelled(row.course), spelled(row.assignment or "")]
            for row in self.term.enrolments
        ]

    def _absence(self, row: Absence | DatedAbsence) -> list[Cell]:
        start: list[Cell] = [row.kind, escaped(row.name or ""), self._day(row.day), _period(row.period)]
        if isinstance(row, Absence):
            return [*start, _weeks(row.weeks), escaped(row.reason), "", ""]
        return [*start, "", escaped(row.reason), _date(row.first), _date(row.last)]

    def _assignment(self, row: Assignment) -> list[Cell]:
        rooms = [EXACT + name if name == NO_ROOM else escaped(name, ";") for name in row.rooms]
        sure = [escaped(name, ";|") for name in row.sure_teachers]
        return [
            escaped(row.name),
            self.subjects.one(row.subject),
            self.kinds.one(row.kind),
            ";".join([*map(self.teachers.pool_text, row.pools), *sure]),
            _listed(row.groups),
            None if row.total else _number(row.per_week),
            row.length,
            _weeks(row.weeks),
            self.features.many(row.features),
            ";".join(rooms if row.needs_room else [*rooms, NO_ROOM]),
            row.priority or None,
            row.size,
            self.kinds.many(row.tags),
            row.total,
            escaped(row.note),
            escaped(row.link),
            self.courses.one(row.course),
            row.limit,
            escaped(row.with_section or ""),
        ]

    def _rule(self, row: Rule) -> list[Cell]:
        return [
            row.rule,
            f"{row.target}:{_listed(row.names)}" if row.names else f"{row.target}s",
            row.value,
            "hard" if row.weight is None else _number(row.weight),
            self.slots.times_text(row.times),
            _listed(row.rooms),
            self.subjects.one(row.subject),
            self.kinds.one(row.kind),
            self.kinds.one(row.then_kind),
            row.option or None,
        ]
