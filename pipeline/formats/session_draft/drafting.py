"""The session as a whole, and what the office is told of it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pipeline.formats.session_draft.absences import absences_in
from pipeline.formats.session_draft.exam_list import ExamList
from pipeline.formats.session_draft.sittings import Wishes, names_exams, propose_sittings
from pipeline.model.errors import InputError
from pipeline.model.examinees import Examinees
from pipeline.model.names import shown
from pipeline.model.sessions import with_grid
from pipeline.model.term import Term
from pipeline.model.timetable import Timetable
from pipeline.model.wording import count, listing
from pipeline.validation.term_checks import validate


class SessionDraft(NamedTuple):
    """A valid session, and a sentence for each thing that was assumed or left out."""

    session: Term
    notes: list[str]


def draft_session(term: Term, timetable: Timetable = (), wishes: Wishes | None = None) -> SessionDraft:
    """From a valid term. Its `timetable` says who was chosen from each pool of teachers."""
    if term.is_session:
        raise InputError(f"{shown(term.name)} is itself an exam session: name the term that it ends")
    wishes = wishes or Wishes()
    listed = ExamList(term, timetable, wishes.minutes)
    session = Term(
        _name(term, wishes),
        (),
        (),
        teachers=term.teachers,
        groups=term.groups,
        rooms=tuple(row for row in term.rooms if not row.parts),
        assignments=listed.exams,
        students=term.students,
        enrolments=listed.enrolments,
        time_zone=term.time_zone,
    )
    busiest = max((len(one.exams) for one in Examinees(session).cohorts), default=0)
    sittings, on_sittings = propose_sittings(term, wishes, busiest)
    session = with_grid(replace(session, sittings=sittings))
    absences, on_absences = absences_in(session, term)
    session = replace(session, dated_absences=absences)
    validate(session)
    return SessionDraft(
        session, [*listed.notes, *on_sittings, *_on_rooms(term), *on_absences, *_on_rules(term)]
    )


def _name(term: Term, wishes: Wishes) -> str:
    if wishes.name is None:
        return f"{term.name} {'session' if names_exams(term.name) else 'exams'}"
    if wishes.name.strip() == term.name:
        raise InputError(f"the session would replace the term {shown(term.name)}: give it a name of its own")
    return wishes.name.strip()


def _on_rooms(term: Term) -> Iterator[str]:
    if blank := [row for row in term.rooms if row.exam_capacity is None and not row.parts]:
        yield (
            f"rooms: every seat is used in {count(len(blank), 'room')}. Fill in exam_capacity where students "
            "sit apart, and delete rooms that are unfit for exams."
        )
    if combined := [row.name for row in term.rooms if row.parts]:
        yield f"rooms: combined rooms are left out, since an exam is split as it needs: {listing(combined)}."


def _on_rules(term: Term) -> Iterator[str]:
    if term.rules or term.fixed:
        yield "rules: the term's rules and fixed classes are not carried over. The defaults for exams apply."
