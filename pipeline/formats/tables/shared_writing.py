"""Writing the cells and the tables that a term and an exam session both have."""

import datetime
from collections.abc import Iterable

from pipeline.formats.tables.definitions import Cell
from pipeline.formats.tables.escapes import EXACT, escaped
from pipeline.formats.tables.references import NO_ROOM, Speller
from pipeline.model.term import Assignment, Term
from pipeline.model.weeks import ALL


def list_cell(names: Iterable[str]) -> str:
    """Names that read back exactly."""
    return ";".join(escaped(name, ";") for name in names)


def time_cell(time: datetime.time | None) -> str:
    """`08:30`, with seconds only if it has some."""
    return time.isoformat("seconds" if time.second else "minutes") if time else ""


def number_cell(value: float) -> float:
    """A whole number has no point."""
    return int(value) if value == int(value) else value


def weeks_cell(text: str) -> str:
    """Blank for every week."""
    return "" if text == ALL else text


def date_cell(date: datetime.date | None) -> str:
    """`2027-02-08`"""
    return date.isoformat() if date else ""


def rooms_cell(row: Assignment) -> str:
    """The rooms to choose from, and `none` if it may do without."""
    rooms = [EXACT + name if name == NO_ROOM else escaped(name, ";") for name in row.rooms]
    return ";".join(rooms if row.needs_room else [*rooms, NO_ROOM])


class SharedWriter:
    """Each row has its cells in the order of its table's layout."""

    def __init__(self, term: Term) -> None:
        self.term = term
        self.features, self.buildings, self.subjects, self.kinds = Speller(), Speller(), Speller(), Speller()

    def shared_rows(self) -> dict[str, list[list[Cell]]]:
        """Of the people and the rooms."""
        term, departments, divisions = self.term, Speller(), Speller()
        return {
            "teachers": [[escaped(row.name), departments.one(row.department)] for row in term.teachers],
            "groups": [
                [
                    escaped(row.name),
                    row.size,
                    escaped(row.parent or ""),
                    divisions.one(row.division),
                    list_cell(row.includes),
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
                    row.exam_capacity,
                ]
                for row in term.rooms
            ],
            "students": [[escaped(row.name), escaped(row.group or "")] for row in term.students],
        }

    def day_cell(self, index: int | None) -> str:
        """Blank for every day."""
        return "" if index is None else escaped(self.term.days[index]) or EXACT
