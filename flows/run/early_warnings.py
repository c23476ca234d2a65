"""What `--keep` and `--beside` will not do for a run, said as it starts."""

from collections.abc import Iterator, Sequence

from flows.run.records import timetable_to_keep
from pipeline.db.connection import Database
from pipeline.model.names import shown
from pipeline.model.term import Term
from pipeline.model.timetable import Timetable
from pipeline.model.wording import listing
from pipeline.semester.beside import terms_beside


def warnings_at_start(db: Database, term: Term, keep: int | None, beside: Sequence[str]) -> Iterator[str]:
    """`term` is the new run's snapshot."""
    for name in sorted(set(beside) - set(terms_beside(term))):
        ours = "this term's teachers or rooms in any of its periods"
        if term.is_session:
            ours = "this session's people or rooms at any of its sittings"
        yield (
            f"Term {shown(name)} takes none of {ours}, "
            "so --beside changes nothing. They are known by name: are they spelled alike?"
        )
    if keep is None:
        return
    old, timetable = timetable_to_keep(db, keep, term)
    if dropped := _dropped(old, timetable, term):
        yield f"Left out of run {keep}, since the term no longer has them: {'; '.join(dropped)}."
    if forgotten := [shown(name) for name in terms_beside(old) if name not in beside]:
        events = "exams" if term.is_session else "classes"
        yield f"Run {keep} was made beside {listing(forgotten)}. Without --beside, {events} may clash."


def _dropped(old: Term, timetable: Timetable, term: Term) -> list[str]:
    """What the kept timetable uses and the term lacks, by kind."""
    used = {
        "assignment": {one.assignment for one in timetable},
        "teacher": {
            name for one in timetable for name in (*one.teachers, *old.assignment[one.assignment].teachers)
        },
        "room": {name for one in timetable for name in (one.room, *one.parts) if name},
    }
    gone = {kind: names - {row.name for row in getattr(term, f"{kind}s")} for kind, names in used.items()}
    return [
        f"{kind}{'s' * (len(names) > 1)} {listing([shown(name) for name in sorted(names)])}"
        for kind, names in gone.items()
        if names
    ]
