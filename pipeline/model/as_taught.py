"""A term with the people that a timetable chose written into its assignments."""

from collections import defaultdict
from dataclasses import replace

from pipeline.model.courses import Courses
from pipeline.model.students import students_of
from pipeline.model.teams import taught_by, team_among
from pipeline.model.term import Term
from pipeline.model.timetable import Placement, Timetable


def as_taught(term: Term, timetable: Timetable, courses: Courses | None = None) -> Term:
    """Each assignment's `teachers` with those chosen from its pools, and its `students` filled in.

    Whatever shows or judges a timetable reads this term, and need not know that anyone was chosen. A pool
    from which nobody is chosen is a vacancy. A student is in a section if the timetable says so, or if it
    says nothing and they can be in no other. The term may itself be one as taught. Giving its `courses` saves
    working them out again.
    """
    if not (term.has_pools or term.enrolments):
        return term
    said = people_chosen(timetable)
    members = _members(courses or Courses(term, students_of(term)), said) if term.enrolments else {}
    rows = []
    for i, row in enumerate(term.assignments):
        if row.pools:
            row = taught_by(row, team_among(row, said[row.name].teachers if row.name in said else ()) or ())
        if row.course:
            row = replace(row, students=tuple(term.students[n].name for n in sorted(members.get(i, ()))))
        rows.append(row)
    return replace(term, assignments=tuple(rows))


def people_chosen(timetable: Timetable) -> dict[str, Placement]:
    """For each assignment for which anyone is chosen: the first of its placements to say who."""
    naming = [one for one in timetable if one.teachers or one.students]
    return {one.assignment: one for one in sorted(naming, key=lambda one: one[:5], reverse=True)}


def _members(courses: Courses, said: dict[str, Placement]) -> dict[int, set[int]]:
    """By section: its students. One who is not enrolled in the course is passed over."""
    members: dict[int, set[int]] = defaultdict(set)
    for name, one in said.items():
        if (i := courses.index.get(name)) is not None:
            enrolled = courses.enrolled.get(courses.term.assignments[i].course, {})
            listed = (courses.student_index.get(student, -1) for student in one.students)
            members[i].update(student for student in listed if student in enrolled)
    placed = {
        sections: set().union(*(members[i] for i in sections))
        for bundle in courses.bundles
        for sections in bundle.subparts
    }
    subpart_of = {i: sections for sections in placed for i in sections}
    for request in courses.requests:
        if any(request.student not in placed[one] for one in courses.bundles[request.bundle].subparts):
            for i in courses.sure_sections(request):
                if request.student not in placed[subpart_of[i]]:
                    members[i].add(request.student)
    return members
