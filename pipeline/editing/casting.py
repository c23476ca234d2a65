"""Whom an assignment gets when its first class leaves the tray: teachers from its pools, and students."""

from collections import defaultdict

from pipeline.editing.live_layout import LiveLayout
from pipeline.model.teams import Team, teams_of
from pipeline.model.term import Assignment

People = tuple[tuple[str, ...], tuple[str, ...]]  # as in `Placement.with_people`
NOBODY: People = ((), ())


def people_for(layout: LiveLayout, row: Assignment) -> People:
    """The team that has the most periods free, and its share of the students who lack such a section."""
    team = min(teams_of(row.pools), key=lambda team: len(busy_periods(layout, team)), default=())
    return team, _waiting_students(layout, row)


def busy_periods(layout: LiveLayout, team: Team) -> set[tuple[int, int]]:
    """The days and periods in which one of these teachers has a class or is away, in any week."""
    busy: set[tuple[int, int]] = set()
    for teacher, own in zip(layout.term.teachers, layout.of_person["teacher"], strict=True):
        if teacher.name in team:
            busy.update(layout.demands.absences.of_teacher(teacher.name))
            busy.update((one.day, period) for one in own for period in one.periods)
    return busy


def _waiting_students(layout: LiveLayout, row: Assignment) -> tuple[str, ...]:
    """Those who have no other choice come first."""
    demands, i = layout.demands, layout.demands.index[row.name]
    courses = demands.courses
    if not (courses and row.course):
        return ()
    ((number, subpart),) = (
        (number, own) for number, bundle in enumerate(courses.bundles) for own in bundle.subparts if i in own
    )
    if len(subpart) == 1:
        return ()
    sections = {j for own in courses.bundles[number].subparts for j in own}
    unplaced = {j for j in sections if not layout.placements[j]}
    waiting: dict[bool, list[str]] = defaultdict(list)  # by whether they could wait for another section
    for request in (one for one in courses.requests if one.bundle == number):
        held = sections.intersection(demands.sections_of[request.student])
        still_open = [chosen for chosen in request.combinations if held <= set(chosen) <= held | unplaced]
        if any(i in chosen for chosen in still_open):
            has_a_choice = not all(i in chosen for chosen in still_open)
            waiting[has_a_choice].append(layout.term.students[request.student].name)
    share = -(-sum(map(len, waiting.values())) // len(unplaced.intersection(subpart)))
    places = share if row.limit is None else min(share, row.limit)
    return (*waiting[False], *waiting[True][: max(0, places - len(waiting[False]))])
