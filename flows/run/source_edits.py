"""Replacing a term's source rows without losing what was edited at the desk, or left unfinished in SQL."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from pipeline.db.database import Database
from pipeline.db.datasets.invalid_rows import freeze_invalid, restore_invalid
from pipeline.db.datasets.stored_rows import RawRows
from pipeline.db.datasets.terms import (
    RowsChangedError,
    freeze,
    import_term,
    load_snapshot,
    source_rows,
    valid_term,
)
from pipeline.db.semester.editing import log_table_absences
from pipeline.db.source_edits import KeptTables, RowEdit, keep_tables, list_edits
from pipeline.formats.tables.definitions import Cell
from pipeline.formats.tables.writing import grids_of
from pipeline.model.errors import InputError
from pipeline.model.term import DEFAULTS_EDITION, Term
from pipeline.semester.meetings import Change

SHOWN_EDITS = 10
_HOW_TO_RESTORE = "restore them under Data in `timetable web`"


class Stored(NamedTuple):
    replaced: list[RowEdit]
    logged: list[Change]  # what its dated absences added to the log
    were_invalid: bool  # the rows that it replaced

    @property
    def warnings(self) -> list[str]:
        """For the command to say."""
        if self.were_invalid:
            return [f"the stored tables had errors, and are kept as they were: {_HOW_TO_RESTORE}"]
        if not self.replaced:
            return []
        lines = [
            f"this undoes an edit by {one.made_by}, who {'added to' if one.added else 'removed from'} "
            f"{one.table}: {one.cells}"
            for one in self.replaced[:SHOWN_EDITS]
        ]
        rest = f", with {len(self.replaced) - len(lines)} more edits" if self.replaced[SHOWN_EDITS:] else ""
        return [*lines, f"the tables as they were are kept{rest}: {_HOW_TO_RESTORE}"]


def store_source(db: Database, term: Term, by: str | None = None, always_keep: bool = False) -> Stored:
    """Import a valid term. The rows that it replaces are kept if they hold edits or errors.

    With `always_keep`, they are kept whenever they differ.
    """
    while True:
        with suppress(RowsChangedError):  # another writer came between: what it wrote may need keeping
            return _store_once(db, term, by, always_keep)


def _store_once(db: Database, term: Term, by: str | None, always_keep: bool) -> Stored:
    rows = source_rows(db, term.name)
    current = _term_if_valid(term.name, rows)
    were_invalid = bool(rows) and current is None
    replaced = replaced_edits(db, current, term) if current else []
    if were_invalid or replaced or (always_keep and current != term):
        _keep(db, term.name, rows, current, by)
    import_term(db, term, over=rows)
    return Stored(replaced, log_table_absences(db, term.name), were_invalid)


def _keep(db: Database, name: str, rows: RawRows, term: Term | None, by: str | None) -> None:
    """`term` is what the rows make, if they are valid."""
    if rows:
        keep_tables(db, name, freeze(db, term) if term else freeze_invalid(db, name, rows), by)


def restore_tables(db: Database, name: str, kept: KeptTables, by: str) -> None:
    """This is an import too, and keeps what it replaces."""
    if kept.is_valid:
        store_source(db, kept_term(db, kept), by, always_keep=True)
        return
    rows = source_rows(db, name)
    _keep(db, name, rows, _term_if_valid(name, rows), by)
    restore_invalid(db, name, kept.snapshot, over=rows)


def kept_term(db: Database, kept: KeptTables) -> Term:
    """Of tables that are valid."""
    return replace(load_snapshot(db, kept.snapshot), defaults_edition=DEFAULTS_EDITION)


def stored_term(db: Database, name: str) -> Term | None:
    """None if there are no source rows of that name, or SQL has left them invalid."""
    return _term_if_valid(name, source_rows(db, name))


def _term_if_valid(name: str, rows: RawRows) -> Term | None:
    try:
        return valid_term(name, rows)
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
