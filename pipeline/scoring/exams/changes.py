"""What differs between two timetables of a session, by date and time, and whom to tell."""

from collections.abc import Iterator
from typing import NamedTuple

from pipeline.model.sessions import SittingGrid, sitting_name
from pipeline.model.term import Assignment, Term
from pipeline.model.timetable import Change, Placement, Timetable
from pipeline.model.wording import listing


class _Held(NamedTuple):
    placement: Placement
    row: Assignment
    when: str
    rooms: list[str]
    invigilators: list[str]

    @property
    def where(self) -> str:
        return f"{self.when} in {listing(self.rooms)}" if self.rooms else self.when


def _held(term: Term, timetable: Timetable) -> dict[str, _Held]:
    grid, held = SittingGrid(term), {}
    for one in timetable:
        if (sitting := grid.sitting_of(one)) is not None and one.assignment in term.assignment:
            rooms = sorted(part.room for part in one.seating)
            names = sorted({name for part in one.seating for name in part.invigilators})
            when = sitting_name(term.sittings[sitting])
            held[one.assignment] = _Held(one, term.assignment[one.assignment], when, rooms, names)
    return held


def exam_changes(old_term: Term, old: Timetable, new_term: Term, new: Timetable) -> Iterator[Change]:
    """One for each exam that differs. Other examiners or invigilators are a change of kind `teacher`."""
    before, after = _held(old_term, old), _held(new_term, new)
    for name in sorted(before.keys() | after.keys()):
        was, now = before.get(name), after.get(name)
        if clauses := _clauses(was, now, name in new_term.assignment):
            sides, kind = [one for one in (was, now) if one], next(iter(clauses))
            what = sides[-1].row.description
            yield Change(
                kind="teacher" if kind == "invigilators" else kind,
                assignment=name,
                old=was and was.placement,
                new=now and now.placement,
                retimed=kind == "moved" and not (was and now and was.when == now.when),
                teachers=tuple(
                    dict.fromkeys(who for one in sides for who in (*one.row.teachers, *one.invigilators))
                ),
                groups=tuple(dict.fromkeys(group for one in sides for group in one.row.groups)),
                message=f"{name}{f' ({what})' if what else ''} {', and '.join(clauses.values())}.",
            )


def _clauses(was: _Held | None, now: _Held | None, is_wanted: bool) -> dict[str, str]:
    """By the kind of change, the weightiest first."""
    if was and not now:
        return (
            {"moved": f"loses its place on {was.where}"}
            if is_wanted
            else {"removed": f"is removed from {was.where}"}
        )
    if not (was and now):
        return {"added": f"is added on {now.where}"} if now else {}
    lists = {
        "teacher": ("is examined by", was.row.teachers, now.row.teachers),
        "groups": ("is for", was.row.groups, now.row.groups),
        "invigilators": ("is invigilated by", was.invigilators, now.invigilators),
    }
    moved = {"moved": f"moves from {was.where} to {now.where}"} if was.where != now.where else {}
    return moved | {
        kind: f"{verb} {listing(new) or 'nobody'} instead of {listing(old) or 'nobody'}"
        for kind, (verb, old, new) in lists.items()
        if set(old) != set(new)
    }
