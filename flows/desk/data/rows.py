"""A term's rows as text, the way a table's file has them. An edit is read back as an upload would be."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock

from flows.desk.visit import Visit
from flows.run.source_edits import differences
from pipeline.db.datasets.terms import RowsChangedError, import_term, source_rows, valid_term
from pipeline.db.semester.editing import log_table_absences
from pipeline.formats.inputs import read_term
from pipeline.formats.tables.definitions import Grid, Layout
from pipeline.formats.tables.session_definitions import layouts_for
from pipeline.formats.tables.writing import grids_of, write_grids
from pipeline.model.errors import ClashError
from pipeline.model.term import Term
from pipeline.validation.term_checks import validate
from pipeline.validation.term_warnings import warnings_of

Row = dict[str, str]  # by column; blank cells are left out
Tables = dict[str, list[Row]]
FIRST_ROW = 2  # a spreadsheet's number for the row under the header

one_writer = Lock()  # held from reading a term's rows until they are stored again


def tables_of(term: Term) -> Tables:
    """Every table that there is, in the order of the manual."""
    return {
        table: [
            {column: str(cell) for column, cell in zip(header, row, strict=True) if cell not in (None, "")}
            for row in rows
        ]
        for table, (header, rows) in grids_of(term).items()
    }


def term_from(tables: Tables) -> Term:
    """Raises InputError with whatever is wrong, by table and row."""
    with TemporaryDirectory() as folder:
        layouts = layouts_for(tables)
        write_grids({table: _grid(layouts[table], rows) for table, rows in tables.items()}, Path(folder))
        return read_term(folder, warn=lambda warning: None)


def _grid(layout: Layout, rows: list[Row]) -> Grid:
    header = [column.name for column in layout.columns]
    return header, [[row.get(column) for column in header] for row in rows]


def change_term(visit: Visit, change: Callable[[Term], Term]) -> list[str]:
    """Store what `change` makes of the term as it stands, all or nothing. Returns any new warnings.

    Raises ClashError if another process changes the term meanwhile.
    """
    with one_writer:
        rows = source_rows(visit.db, visit.term)
        before = valid_term(visit.term, rows)
        after = change(before)
        validate(after)
        edits = [one._replace(made_by=visit.user) for one in differences(before, after)]
        try:
            import_term(visit.db, after, over=rows, edits=edits)
        except RowsChangedError:
            raise ClashError(visit.t("row.tables_changed")) from None
        log_table_absences(visit.db, after.name)
    known = {_unplaced(warning) for warning in warnings_of(before)}
    return [warning for warning in warnings_of(after) if _unplaced(warning) not in known]


def _unplaced(warning: str) -> str:
    """Without its row's number, which an edit above it changes."""
    return warning.partition(": ")[2]
