"""Teacher pools and enrolled students, added at random to a term and to a timetable."""

from dataclasses import replace
from random import Random

from pipeline.model.courses import Courses
from pipeline.model.students import students_of
from pipeline.model.teams import teams_of
from pipeline.model.term import Enrolment, Student


def with_pools(term, seed):
    """About half of the assignments choose a teacher, some beside a sure one or a second pool."""
    rng, names, rows = Random(f"pools {seed}"), [row.name for row in term.teachers], []
    for number, row in enumerate(term.assignments):
        if number == 0 or rng.random() < 0.45:
            sure = row.teachers[:1] if len(names) > 2 and rng.random() < 0.2 else ()
            others = [name for name in names if name not in sure]
            count = 2 if len(others) > 2 and rng.random() < 0.15 else 1
            pools = tuple(
                tuple(rng.sample(others, rng.randint(2, min(3, len(others))))) for _ in range(count)
            )
            row = replace(row, teachers=sure, pools=pools)
        rows.append(row)
    return replace(term, assignments=tuple(rows))


def with_students(term, seed):
    """Most assignments become sections, some with `with` and limits. The places always suffice."""
    rng, count = Random(f"students {seed}"), len(term.assignments)
    groups = [None, *(row.name for row in rng.sample(term.groups, 2))]
    students = tuple(Student(f"S{n}", rng.choice(groups)) for n in range(3 if count <= 5 else count + 4))
    left, changed, enrolments = rng.sample(term.assignments, count - count // 3), {}, []
    while left:
        size, course = rng.choice((1, 2, 2, 3, 4)) if changed else 2, f"C{len(changed)}"
        sections, left = _sections(rng, left[:size], course, len(students)), left[size:]
        changed |= {row.name: row for row in sections}
        may_be_fixed = not any(row.limit or row.groups for row in sections)
        for student in rng.sample(students, rng.randint(2, min(len(students), 9))):
            fixed = rng.choice(sections).name if may_be_fixed and rng.random() < 0.2 else None
            enrolments.append(Enrolment(student.name, course, fixed))
    rows = tuple(changed.get(row.name, row) for row in term.assignments)
    return replace(term, assignments=rows, students=students, enrolments=tuple(enrolments))


def _sections(rng, rows, course, students):
    """Up to three are rivals. Of four, two are labs, each with a lecture of its own or with neither."""
    is_tied, has_limits = len(rows) == 4 and rng.random() < 0.7, len(rows) > 1 and rng.random() < 0.5
    keeps_groups = not (is_tied or has_limits) and rng.random() < 0.3
    sections = []
    for at, row in enumerate(rows):
        is_lab = len(rows) == 4 and at >= 2
        sections.append(
            replace(
                row,
                course=course,
                kind="lab" if is_lab else "lecture",
                groups=row.groups if keeps_groups else (),
                limit=-(-min(students, 9) // 2) if has_limits else None,
                with_section=rows[at - 2].name if is_lab and is_tied else None,
            )
        )
    return sections


def with_random_people(term, timetable, seed):
    """The timetable with some team for each pool, and some combination for each student; limits aside."""
    rng, courses = Random(f"people {seed}"), Courses(term, students_of(term))
    teams = {row.name: rng.choice(teams_of(row.pools)) for row in term.assignments}
    members = {row.name: [] for row in term.assignments}
    for request in courses.requests:
        subparts = courses.bundles[request.bundle].subparts
        for i, sections in zip(rng.choice(request.combinations), subparts, strict=True):
            if sections[1:]:
                members[term.assignments[i].name].append(request.student)
    names = {name: tuple(term.students[n].name for n in sorted(own)) for name, own in members.items()}
    return tuple(one.with_people(teams[one.assignment], names[one.assignment]) for one in timetable)
