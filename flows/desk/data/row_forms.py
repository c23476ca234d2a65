"""The form for one row of any table: a room, an absence, a rule. Its fields are the table's columns."""

import json
import zoneinfo
from dataclasses import replace
from http import HTTPStatus
from typing import Annotated, NamedTuple

from fastapi import APIRouter, Depends, HTTPException, Request
from starlette.responses import Response
from tzlocal import get_localzone_name

from flows.desk.data.browsing import layout_of
from flows.desk.data.rows import FIRST_ROW, Row, change_term, tables_of, term_from
from flows.desk.visit import Visit, Visiting
from pipeline.db.datasets.terms import load_term
from pipeline.formats.tables.definitions import Column, Layout
from pipeline.formats.tables.escapes import FOOTER, escaped
from pipeline.model.errors import ClashError, InputError
from pipeline.model.term import Term
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.exams.catalogue import EXAM_CATALOGUE
from pipeline.validation.term_checks import ABSENCE_KINDS

NAMED = ("teacher", "group", "room", "assignment")
_INPUT_TYPES = {
    "term": {"first_day": "date"},
    "periods": {"start": "time", "end": "time"},
    "sittings": {"date": "date", "start": "time"},
    "exams": {"date": "date", "start": "time"},
    "unavailable": {"from": "date", "to": "date", "start": "time"},
    "holidays": {"date": "date", "to": "date", "moved_to": "date"},
}

router = APIRouter(prefix="/data/tables")


class Field(NamedTuple):
    column: Column
    value: str
    type: str
    offers: list[str]  # what the browser may complete it to


async def _fields(request: Request) -> dict[str, str]:
    return {name: str(value).strip() for name, value in (await request.form(max_files=0)).items()}


Posted = Annotated[dict[str, str], Depends(_fields)]


@router.get("/{table}/row")
def row_form(visit: Visiting, table: str, number: int | None = None) -> Response:
    """With no number, for a new row. A term that is yet to get its dates is offered this machine's zone."""
    term = load_term(visit.db, visit.term)
    layout = layout_of(term, table)
    rows = dict(enumerate(tables_of(term)[table], FIRST_ROW))
    if number is not None and number not in rows:
        raise HTTPException(HTTPStatus.NOT_FOUND)
    row, types = rows.get(number or 0, {}), _INPUT_TYPES.get(table, {})
    offered = {"time_zone": get_localzone_name() or ""} if table == "term" and not term.first_day else {}
    values = offered | row
    fields = {
        one.name: Field(
            one, values.get(one.name, ""), types.get(one.name, "text"), _offers(term, table, one.name)
        )
        for one in layout.columns
    }
    return visit.page(
        "data/rule.html" if table == "rules" else "data/row.html",
        table=table,
        number=number,
        was=json.dumps(row) if row else "",
        fields=fields,
        catalogue=EXAM_CATALOGUE if term.is_session else CATALOGUE,
        is_session=term.is_session,
        kinds=[_called(term, kind) for kind in ABSENCE_KINDS],
    )


def _called(term: Term, kind: str) -> str:
    """In a session's tables an assignment is an exam."""
    return "exam" if term.is_session and kind == "assignment" else kind


def _offers(term: Term, table: str, column: str) -> list[str]:
    names = {
        _called(term, kind): [escaped(row.name, ";|") for row in getattr(term, f"{kind}s")] for kind in NAMED
    }
    match table, column:
        case "term", "time_zone":
            return sorted(zoneinfo.available_timezones())
        case "unavailable", "name":
            return [name for kind in names for name in names[kind]]
        case "rules", "applies_to":
            everyone = [f"{kind}s" for kind in (*names, "student")]
            return everyone + [f"{kind}:{name}" for kind in names for name in names[kind]]
        case ("travel", "from" | "to") | (_, "building"):
            return sorted({row.building for row in term.rooms} - {""})
        case _, "subject":
            return sorted({row.subject for row in term.assignments} - {""})
        case _, "course":
            return sorted({row.course for row in term.assignments} - {""})
        case _, "kind" | "then_kind":
            return sorted({row.kind for row in term.assignments} - {""})
        case _, "examiners":
            return names["teacher"]
        case _, "day":
            return list(term.days)
    return [] if table == f"{column}s" else names.get(column.removesuffix("s"), [])


@router.post("/{table}/row")
def save_row(visit: Visiting, table: str, posted: Posted) -> Response:
    """`was` is the row as the form first showed it, so that nobody overwrites a change unseen."""
    is_deleted = "delete" in posted

    def change(term: Term) -> Term:
        layout = layout_of(term, table)
        new = None if is_deleted else _row_from(visit, layout, posted)
        tables = tables_of(term)
        rows, spelt = tables[table], [json.dumps(row) for row in tables[table]]
        if not posted.get("was"):
            at = len(rows)
        elif posted["was"] in spelt:
            at = spelt.index(posted["was"])
        else:
            raise ClashError(visit.t("row.changed_meanwhile"))
        rows[at : at + 1] = [new] if new else []
        try:
            return replace(term_from(tables), name=term.name)
        except InputError as error:
            own_row = f"{table}.csv, row {at + FIRST_ROW}" if new else None
            raise InputError(_by_field(visit, problem, own_row) for problem in error.problems) from None

    warnings = change_term(visit, change)
    listed = "/" if table == "term" else f"/data/tables/{table}"
    url = visit.url(f"/data/tables/{table}/row" if "another" in posted else listed)
    return visit.go(url, visit.t("row.deleted" if is_deleted else "row.saved"), *warnings)


def _by_field(visit: Visit, problem: str, own_row: str | None) -> str:
    """A problem of the form's own row is told by its field. Those of other rows keep their place."""
    where, _, what = problem.partition(": ")
    if where == own_row:
        return what
    row, _, column = where.rpartition(", ")
    return f"{visit.t.among('columns', column)}: {visit.t.translated(what)}" if row == own_row else problem


def _row_from(visit: Visit, layout: Layout, posted: dict[str, str]) -> Row:
    row = {column.name: posted[column.name] for column in layout.columns if posted.get(column.name)}
    if not row:
        raise InputError(visit.t("row.empty"))
    # Unmarked, a last row that begins with "Total" would be taken for the foot of a sheet.
    return {name: escaped(cell) if FOOTER.fullmatch(cell) else cell for name, cell in row.items()}
