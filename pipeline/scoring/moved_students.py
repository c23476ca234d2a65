"""Which students two timetables put in different sections."""

from collections import defaultdict
from typing import NamedTuple

from pipeline.model.as_taught import people_chosen
from pipeline.model.term import Term
from pipeline.model.timetable import Timetable
from pipeline.model.wording import listing


class Transfer(NamedTuple):
    """Students who leave one section for another of the same course and kind."""

    old: str
    new: str
    students: tuple[str, ...]

    @property
    def message(self) -> str:
        verb = "move" if self.students[1:] else "moves"
        return f"{listing(self.students)} {verb} from section {self.old} to {self.new}."


def transfers(old_term: Term, old: Timetable, new_term: Term, new: Timetable) -> list[Transfer]:
    """A student who has only taken up a course, or dropped one, has not moved."""
    before, moved = _sections(old_term, old), defaultdict(list)
    for key, section in _sections(new_term, new).items():
        if before.get(key, section) != section:
            moved[before[key], section].append(key[0])
    return [Transfer(*sections, tuple(sorted(names))) for sections, names in sorted(moved.items())]


def count_moved_students(term: Term, old: Timetable, new: Timetable) -> int | None:
    """None where the new timetable has no sections to choose from."""
    if not any(one.students for one in new):
        return None
    return len({name for one in transfers(term, old, term, new) for name in one.students})


def _sections(term: Term, timetable: Timetable) -> dict[tuple[str, str, str], str]:
    """By student, course and kind."""
    return {
        (student, row.course, row.kind): name
        for name, one in people_chosen(timetable).items()
        if (row := term.assignment.get(name))
        for student in one.students
    }
