"""Checks of sections and enrolments: what cannot be meant, and what is probably a slip."""

from collections import defaultdict
from collections.abc import Iterator

from pipeline.model.courses import Bundle, Courses, Request
from pipeline.model.errors import InputError
from pipeline.model.names import Names, shown
from pipeline.model.size_limits import MAX_NAME
from pipeline.model.students import students_of
from pipeline.model.term import Assignment, Enrolment, Term
from pipeline.model.wording import count, listing


def section_problems(term: Term, row: Assignment, assignments: Names) -> Iterator[str]:
    """What is wrong with an assignment's `course`, `limit` and `with`."""
    if len(row.course) > MAX_NAME:
        yield f"the course {shown(row.course)} is over the limit of {MAX_NAME} characters"
    if row.limit is not None and not row.course:
        yield "limit is the places of a course's section; fill in course, or for seats use size"
    if not row.with_section:
        return
    other, named = term.assignment.get(row.with_section), f"with is {shown(row.with_section)}"
    if not row.course:
        yield f"{named}, but only sections of a course go together; fill in course"
    elif other is None:
        yield f"with: {assignments.unknown(row.with_section)}"
    elif other.name == row.name:
        yield f"{named}, which is this section itself; name one of another kind"
    elif other.course != row.course:
        yield f"{named}, which {_belonging(other)}; name a section of {shown(row.course)}"
    elif other.kind == row.kind:
        yield f"{named}, which is of the same kind, and a student attends only one of each kind"


def _belonging(row: Assignment) -> str:
    return f"belongs to course {shown(row.course)}" if row.course else "belongs to no course"


def _place(row: Assignment | Enrolment) -> str:
    if isinstance(row, Enrolment):
        return row.source or f"enrolments, {shown(row.student)} in {shown(row.course)}"
    return row.source or f"assignments, {shown(row.name)}"


def enrolment_problems(term: Term, names: dict[str, Names]) -> Iterator[str]:
    """Each says where and what. `names` has the students and the assignments."""
    if not term.enrolments:
        return
    courses = Names("course", (row.course for row in term.assignments if row.course))
    if not term.students:
        yield f"{_place(term.enrolments[0])}: the table students lists nobody; add everyone who is enrolled"
    if not courses.exact:
        yield f"{_place(term.enrolments[0])}: no assignment has a course; fill in that column of assignments"
    earlier: dict[tuple[str, str], list[Enrolment]] = defaultdict(list)
    for row in term.enrolments:
        for known, name in ((names["student"], row.student), (courses, row.course)):
            if known.exact and name not in known.exact:
                yield f"{_place(row)}: {known.unknown(name)}"
        others = earlier[row.student, row.course]
        if row.assignment and row.assignment not in term.assignment:
            yield f"{_place(row)}: {names['assignment'].unknown(row.assignment)}"
        elif row.assignment and (section := term.assignment[row.assignment]).course != row.course:
            if row.course in courses.exact:
                yield f"{_place(row)}: {shown(section.name)} {_belonging(section)}, not {shown(row.course)}"
        elif others and (twin := next((one for one in others if _are_twins(term, one, row)), None)):
            yield (
                f"{_place(row)}: {shown(row.student)} is enrolled in {shown(row.course)} twice (also in "
                f"{twin.source or 'an earlier row'}); several rows must each fix a section of another kind"
            )
        else:
            others.append(row)


def _are_twins(term: Term, one: Enrolment, other: Enrolment) -> bool:
    """For two rows of one student and course."""
    if not (one.assignment and other.assignment):
        return True
    return term.assignment[one.assignment].kind == term.assignment[other.assignment].kind


def _tied_courses(term: Term) -> Courses | None:
    """None without any `with`: every section then goes with every other."""
    return Courses(term, students_of(term)) if any(row.with_section for row in term.assignments) else None


def combination_problems(term: Term) -> Iterator[str]:
    """Where `with` leaves a course or a student no way to choose sections. Every row must be sound."""
    try:
        courses = _tied_courses(term)
    except InputError as error:
        yield from error.problems
        return
    if courses is None:
        return
    for bundle in courses.bundles:
        if not bundle.combinations:
            first = next(row for row in _sections(term, bundle) if row.with_section)
            yield (
                f"{_place(first)}: with leaves no way to attend one section of each kind of course "
                f"{shown(bundle.course)}; correct or clear it in the course's rows"
            )
    stuck = [
        one for one in courses.requests if courses.bundles[one.bundle].combinations and not one.combinations
    ]
    rows = {(row.student, row.course): row for row in term.enrolments} if stuck else {}
    for request in stuck:
        student, course = term.students[request.student].name, courses.bundles[request.bundle].course
        yield f"{_place(rows[student, course])}: {_why_stuck(courses, request)}"


def _sections(term: Term, bundle: Bundle) -> list[Assignment]:
    return [term.assignments[i] for i in sorted(i for sections in bundle.subparts for i in sections)]


def _why_stuck(courses: Courses, request: Request) -> str:
    term, bundle = courses.term, courses.bundles[request.bundle]
    student, fixed = term.students[request.student].name, courses.enrolled[bundle.course][request.student]
    held = []
    for sections in bundle.subparts:
        own = [shown(term.assignments[i].name) for i in sections if i in fixed]
        of_group = [shown(term.assignments[i].name) for i in sections if courses.sits_in(student, i)]
        if own or of_group:
            held.append(own[0] if own else f"their group's {listing(of_group, 'or')}")
    return (
        f"{shown(student)} must be in {listing(held)}, which the column with of assignments rules out; "
        "fix another section, or change with"
    )


def course_warnings(term: Term) -> Iterator[str]:
    """The courses and sections of a valid term that can have no students."""
    first = {row.course: row for row in reversed(term.assignments) if row.course}
    taken = {row.course for row in term.enrolments}
    empty = [row for row in term.assignments if first.get(row.course) is row and row.course not in taken]
    if len(empty) > 1 and not taken:
        yield f"{_place(empty[0])}: there are {count(len(empty), 'course')}, but no enrolments"
    else:
        yield from (f"{_place(row)}: nobody is enrolled in course {shown(row.course)}" for row in empty)
    courses = _tied_courses(term)
    for bundle in courses.bundles if courses else ():
        reached = {term.assignments[i].name for i in set().union(*bundle.combinations)}
        for row in _sections(term, bundle):
            if row.name not in reached:
                yield f"{_place(row)}: no student can be in {shown(row.name)}, since with rules it out"
