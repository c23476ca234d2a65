"""When a teacher, group or room is unavailable in every week, on a grid."""

import hashlib
from dataclasses import replace
from http import HTTPStatus
from itertools import product
from typing import Annotated, Literal

from fastapi import APIRouter, Form, HTTPException
from starlette.responses import Response

from flows.desk.data.rows import change_term, tables_of, term_from
from flows.desk.visit import Visiting
from pipeline.db.datasets.terms import load_term
from pipeline.formats.tables.escapes import escaped
from pipeline.model.errors import ClashError
from pipeline.model.term import Absence, Term
from pipeline.model.weeks import ALL
from pipeline.publishing.owners import bells, period_name

Kind = Literal["teacher", "group", "room"]
Slot = tuple[int, int]  # day and period

router = APIRouter(prefix="/data/times")


@router.get("/{kind}")
def times_form(visit: Visiting, kind: Kind, name: str) -> Response:
    term = load_term(visit.db, visit.term)
    known = (row.name for row in getattr(term, f"{kind}s") if name in (row.name, escaped(row.name)))
    if (found := next(known, None)) is None:
        raise HTTPException(HTTPStatus.NOT_FOUND)
    away = _closed(term, kind, found)
    others = [(row.kind, row.name) for row in term.absences if row.weeks != ALL]
    others += [(row.kind, row.name) for row in term.dated_absences]
    return visit.page(
        "data/times.html",
        kind=kind,
        name=found,
        days=visit.words.days(term),
        periods=[(period_name(term, at), bells(term, range(at, at + 1))) for at in range(len(term.periods))],
        away=away,
        was=_digest(term, away),
        breaks=_closed(term, "all", None),
        others=others.count((kind, found)),
    )


@router.post("/{kind}")
def save_times(
    visit: Visiting,
    kind: Kind,
    name: str,
    was: Annotated[str, Form()],
    away: Annotated[list[str] | None, Form()] = None,
) -> Response:
    """`away` are the ticked cells, each as `day.period`."""

    def change(term: Term) -> Term:
        if was != _digest(term, _closed(term, kind, name)):
            raise ClashError(visit.t("row.changed_meanwhile"))
        ticked = set(away or ())
        slots = {slot for slot in _slots(term, Absence(kind)) if f"{slot[0]}.{slot[1]}" in ticked}
        return term_from(tables_of(with_times(term, kind, name, slots)))  # which numbers the new rows

    warnings = change_term(visit, change)
    return visit.go(visit.url(f"/data/tables/{kind}s"), visit.t("times.saved", name=name), *warnings)


def with_times(term: Term, kind: str, name: str, away: set[Slot]) -> Term:
    """The term in which these are their weekly absences. A row that still holds stays, with its reason."""
    rows: list[Absence] = []
    for row in term.absences:
        if not _is_weekly(row, kind, name) or _slots(term, row) <= away:
            rows.append(row)
        else:
            rows += _rows(term, replace(row, source=""), _slots(term, row) & away)
    kept = replace(term, absences=tuple(rows))
    added = _rows(term, Absence(kind, name), away - _closed(kept, kind, name))
    return replace(term, absences=(*rows, *added))


def _rows(term: Term, like: Absence, slots: set[Slot]) -> list[Absence]:
    """One for a whole day, and else one for each period."""
    rows = []
    for day in range(len(term.days)):
        periods = sorted(period for own, period in slots if own == day)
        if len(periods) == len(term.periods):
            rows.append(replace(like, day=day, period=None))
        else:
            rows += [replace(like, day=day, period=period) for period in periods]
    return rows


def _is_weekly(row: Absence, kind: str, name: str | None) -> bool:
    return (row.kind, row.name, row.weeks) == (kind, name, ALL)


def _slots(term: Term, row: Absence) -> set[Slot]:
    days = range(len(term.days)) if row.day is None else [row.day]
    return set(product(days, range(len(term.periods)) if row.period is None else [row.period]))


def _closed(term: Term, kind: str, name: str | None) -> set[Slot]:
    return {slot for row in term.absences if _is_weekly(row, kind, name) for slot in _slots(term, row)}


def _digest(term: Term, slots: set[Slot]) -> str:
    """What a form was made from, to tell whether someone else has changed it since."""
    return hashlib.sha256(repr((term.days, len(term.periods), sorted(slots))).encode()).hexdigest()
