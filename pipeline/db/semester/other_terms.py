"""Terms that share teachers and rooms: warning of their clashes, and planning one beside others."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import select

from pipeline.db.database import Database
from pipeline.db.datasets.terms import choose_term, freeze, load_term_to_plan
from pipeline.db.history.publications import publications
from pipeline.db.schema import log
from pipeline.db.semester.stored_semester import load_semester
from pipeline.model.errors import InputError
from pipeline.model.names import shown
from pipeline.model.term import Term
from pipeline.model.term_dates import DAY, dates_of, today_in
from pipeline.model.wording import listing
from pipeline.semester.beside import absences_beside, dates_to_compare
from pipeline.semester.shared_resources import clash_text, clashes_between
from pipeline.semester.timeline import Semester

SHOWN_CLASHES = 8  # teachers and rooms that get a line of their own, for each other term
_KINDS = ("teacher", "room", "group", "student")  # in the order in which they are named


def clashes_with_other_terms(db: Database, term: str, today: datetime.date | None = None) -> list[str]:
    """A few lines on the teachers and rooms that a published term and another both want at one time.

    While the term is under way, its past is left out.
    """
    with db.reading() as connection:
        published = sorted(connection.scalars(select(log.semesters.c.term)))
    if term not in published or len(published) == 1:
        return []
    ours, lines = load_semester(db, term), []
    for name in published:
        if name != term and _share_dates(ours, other := load_semester(db, name)):
            clashes = clashes_between(ours, other, _today_within(ours.latest_plan.term, today))
            holders = sorted(clashes, key=lambda holder: _KINDS.index(holder[0]))
            lines += [clash_text(ours, holder, name, clashes[holder]) for holder in holders[:SHOWN_CLASHES]]
            if rest := [f"{kind} {shown(who)}" for kind, who in holders[SHOWN_CLASHES:]]:
                lines.append(f"term {shown(name)} also clashes over {listing(rest)}")
    return lines


def semesters_beside(db: Database, term: Term, others: Sequence[str]) -> dict[str, Semester]:
    """The other terms, by name. Raises InputError unless `term` can be planned beside each of them."""
    semesters = {}
    for name in others:
        dates_to_compare(term)
        if name == term.name:
            raise InputError(f"--beside names term {shown(name)} itself: name another term")
        semesters[name] = load_semester(db, choose_term(db, name))
        if not semesters[name].days:
            raise InputError(
                f"--beside compares dates, and the published timetable of {shown(name)} has none: give "
                "that term a first_day, its number of weeks, and days named as weekdays; run and publish it"
            )
    return semesters


def snapshot_beside(
    db: Database, name: str, others: Sequence[str], today: datetime.date | None = None
) -> int:
    """A snapshot in which the other terms' meetings are absences of the teachers and rooms that they take.

    A published term that is under way is planned for what is left of it.
    """
    term = load_term_to_plan(db, name)
    since = _today_within(term, today) if others and publications(db, name) else None
    semesters = sorted(semesters_beside(db, term, others).items())
    added = [row for other, its in semesters for row in absences_beside(term, other, its, since)]
    return freeze(db, replace(term, absences=(*term.absences, *added)) if added else term)


def _share_dates(ours: Semester, other: Semester) -> bool:
    """With a day to spare, for time zones."""
    dates = ours.dates()
    return bool(dates and other.dates(dates[0] - DAY, dates[-1] + DAY))


def _today_within(term: Term, today: datetime.date | None) -> datetime.date | None:
    """Today's date, if the term is under way."""
    dates, today = dates_of(term), today or today_in(term)
    return today if dates and dates.covers(today) else None
