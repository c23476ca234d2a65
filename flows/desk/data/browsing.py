"""Looking through a term's tables, downloading them, and restoring those that an import replaced."""

from collections.abc import Sequence
from http import HTTPStatus
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Literal, NamedTuple

from fastapi import APIRouter, HTTPException, Query
from starlette.responses import Response

from flows.desk.data.rows import FIRST_ROW, Row, one_writer, tables_of
from flows.desk.downloads import download
from flows.desk.visit import Visit, Visiting
from flows.run.source_edits import kept_term, restore_tables
from pipeline.db.datasets.terms import load_term
from pipeline.db.source_edits import KeptTables, list_edits, list_kept_tables
from pipeline.formats.tables import write_tables, write_template
from pipeline.formats.tables.definitions import LAYOUTS, Layout
from pipeline.formats.tables.session_definitions import SESSION_LAYOUTS, layouts_for
from pipeline.model.errors import InputError
from pipeline.model.term import Term

PAGE_ROWS = 100
FOUND_ROWS = 20  # of each table, in a search of them all
SHOWN_EDITS = 10

router = APIRouter(prefix="/data")


class Listing(NamedTuple):
    """Some of the rows of a table that match a search."""

    table: str
    columns: list[str]  # those that are filled in any of them
    rows: list[tuple[int, Row]]  # each with its number
    total: int


@router.get("")
def overview(visit: Visiting, q: str = "") -> Response:
    """Rows that SQL has left invalid cannot be shown, but can still be replaced."""
    try:
        tables, problems = tables_of(load_term(visit.db, visit.term)), list[str]()
    except InputError as error:
        tables, problems = {}, list(error.problems)
    layouts = layouts_for(tables)
    found = [
        _listing(layouts[table], rows, q, slice(FOUND_ROWS)) for table, rows in tables.items() if q.strip()
    ]
    return visit.page(
        "data/overview.html",
        tables=tables,
        problems=problems,
        q=q,
        found=[listing for listing in found if listing.total],
        edits=list_edits(visit.db, visit.term)[::-1][:SHOWN_EDITS],
        kept=list_kept_tables(visit.db, visit.term),
    )


@router.get("/tables/{table}")
def table_page(visit: Visiting, table: str, q: str = "", page: Annotated[int, Query(ge=0)] = 0) -> Response:
    term, first = load_term(visit.db, visit.term), page * PAGE_ROWS
    listing = _listing(layout_of(term, table), tables_of(term)[table], q, slice(first, first + PAGE_ROWS))
    return visit.page(
        "data/table.html", listing=listing, q=q, page=page, pages=-(-listing.total // PAGE_ROWS)
    )


def layout_of(term: Term, table: str) -> Layout:
    """The table that an address names."""
    layouts = SESSION_LAYOUTS if term.is_session else LAYOUTS
    if table not in layouts:
        raise HTTPException(HTTPStatus.NOT_FOUND)
    return layouts[table]


def _listing(layout: Layout, rows: Sequence[Row], sought: str, part: slice) -> Listing:
    sought = sought.strip().casefold()
    found = [
        (number, row)
        for number, row in enumerate(rows, FIRST_ROW)
        if any(sought in cell.casefold() for cell in row.values())
    ]
    filled = {column for _, row in found[part] for column in row}
    columns = [column.name for column in layout.columns if column.name in filled]
    return Listing(layout.name, columns, found[part], len(found))


@router.get("/download/{form}")
def download_tables(visit: Visiting, form: Literal["xlsx", "csv"], kept: int | None = None) -> Response:
    term = load_term(visit.db, visit.term) if kept is None else _kept_term(visit, kept)
    with TemporaryDirectory() as folder:
        path = Path(folder, "tables.xlsx" if form == "xlsx" else "tables")
        write_tables(term, path)
        return download(path, f"{term.name} tables")


@router.get("/template")
def download_template() -> Response:
    """The workbook that `timetable init` writes."""
    with TemporaryDirectory() as folder:
        write_template(path := Path(folder, "tables.xlsx"))
        return download(path, "tables")


@router.post("/kept/{number:int}/restore")
def restore(visit: Visiting, number: int) -> Response:
    with one_writer:
        restore_tables(visit.db, visit.term, _kept(visit, number), visit.user)
    return visit.go(visit.url("/data"), visit.t("data.restored"))


def _kept(visit: Visit, number: int) -> KeptTables:
    for kept in list_kept_tables(visit.db, visit.term):
        if kept.number == number:
            return kept
    raise HTTPException(HTTPStatus.NOT_FOUND)


def _kept_term(visit: Visit, number: int) -> Term:
    kept = _kept(visit, number)
    if not kept.is_valid:
        raise InputError(visit.t("data.kept_invalid"))
    return kept_term(visit.db, kept)
