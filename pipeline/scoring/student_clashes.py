"""Who has a clash, and which pairs of courses cause the most."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from pipeline.model.term import Term
from pipeline.model.timetable import Violation
from pipeline.rules.catalogue import CATALOGUE


class ClashingCourses(NamedTuple):
    """Two courses, or one alone where a section meets while its students' group is away."""

    courses: tuple[str, ...]  # a class of a group that has no course goes by its assignment's name
    students: tuple[str, ...]


def clashing_courses(term: Term, violations: Iterable[Violation]) -> list[ClashingCourses]:
    """From a score's violations. Those with the most students come first."""
    students: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for found in violations:
        if found.rule in CATALOGUE and CATALOGUE[found.rule].counts_clashes:
            courses = sorted(term.assignment[name].course or name for name, _ in found.classes)
            students[tuple(courses)].update(found.names)
    pairs = (ClashingCourses(courses, tuple(sorted(names))) for courses, names in students.items())
    return sorted(pairs, key=lambda pair: (-len(pair.students), pair.courses))


def students_with_a_clash(pairs: Iterable[ClashingCourses]) -> list[str]:
    """Their names, sorted."""
    return sorted({name for pair in pairs for name in pair.students})
