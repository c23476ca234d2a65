"""Replacing a term's source rows without losing what was edited at the desk."""

from collections.abc import Mapping
from typing import NamedTuple

from pipeline.db.database import Database
from pipeline.db.datasets.terms import freeze, import_term, load_term
from pipeline.db.semester.editing import log_table_absences
from pipeline.db.source_edits import RowEdit, keep_tables, list_edits
from pipeline.formats.tables.definitions import Cell
from pipeline.formats.tables.writing import grids_of
from pipeline.model.errors import InputError
from pipeline.model.term import Term
from pipeline.semester.meetings import Change

SHOWN_EDITS = 10


class Stored(NamedTuple):
    replaced: list[RowEdit]
    logged: list[Change]  # what its dated absences added to the log

    @property
    def warnings(self) -> list[str]:
        """For the command to say."""
        if not self.replaced:
            return []
        lines = [
            f"this undoes an edit by {one.made_by}, who {'added to' if one.added else 'removed from'} "
            f"{one.table}: {one.cells}"
            for one in self.replaced[:SHOWN_EDITS]
        ]
        rest = f", with {len(self.replaced) - len(lines)} more edits" if self.replaced[SHOWN_EDITS:] else ""
        return [*lines, f"the tables as they were are kept{rest}: restore them under Data in `timetable web`"]


def store_source(db: Database, term: Term, by: str | None = None, always_keep: bool = False) -> Stored:
    """Import a valid term. The rows that it replaces are kept if they hold edits, or with `always_keep`."""
    current = stored_term(db, term.name) if always_keep or list_edits(db, term.name) else None
    replaced = replaced_edits(db, current, term) if current else []
    if current and (replaced or (always_keep and current != term)):
        keep_tables(db, term.name, freeze(db, current), by)
    import_term(db, term)
    return Stored(replaced, log_table_absences(db, term.name))


def stored_term(db: Database, name: str) -> Term | None:
    """None if there are no source rows of that name, or SQL has left them invalid."""
    try:
        return load_term(db, name)
    except InputError:
        return None


def replaced_edits(db: Database, current: Term, incoming: Term) -> list[RowEdit]:
    """The desk's edits that hold in the one term, and would not in the other."""
    latest = {one[:3]: one for one in list_edits(db, current.name)}
    undone = {one[:3] for one in differences(incoming, current)} if latest else set()
    return [one for key, one in latest.items() if key in undone]


def differences(before: Term, after: Term) -> list[RowEdit]:
    """The rows to remove and to add, to make one term of the other."""
    old, new = _row_texts(before), _row_texts(after)
    removed = [RowEdit(table, False, cells) for table, cells in old if (table, cells) not in new]
    return removed + [RowEdit(table, True, cells) for table, cells in new if (table, cells) not in old]


def _row_texts(term: Term) -> dict[tuple[str, str], None]:
    return {
        (table, _row_text(dict(zip(header, row, strict=True)))): None
        for table, (header, rows) in grids_of(term).items()
        for row in rows
    }


def _row_text(row: Mapping[str, Cell]) -> str:
    """Blank cells are left out, so that a release's new column changes no text."""
    return ", ".join(f"{column}: {cell}" for column, cell in row.items() if cell not in (None, ""))
