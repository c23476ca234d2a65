"""The tables of an exam session as a term with sittings."""

from dataclasses import replace
from typing import Any

from pipeline.formats.tables import cells
from pipeline.formats.tables.escapes import split
from pipeline.formats.tables.shared_reading import SharedReader
from pipeline.formats.tables.slots import Slots
from pipeline.formats.tables.table import Table
from pipeline.model.names import refuse
from pipeline.model.sessions import exam_row, with_grid
from pipeline.model.term import Assignment, Enrolment, Exam, Sitting, Term
from pipeline.model.wording import listing
from pipeline.validation.session_checks import sitting_problems


class SessionReader(SharedReader):
    """The other tables refer to the sittings, so any fault in those is raised before they are read."""

    def __init__(self, tables: dict[str, Table], problems: list[str]) -> None:
        dated = {"sittings": ("date",), "exams": ("date",), "unavailable": ("from", "to")}
        super().__init__(tables, problems, "exam", dated)
        self.grid = with_grid(Term("", (), (), sittings=self._sittings(tables["sittings"])))

    def term(self) -> Term:
        """Not yet validated."""
        tables, slots = self.tables, Slots(self.grid.days, self.grid.periods)
        exams = self._exams(tables["exams"])
        periods = tables["unavailable"].column("start", self._periods, [None])
        return replace(
            self.grid,
            assignments=exams,
            **self.shared_fields(slots, periods),
            enrolments=self._enrolments(tables["enrolments"]),
        )

    def _sittings(self, table: Table) -> tuple[Sitting, ...]:
        rows = zip(
            table.column("date", self.dates, None),
            table.column("start", cells.time, None),
            table.column("minutes", cells.minutes, 1),
            table.column("penalty", cells.number, 0.0),
            table.sources,
            strict=True,
        )
        sittings = tuple(
            Sitting(date, start, minutes, penalty, source)
            for date, start, minutes, penalty, source in rows
            if date and start
        )
        faults = sitting_problems(sittings)
        if not table.rows:
            faults.append(
                f"{table.where}: there are no sittings; add a row for each time at which exams may start"
            )
        if faults or table.reported:
            refuse(self.problems + faults)
        return sittings

    def _periods(self, text: str) -> list[int]:
        """On the grid, each different start is a period."""
        starts = sorted({row.start for row in self.grid.sittings})
        listed = [cells.time(item) for item in split(text, ";") or [text]]
        for start in listed:
            if start not in starts:
                others = listing([f"{one:%H:%M}" for one in starts])
                raise ValueError(f"no sitting starts at {start:%H:%M}; they start at {others}")
        return [starts.index(start) for start in dict.fromkeys(listed)]

    def _exams(self, table: Table) -> tuple[Assignment, ...]:
        exams = map(
            Exam,
            table.column("minutes", cells.minutes, 1),
            table.column("alone", cells.yes_or_no, False),
            table.column("date", self.dates, None),
            table.column("start", cells.time, None),
        )
        rooms = table.column("rooms", self.refer["room"].rooms, ((), True))
        examiners = table.column("examiners", self.refer["teacher"].teachers, ((), ()))
        columns: dict[str, list[Any]] = {
            "subject": table.column("subject", self.subjects.one, ""),
            "kind": table.column("kind", self.kinds.one, ""),
            "groups": table.column("groups", self.refer["group"].many, ()),
            "teachers": [sure for sure, _ in examiners],
            "pools": [pools for _, pools in examiners],
            "features": table.column("features", self.features.many, ()),
            "rooms": [listed for listed, _ in rooms],
            "needs_room": [needed for _, needed in rooms],
            "size": table.column("size", cells.whole, None),
            "note": table.words("note"),
            "link": table.words("link"),
            "source": table.sources,
        }
        return tuple(
            exam_row(name, exam, **{field: values[at] for field, values in columns.items()})
            for at, (name, exam) in enumerate(zip(self.defined["assignment"], exams, strict=True))
        )

    def _enrolments(self, table: Table) -> tuple[Enrolment, ...]:
        """A row with a cell that cannot be read is reported, and left out of the further checks."""
        rows = zip(
            table.column("student", self.refer["student"].one, ""),
            table.column("exam", self.refer["assignment"].one, ""),
            table.sources,
            strict=True,
        )
        return tuple(
            Enrolment(student, exam, None, source)
            for student, exam, source in rows
            if source not in table.reported
        )
