"""What is known of the students' weeks before any section is chosen."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from pipeline.model.courses import Courses, even_shares
from pipeline.model.rules import Rule
from pipeline.rules.catalogue import CATALOGUE
from pipeline.rules.selection import Binding, counts


def sure_assignments(courses: Courses) -> list[list[int]]:
    """By student: the sections that they can only be in, and what their whole group attends."""
    term = courses.term
    sure = [
        [i for i in courses.group_assignments(n) if courses.sits_in(row.name, i)]
        for n, row in enumerate(term.students)
    ]
    for i, row in enumerate(term.assignments):
        for name in row.students:
            sure[courses.student_index[name]].append(i)
    return sure


def kept_apart(courses: Courses, bindings: list[Binding]) -> Iterator[Binding]:
    """What hard rules on students' clashes imply: the classes that a student surely has never overlap."""
    hard = [one for one in bindings if CATALOGUE[one.rule.rule].counts_clashes and one.rule.weight is None]
    sure, rows = sure_assignments(courses) if hard else [], courses.term.assignments
    for rule, students in hard:
        sharing = defaultdict(list)
        for n in students:
            sharing[tuple(sorted(i for i in sure[n] if counts(rule, rows[i])))].append(n)
        for members, own in sharing.items():
            if members:
                yield Binding(_apart(rule, courses.term.students[own[0]].name), members)


def _apart(rule: Rule, student: str) -> Rule:
    return replace(rule, rule="not_overlapping", names=(student,))


def open_sections(courses: Courses) -> dict[int, int]:
    """The sections whose seats depend on the choice of sections, each with its even share of students."""
    rows, likely = courses.term.assignments, dict[int, int]()
    for bundle in courses.bundles:
        enrolled = len(courses.enrolled.get(bundle.course, ()))
        for sections in bundle.subparts:
            if sections[1:] and enrolled:
                shares = zip(sections, even_shares(enrolled, [rows[i].limit for i in sections]), strict=True)
                likely |= {i: most for i, (_, most) in shares if rows[i].size is None}
    return likely
