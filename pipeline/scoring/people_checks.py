"""The built-in hard checks on whom a timetable has chosen: teachers from pools, and students for sections."""

from collections import defaultdict
from collections.abc import Iterator

from pipeline.model.courses import Bundle, Courses, Request
from pipeline.model.teams import teachers_text, team_among
from pipeline.model.timetable import Violation
from pipeline.model.wording import count, listing
from pipeline.scoring.timetable_index import Layout
from pipeline.scoring.violations import built_in


def teacher_faults(layout: Layout) -> Iterator[Violation]:
    """Each class of an assignment has the same team, and that is one which its pools allow."""
    for row, placements in zip(layout.term.assignments, layout.placements, strict=True):
        for one in placements if row.pools else ():
            team, given = team_among(row, one.teachers), listing(one.teachers) or "nobody"
            if team is None:
                fault = f"is given to {given}, but its teachers are {teachers_text(row)}"
            elif team != team_among(row, row.teachers):
                fault = f"is given to {given}, unlike another class of the assignment"
            else:
                continue
            yield built_in("wrong_teacher", 1, f"{layout.label(one)} {fault}", [one], one.teachers)


def section_faults(layout: Layout) -> Iterator[Violation]:
    """Each enrolled student is in one section of each kind, within its limit and as `with` asks."""
    courses = layout.demands.courses
    if courses is None:
        return
    for row, placements in zip(layout.term.assignments, layout.placements, strict=True):
        if row.limit is not None and placements and (over := len(row.students) - row.limit) > 0:
            message = f"{row.name} has {count(len(row.students), 'student')} for {count(row.limit, 'place')}"
            yield built_in("section_limit", over, message, placements[:1])
        listed = {name for one in placements for name in one.students}
        if strangers := sorted(listed.difference(row.students)):
            message = f"{row.name} lists {listing(strangers)}, who cannot be in it"
            yield built_in("wrong_section", len(strangers), message, placements[:1], strangers)
    requests: dict[int, list[Request]] = defaultdict(list)
    for request in courses.requests:
        requests[request.bundle].append(request)
    for number, own in requests.items():
        if len(courses.bundles[number].combinations) > 1:
            yield from _misplaced(layout, courses, courses.bundles[number], own)


def _misplaced(
    layout: Layout, courses: Courses, bundle: Bundle, requests: list[Request]
) -> Iterator[Violation]:
    """A section with no class placed can stand for any student, so a partial timetable misplaces nobody."""
    rows, sections = layout.term.assignments, [i for subpart in bundle.subparts for i in subpart]
    unplaced = {i for i in sections if not layout.placements[i]}
    held: dict[str, list[int]] = defaultdict(list)
    for i in sections:
        for name in rows[i].students:
            held[name].append(i)
    verdicts: dict[tuple[int, ...], bool] = {}
    misplaced: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for request in requests:
        name = layout.term.students[request.student].name
        own = set(held[name])
        key = (id(request.combinations), *held[name])
        if key not in verdicts:
            verdicts[key] = any(own <= set(chosen) <= own | unplaced for chosen in request.combinations)
        if not verdicts[key]:
            misplaced[tuple(held[name])].append(name)
    for own_sections, names in misplaced.items():
        where = listing([rows[i].name for i in own_sections]) or "no section"
        kinds = listing([rows[subpart[0]].kind for subpart in bundle.subparts if rows[subpart[0]].kind])
        message = (
            f"{listing(names)} {'are' if names[1:] else 'is'} in {where} of course {bundle.course}, but must "
            f"be in one section{f' of {kinds}' if kinds else ''}, as the enrolment and the column with allow"
        )
        placements = [one for i in own_sections for one in layout.placements[i][:1]]
        yield built_in("wrong_section", len(names), message, placements, names)
