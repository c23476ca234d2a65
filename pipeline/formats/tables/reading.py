"""Our tables as a term, or as an exam session."""

from collections.abc import Callable
from pathlib import Path

from pipeline.formats.tables import cells
from pipeline.formats.tables.bell_rows import read_periods
from pipeline.formats.tables.date_ranges import read_ranges
from pipeline.formats.tables.finding import find_sheets
from pipeline.formats.tables.references import References, Spellings
from pipeline.formats.tables.session_definitions import layouts_for
from pipeline.formats.tables.session_reading import SessionReader
from pipeline.formats.tables.shared_reading import SharedReader
from pipeline.formats.tables.slots import Slots, day_names
from pipeline.formats.tables.table import Table
from pipeline.model.names import refuse
from pipeline.model.term import (
    Assignment,
    Enrolment,
    Fixed,
    Holiday,
    Term,
    Travel,
)
from pipeline.model.weeks import ALL
from pipeline.validation.term_checks import problems_of
from pipeline.validation.term_warnings import warnings_of


def read_tables(path: Path, warn: Callable[[str], None]) -> Term:
    """Read and validate a folder or a workbook, reporting what cannot be read and what is wrong together."""
    sheets = find_sheets(path, warn)
    problems: list[str] = []
    tables = {
        name: Table(layout, sheets.get(name), problems, warn) for name, layout in layouts_for(sheets).items()
    }
    head = tables["term"]
    if head.readable and len(head.rows) != 1:
        problems.append(f"{head.where}: there must be one filled row under the header, not {len(head.rows)}")
    if not head.rows or not all(table.readable for table in tables.values()):
        refuse(problems)
    term = (SessionReader if "sittings" in tables else _TermReader)(tables, problems).term()
    refuse(problems + problems_of(term, head.sources[0]))
    for warning in warnings_of(term):
        warn(warning)
    return term


class _TermReader(SharedReader):
    def __init__(self, tables: dict[str, Table], problems: list[str]) -> None:
        dated = {
            "term": ("first_day",),
            "holidays": ("date", "to", "moved_to"),
            "unavailable": ("from", "to"),
        }
        super().__init__(tables, problems, "assignment", dated)
        self.courses = Spellings(tables["assignments"].texts("course"))
        self.days = tables["term"].column("days", day_names, ())[0]
        self.periods, self.day_bells = read_periods(tables["periods"], self.days)
        self.slots = Slots(self.days, self.periods)

    def term(self) -> Term:
        tables, head = self.tables, self.tables["term"]
        assignments = self._assignments(tables["assignments"])
        periods = tables["unavailable"].column("period", self.slots.period_list, [None])
        return Term(
            days=self.days,
            periods=self.periods,
            assignments=assignments,
            **self.shared_fields(self.slots, periods),
            day_bells=self.day_bells,
            fixed=self._fixed(tables["fixed"]),
            travel=self._travel(tables["travel"]),
            holidays=self._holidays(tables["holidays"]),
            enrolments=self._enrolments(tables["enrolments"], assignments),
            first_day=head.column("first_day", self.dates, None)[0],
            weeks=head.column("weeks", cells.whole, None)[0],
        )

    def _assignments(self, table: Table) -> tuple[Assignment, ...]:
        rooms = table.column("rooms", self.refer["room"].rooms, ((), True))
        teachers = table.column("teachers", self.refer["teacher"].teachers, ((), ()))
        totals = table.column("total", cells.whole, None)
        per_week = [
            typed if typed is not None else 1.0 if source in table.reported and total is None else 0.0
            for typed, total, source in zip(
                table.column("per_week", cells.number, None), totals, table.sources, strict=True
            )
        ]
        return tuple(
            map(
                Assignment,
                self.defined["assignment"],
                per_week,
                table.column("subject", self.subjects.one, ""),
                table.column("kind", self.kinds.one, ""),
                [sure for sure, _ in teachers],
                table.column("groups", self.refer["group"].many, ()),
                table.column("length", cells.whole, 1),
                table.column("weeks", cells.weeks, ALL),
                table.column("features", self.features.many, ()),
                [listed for listed, _ in rooms],
                [needed for _, needed in rooms],
                table.column("priority", cells.whole, 0),
                table.column("size", cells.whole, None),
                table.column("tags", self.kinds.many, ()),
                totals,
                table.words("note"),
                table.words("link"),
                table.sources,
                [pools for _, pools in teachers],
                table.column("course", self.courses.one, ""),
                table.column("limit", cells.whole, None),
                table.column("with", self.refer["assignment"].one, None),
            )
        )

    def _enrolments(self, table: Table, assignments: tuple[Assignment, ...]) -> tuple[Enrolment, ...]:
        """A row with a cell that cannot be read is reported, and left out of the further checks."""
        courses = References("course", (row.course for row in assignments if row.course))
        enrolments = map(
            Enrolment,
            table.column("student", self.refer["student"].one, ""),
            table.column("course", courses.one, ""),
            table.column("assignment", self.refer["assignment"].one, None),
            table.sources,
        )
        return tuple(row for row in enrolments if row.source not in table.reported)

    def _fixed(self, table: Table) -> tuple[Fixed, ...]:
        return tuple(
            map(
                Fixed,
                table.column("assignment", self.refer["assignment"].one, ""),
                table.column("day", self.slots.day, None),
                table.column("period", self.slots.period, None),
                table.column("weeks", cells.weeks, None),
                table.column("room", self.refer["room"].one, None),
                table.sources,
            )
        )

    def _travel(self, table: Table) -> tuple[Travel, ...]:
        origins, destinations = (table.column(end, self.buildings.one, "") for end in ("from", "to"))
        return tuple(
            map(Travel, origins, destinations, table.column("periods", cells.whole, 0), table.sources)
        )

    def _holidays(self, table: Table) -> tuple[Holiday, ...]:
        rows = zip(
            read_ranges(table, self.dates, "date"),
            table.words("name"),
            table.column("moved_to", self.dates, None),
            table.column("counted", cells.yes_or_no, True),
            table.sources,
            strict=True,
        )
        return tuple(
            Holiday(dates[0], name, dates[1], moved_to, counted, source)
            for dates, name, moved_to, counted, source in rows
            if dates
        )
