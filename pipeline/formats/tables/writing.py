"""A term as our tables, which read back as the same term."""

from functools import cache
from pathlib import Path

from pipeline.formats.csv_text import write_csv
from pipeline.formats.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from pipeline.formats.tables.definitions import LAYOUTS, Cell, Grid
from pipeline.formats.tables.escapes import EXACT, escaped, without_inner_formulas
from pipeline.formats.tables.references import References, Speller
from pipeline.formats.tables.session_definitions import SESSION_LAYOUTS, layouts_for
from pipeline.formats.tables.session_writing import SessionWriter
from pipeline.formats.tables.shared_writing import (
    SharedWriter,
    date_cell,
    list_cell,
    number_cell,
    rooms_cell,
    time_cell,
    weeks_cell,
)
from pipeline.formats.tables.slots import Slots, day_names
from pipeline.formats.whole_files import writing
from pipeline.model.errors import InputError
from pipeline.model.rules import Rule
from pipeline.model.term import Absence, Assignment, DatedAbsence, Holiday, Term


def write_tables(term: Term, path: Path | str, *, for_excel: bool = False) -> None:
    """Write a workbook if the path ends in .xlsx, else a folder of CSV files."""
    write_grids(grids_of(term), Path(path), for_excel=for_excel)


def write_grids(
    grids: dict[str, Grid], path: Path, *, for_excel: bool = False, every_table: bool = False
) -> None:
    """Empty tables are written too, so that none is left over from an earlier term.

    A rare one is written empty only over its earlier file, or with `every_table`.
    """
    layouts = layouts_for(grids)
    with writing(path):
        _refuse_mixing(path, "sittings" in layouts)
        grids = {
            name: (header, rows)
            for name, (header, rows) in grids.items()
            if rows or every_table or not layouts[name].rare or (path / f"{name}.csv").is_file()
        }
    if path.suffix.lower() == ".xlsx":
        from pipeline.formats.tables.fill_in_workbook import write_workbook

        write_workbook(grids, path)
    elif path.suffix.lower() in WORKBOOK_SUFFIXES + TEXT_SUFFIXES:
        raise InputError(f"{path.name}: the tables are written as a folder, or as a workbook ending in .xlsx")
    else:
        for name, grid in grids.items():
            _write_file(grid, path / f"{name}.csv", for_excel)


def refuse_overwriting(path: Path) -> None:
    """Raise InputError if the path is a file, or a folder that holds any of the tables."""
    files = (path, *(path / f"{name}.csv" for name in LAYOUTS | SESSION_LAYOUTS))
    taken = [file for file in files if file.is_file()]
    if taken:
        raise InputError(f"{taken[0]} already exists; choose another name, or remove it first")


def _refuse_mixing(folder: Path, is_session: bool) -> None:
    """A term and a session have tables of the same names, so one would spoil the other."""
    theirs, kind = ("assignments", "a term") if is_session else ("sittings", "an exam session")
    if (folder / f"{theirs}.csv").is_file():
        raise InputError(f"{folder} holds the tables of {kind}; choose another folder")


def _write_file(grid: Grid, file: Path, for_excel: bool) -> None:
    header, rows = grid
    safe = ([without_inner_formulas(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    is_ascii = all(cell.isascii() for row in rows for cell in row if isinstance(cell, str))
    with writing(file), file.open("w", encoding="utf-8", newline="") as stream:
        write_csv(stream, header, safe, marked=not is_ascii, for_excel=for_excel)


def grids_of(term: Term, every_column: bool = False) -> dict[str, Grid]:
    """Every table of a term or a session. Without `every_column`, a rare one is there only if filled."""
    grids, written = {}, (SessionWriter if term.is_session else _TermWriter)(term).rows()
    for name, layout in layouts_for(written).items():
        rows, columns = written[name], layout.columns
        kept = [
            position
            for position, column in enumerate(columns)
            if every_column or not column.rare or any(row[position] not in (None, "") for row in rows)
        ]
        grids[name] = ([columns[at].name for at in kept], [[row[at] for at in kept] for row in rows])
    return grids


def _period(index: int | None) -> int | None:
    return None if index is None else index + 1


def _holiday(row: Holiday) -> list[Cell]:
    return [
        date_cell(row.date),
        escaped(row.name),
        date_cell(row.to),
        date_cell(row.moved_to),
        "" if row.counted else "no",
    ]


class _TermWriter(SharedWriter):
    """Each row has its cells in the order of its table's layout."""

    def __init__(self, term: Term) -> None:
        super().__init__(term)
        self.slots = Slots(term.days, term.periods)
        self.courses, self.teachers = Speller(), References("teacher", (row.name for row in term.teachers))

    def rows(self) -> dict[str, list[list[Cell]]]:
        term = self.term
        return self.shared_rows() | {
            "term": [self._term()],
            "periods": self._periods(),
            "assignments": [self._assignment(row) for row in term.assignments],
            "unavailable": [*map(self._absence, term.absences), *map(self._absence, term.dated_absences)],
            "fixed": [
                [
                    escaped(row.assignment),
                    self.day_cell(row.day),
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
            "enrolments": self._enrolments(),
        }

    def _term(self) -> list[Cell]:
        term = self.term
        days = ";".join(escaped(day, ";,") for day in term.days)
        if days.isdigit() or day_names(days) != term.days:
            days = ";".join(EXACT + escaped(day, ";,") for day in term.days)
        return [
            escaped(term.name),
            days,
            date_cell(term.first_day),
            term.weeks,
            term.time_zone,
            "" if term.default_costs else "no",
            list_cell(term.skipped),
        ]

    def _periods(self) -> list[list[Cell]]:
        rows: list[list[Cell]] = [
            [number, time_cell(row.start), time_cell(row.end), escaped(row.name), ""]
            for number, row in enumerate(self.term.periods, 1)
        ]
        for bell in self.term.day_bells:
            rows.append(
                [bell.period + 1, time_cell(bell.start), time_cell(bell.end), "", self.day_cell(bell.day)]
            )
        return rows

    def _enrolments(self) -> list[list[Cell]]:
        spelled = cache(escaped)  # each name comes many times
        return [
            [spelled(row.student), spelled(row.course), spelled(row.assignment or "")]
            for row in self.term.enrolments
        ]

    def _absence(self, row: Absence | DatedAbsence) -> list[Cell]:
        start: list[Cell] = [row.kind, escaped(row.name or ""), self.day_cell(row.day), _period(row.period)]
        if isinstance(row, Absence):
            return [*start, weeks_cell(row.weeks), escaped(row.reason), "", ""]
        return [*start, "", escaped(row.reason), date_cell(row.first), date_cell(row.last)]

    def _assignment(self, row: Assignment) -> list[Cell]:
        sure = [escaped(name, ";|") for name in row.sure_teachers]
        return [
            escaped(row.name),
            self.subjects.one(row.subject),
            self.kinds.one(row.kind),
            ";".join([*map(self.teachers.pool_text, row.pools), *sure]),
            list_cell(row.groups),
            None if row.total else number_cell(row.per_week),
            row.length,
            weeks_cell(row.weeks),
            self.features.many(row.features),
            rooms_cell(row),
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
            f"{row.target}:{list_cell(row.names)}" if row.names else f"{row.target}s",
            row.value,
            "hard" if row.weight is None else number_cell(row.weight),
            self.slots.times_text(row.times),
            list_cell(row.rooms),
            self.subjects.one(row.subject),
            self.kinds.one(row.kind),
            self.kinds.one(row.then_kind),
            row.option or None,
        ]
